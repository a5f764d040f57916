/**
 * The open file: what a descriptor refers to. Its methods are the file-operations vector.
 *
 * open or pipe makes one; dup and fork share it, and with it the offset and the status flags.
 * It is closed when its last reference is released.
 */
import { Errno } from "../../abi/errno";
import { FREAD, FWRITE, O_ACCMODE, O_APPEND, O_DSYNC, O_NONBLOCK, O_RSYNC, O_SYNC } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { Vattr } from "../../vfs/vattr";
import { IO_APPEND, IO_NDELAY, IO_SYNC, IO_UNIT, Vnode } from "../../vfs/vnode";
import { Credentials } from "../base/cred";
import { Uio } from "../base/io/uio";
import { openFileQuota } from "../base/limits";

/** For read and write: start at the file's own offset, and move it. */
export const FOF_UPDATE_OFFSET = 0x1;

/** The flags that F_SETFL can change. */
export const STATUS_FLAGS = O_APPEND | O_NONBLOCK | O_SYNC | O_DSYNC | O_RSYNC;

let lastId: i64 = 0;

export abstract class OpenFile {
  /** Tells it apart from all others, in `inspect`. */
  readonly id: i64 = ++lastId;
  /** The access mode and the status flags. */
  flags: i32;
  offset: i64 = 0;
  references: i32 = 1;

  /** Whoever makes one has charged it to `openFileQuota`. */
  constructor(
    flags: i32,
    readonly type: FileType,
    /** Null for a file with no name, such as a pipe. */
    readonly vnode: Vnode | null,
  ) {
    this.flags = flags & (O_ACCMODE | STATUS_FLAGS);
  }

  get readable(): bool {
    return (this.flags & FREAD) != 0;
  }

  get writable(): bool {
    return (this.flags & FWRITE) != 0;
  }

  get isTerminal(): bool {
    return false;
  }

  /** The status flags, as the IO_* flags of a transfer. */
  get ioflags(): i32 {
    let ioflags = IO_UNIT;
    if (this.flags & O_APPEND) ioflags |= IO_APPEND;
    if (this.flags & O_NONBLOCK) ioflags |= IO_NDELAY;
    if (this.flags & (O_SYNC | O_DSYNC)) ioflags |= IO_SYNC;
    return ioflags;
  }

  retain(): OpenFile {
    this.references++;
    return this;
  }

  release(): Errno {
    assert(this.references > 0, "release of a closed file");
    if (--this.references > 0) return Errno.OK;
    openFileQuota.refund(1);
    return this.close();
  }

  /** Transfers at `uio.offset`; or, if `flags` is FOF_UPDATE_OFFSET, at the file's own. */
  abstract read(uio: Uio, cred: Credentials, flags: i32): Errno;
  abstract write(uio: Uio, cred: Credentials, flags: i32): Errno;
  /** Which of the POLL* `events` hold now; see the vnode operation. */
  abstract poll(events: i32): i32;
  abstract stat(vattr: Vattr): Errno;
  protected abstract close(): Errno;

  /** May the offset become `offset`? */
  checkSeek(_offset: i64): Errno {
    return Errno.ESPIPE;
  }

  /** Its size is about to be relied on, here or by `available`: see the vnode operation `lease`. */
  refresh(): Errno {
    return Errno.OK;
  }

  /** The bytes that a read could return now, as far as is known. */
  available(): i64 {
    return 0;
  }

  ioctl(_request: i32, _argument: usize): Errno {
    return Errno.ENOTTY;
  }

  fcntl(_command: i32, _argument: i32): Errno {
    return Errno.EINVAL;
  }
}
