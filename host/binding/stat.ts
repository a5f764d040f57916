import { StatField } from "../../abi/stat.js";

/** The kernel's `struct stat`. */
export interface RawStat {
  readonly dev: number;
  readonly ino: bigint;
  readonly mode: number;
  readonly nlink: number;
  readonly uid: number;
  readonly gid: number;
  readonly rdev: number;
  readonly size: number;
  readonly blksize: number;
  readonly blocks: number;
  readonly atimeNs: bigint;
  readonly mtimeNs: bigint;
  readonly ctimeNs: bigint;
  readonly revision: bigint;
}

export function readStat(data: DataView, at: number): RawStat {
  return {
    dev: data.getUint32(at + StatField.Dev, true),
    ino: data.getBigUint64(at + StatField.Ino, true),
    mode: data.getUint32(at + StatField.Mode, true),
    nlink: data.getUint32(at + StatField.Nlink, true),
    uid: data.getUint32(at + StatField.Uid, true),
    gid: data.getUint32(at + StatField.Gid, true),
    rdev: data.getUint32(at + StatField.Rdev, true),
    size: Number(data.getBigInt64(at + StatField.Size, true)),
    blksize: data.getUint32(at + StatField.BlockSize, true),
    blocks: Number(data.getBigInt64(at + StatField.Blocks, true)),
    atimeNs: data.getBigInt64(at + StatField.Atime, true),
    mtimeNs: data.getBigInt64(at + StatField.Mtime, true),
    ctimeNs: data.getBigInt64(at + StatField.Ctime, true),
    revision: data.getBigInt64(at + StatField.Revision, true),
  };
}
