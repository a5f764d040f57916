/** The regular files of hostfs. Nothing is cached: each transfer goes to the host. */
import { Errno } from "../../../abi/errno";
import { FREAD, FWRITE } from "../../../abi/fcntl";
import { HostOpen } from "../../../abi/host";
import { Direction, Uio } from "../../../kernel/base/io/uio";
import { FILE_SIZE_MAX } from "../../../kernel/base/limits";
import { IO_APPEND, IO_SYNC } from "../../vnode";
import { VOP_OPEN } from "../../vop";
import * as hostfs from "./hostfs";
import { errnoOf, HostfsNode, NO_HANDLE } from "./node";

export class HostfsFile extends HostfsNode {
  /** All who have the file open share these. After `create` they are one and the same. */
  private reader: i32 = NO_HANDLE;
  private writer: i32 = NO_HANDLE;

  get handle(): i32 {
    return this.writer != NO_HANDLE ? this.writer : this.reader;
  }

  /** Keeps the handle that made the file, whose mode may not allow it to be opened again. */
  adoptHandle(handle: i32): void {
    this.closeHandles();
    this.reader = this.writer = handle;
  }

  open(flags: i32): Errno {
    if (flags & FREAD && this.reader == NO_HANDLE) {
      const handle = this.openOnHost(this.mount.readOnly ? HostOpen.ReadUnnoticed : HostOpen.Read);
      if (handle < 0) return errnoOf(handle);
      this.reader = handle;
    }
    if (flags & FWRITE && this.writer == NO_HANDLE) {
      const handle = this.openOnHost(HostOpen.Write);
      if (handle < 0) return errnoOf(handle);
      this.writer = handle;
    }
    return Errno.OK;
  }

  read(uio: Uio, _ioflags: i32): Errno {
    return uio.offset < FILE_SIZE_MAX ? transfer(this.reader, uio) : Errno.OK;
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (ioflags & IO_APPEND) uio.offset = this.size;
    const error = transfer(this.writer, uio);
    return ioflags & IO_SYNC ? this.syncWrite(uio) || error : error;
  }

  truncate(size: i64): Errno {
    const error = VOP_OPEN(this, FWRITE);
    return error ? error : errnoOf(hostfs.truncate(this.writer, f64(size)));
  }

  fsync(): Errno {
    return errnoOf(hostfs.fsync(this.handle));
  }

  reclaim(): void {
    this.closeHandles();
    super.reclaim();
  }

  private closeHandles(): void {
    if (this.reader != NO_HANDLE) hostfs.close(this.reader);
    if (this.writer != NO_HANDLE && this.writer != this.reader) hostfs.close(this.writer);
  }
}

function transfer(handle: i32, uio: Uio): Errno {
  while (uio.resid > 0) {
    const wanted = uio.contiguous();
    const count =
      uio.direction == Direction.Read
        ? hostfs.read(handle, f64(uio.offset), uio.base, wanted, uio.inUserSpace)
        : hostfs.write(handle, f64(uio.offset), uio.base, wanted, uio.inUserSpace);
    if (count < 0) return errnoOf(count);
    uio.advance(count);
    if (count < wanted) break;
  }
  return Errno.OK;
}
