/**
 * A disk: the block device /dev/diskN, and the bottom of every path to an image.
 *
 * Failure is final. Once the host has failed a transfer, or a file system has found damage, nothing
 * more is written. The layers above therefore never have to undo half a change: it stays in memory.
 */
import { Errno } from "../../abi/errno";
import { FWRITE } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { addressOf, textToBytes } from "../../kernel/base/bytes";
import * as host from "../../kernel/base/host";
import { Direction, Uio } from "../../kernel/base/io/uio";
import { local } from "../../kernel/base/stack";
import { Mount } from "../mount";
import { Device, makedev } from "../special";
import { UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../vnode";
import { VOP_UPDATE } from "../vop";
import { VOP_STRATEGY } from "../vop-storage";
import { DiskRequest } from "./buf";

const DISK_MAJOR = 8;
/** Only root may read a disk past its file system's permissions. */
const DISK_MODE = 0o400;

export class Disk extends Vnode {
  hasFailed: bool = false;
  /** Its file system has changes in memory. If the disk fails then, what it holds no longer fits with them. */
  isBehind: bool = false;
  /** The file system that is using it. */
  mounted: Mount | null = null;

  constructor(
    devfs: Mount,
    fileid: u64,
    /** The number that the host knows it by. */
    readonly unit: i32,
    size: i64,
    readonly isReadOnly: bool,
  ) {
    super(devfs, FileType.BlockDevice, fileid);
    VOP_UPDATE(this, UPDATE_ACCESS | UPDATE_MODIFY | UPDATE_CHANGE);
    this.mode = DISK_MODE;
    this.rdev = makedev(DISK_MAJOR, unit);
    this.size = size;
    this.special = new RawDisk(this);
  }

  get deviceName(): string {
    return `disk${this.unit}`;
  }

  get status(): Errno {
    return this.hasFailed ? Errno.EIO : Errno.OK;
  }

  strategy(request: DiskRequest): Errno {
    const isWrite = request.direction == Direction.Write;
    if (this.hasFailed && (isWrite || this.isBehind)) return Errno.EIO;
    assert(!isWrite || !this.isReadOnly, "write to a read-only disk");
    assert(request.position + request.length <= this.size, "transfer past the end of a disk");
    const position = f64(request.position);
    return this.check(
      host.disk_transfer(this.unit, isWrite, position, request.address, request.length, request.inUserSpace),
    );
  }

  /** Returns when all that has been written would survive a crash. */
  fsync(): Errno {
    if (this.isReadOnly) return Errno.OK;
    return this.hasFailed ? Errno.EIO : this.check(host.disk_flush(this.unit));
  }

  /** Transfers to or from kernel memory. */
  transfer(direction: Direction, position: i64, address: usize, length: i32): Errno {
    return this.submit(direction, position, address, length, false);
  }

  /** Transfers straight to or from the next `length` bytes of `uio`, which are contiguous. */
  physio(position: i64, length: i32, uio: Uio): Errno {
    const error = this.submit(uio.direction, position, uio.base, length, uio.inUserSpace);
    if (!error) uio.advance(length);
    return error;
  }

  /** Tells the host's user something about the disk, as a kernel would on its console. */
  report(message: string): void {
    host.disk_report(this.unit, addressOf(textToBytes(message)), message.length);
  }

  /** Gives the disk up, because of what `fault` describes. Returns EIO. */
  damaged(fault: string): Errno {
    if (!this.hasFailed) this.report(`the file system is damaged: ${fault}`);
    this.hasFailed = true;
    return Errno.EIO;
  }

  private submit(direction: Direction, position: i64, address: usize, length: i32, inUserSpace: bool): Errno {
    const request = local<DiskRequest>();
    request.direction = direction;
    request.position = position;
    request.address = address;
    request.length = length;
    request.inUserSpace = inUserSpace;
    return VOP_STRATEGY(this, request);
  }

  private check(succeeded: bool): Errno {
    if (succeeded) return Errno.OK;
    this.hasFailed = true;
    return Errno.EIO;
  }
}

/** The bytes of a disk, for whoever opens its node. They cannot be written behind a file system's back. */
class RawDisk extends Device {
  constructor(private readonly disk: Disk) {
    super();
  }

  open(flags: i32): Errno {
    return flags & FWRITE ? Errno.EROFS : Errno.OK;
  }

  read(uio: Uio, _ioflags: i32): Errno {
    const disk = this.disk;
    let error = Errno.OK;
    while (!error && uio.resid > 0 && uio.offset < disk.size)
      error = disk.physio(uio.offset, i32(min<i64>(uio.contiguous(), disk.size - uio.offset)), uio);
    return error;
  }
}
