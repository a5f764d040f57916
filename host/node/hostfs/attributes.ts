/** A host file's attributes, as the kernel is to see them. */
import fs from "node:fs";
import { S_BLKSIZE, StatField, StatfsField } from "../../../abi/stat.js";

const DEVICE_SHIFT = 44n;
/** What a repeatable directory, and a repeatable disk, claim as their size. */
const DIRECTORY_SIZE = 4096n;
const DISK_SIZE = 1n << 40n;

export class HostAttributes {
  /**
   * When `repeatable`, two checkouts of one tree look alike: inodes are numbered in the order that they
   * are first seen, and of the rest only the mode, the link count, the size and mtime are the host's.
   */
  constructor(
    private readonly repeatable: boolean,
    private readonly devices: bigint[] = [],
    private readonly numbers = new Map<bigint, bigint>(),
  ) {}

  copy(): HostAttributes {
    return new HostAttributes(this.repeatable, [...this.devices], new Map(this.numbers));
  }

  storeStat(stats: fs.BigIntStats, data: DataView, at: number): void {
    const { size, blocks, atimeNs, ctimeNs } = this.repeatable ? repeatableParts(stats) : stats;
    data.setBigUint64(at + StatField.Ino, this.#fileid(stats), true);
    data.setBigInt64(at + StatField.Size, size, true);
    data.setBigInt64(at + StatField.Blocks, blocks, true);
    data.setBigInt64(at + StatField.Atime, atimeNs, true);
    data.setBigInt64(at + StatField.Mtime, stats.mtimeNs, true);
    data.setBigInt64(at + StatField.Ctime, ctimeNs, true);
    data.setBigInt64(at + StatField.Revision, stats.ctimeNs, true);
    data.setUint32(at + StatField.Mode, Number(stats.mode), true);
    data.setUint32(at + StatField.Nlink, Number(stats.nlink), true);
  }

  storeSpace(path: Buffer, data: DataView, at: number): void {
    const { blocks, bavail, bsize } = fs.statfsSync(path, { bigint: true });
    data.setBigInt64(at + StatfsField.TotalBytes, this.repeatable ? DISK_SIZE : blocks * bsize, true);
    data.setBigInt64(at + StatfsField.FreeBytes, this.repeatable ? DISK_SIZE : bavail * bsize, true);
  }

  /** A host directory may span devices, whose inode numbers overlap. And no file may be number 0. */
  #fileid({ dev, ino }: fs.BigIntStats): bigint {
    if (!this.devices.includes(dev)) this.devices.push(dev);
    const fileid = ino ^ (BigInt(this.devices.indexOf(dev)) << DEVICE_SHIFT) || -1n;
    if (!this.repeatable) return fileid;
    if (!this.numbers.has(fileid)) this.numbers.set(fileid, BigInt(this.numbers.size + 1));
    return this.numbers.get(fileid)!;
  }
}

function repeatableParts(
  stats: fs.BigIntStats,
): Pick<fs.BigIntStats, "size" | "blocks" | "atimeNs" | "ctimeNs"> {
  const size = stats.isDirectory() ? DIRECTORY_SIZE : stats.size;
  const blockSize = BigInt(S_BLKSIZE);
  return {
    size,
    blocks: (size + blockSize - 1n) / blockSize,
    atimeNs: stats.mtimeNs,
    ctimeNs: stats.mtimeNs,
  };
}
