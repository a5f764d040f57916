/** An open file with a vnode behind it: the vn_* file operations. */
import { Errno } from "../../abi/errno";
import { FIONREAD } from "../../abi/ioctl";
import { FileType } from "../../abi/stat";
import { Layer } from "../../abi/trace";
import { vrele } from "../../vfs/lifecycle";
import { LockOwner, NO_PID, releaseLocks } from "../../vfs/lockf";
import { dropSetId } from "../../vfs/permissions";
import { showPollEvents, showVnode } from "../../vfs/show";
import { Vattr } from "../../vfs/vattr";
import { IO_APPEND, Vnode } from "../../vfs/vnode";
import {
  VOP_CLOSE,
  VOP_FCNTL,
  VOP_GETATTR,
  VOP_IOCTL,
  VOP_LEASE,
  VOP_LOCK,
  VOP_POLL,
  VOP_READ,
  VOP_SEEK,
  VOP_UNLOCK,
  VOP_WRITE,
} from "../../vfs/vop";
import { Credentials } from "../base/cred";
import { Uio } from "../base/io/uio";
import { copyout32 } from "../base/io/usermem";
import { curthread } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { FOF_UPDATE_OFFSET, OpenFile } from "./file";

export class VnodeFile extends OpenFile {
  /** Owns the file's flock lock, once it has asked for one. */
  flockOwner: LockOwner | null = null;

  /** Takes over a reference to `vp`, which has been opened with `flags`. */
  constructor(
    readonly vp: Vnode,
    flags: i32,
  ) {
    super(flags, vp.type, vp);
  }

  get isTerminal(): bool {
    const special = this.vp.special;
    return special != null && special.isTerminal;
  }

  get lockOwner(): LockOwner {
    if (!this.flockOwner) this.flockOwner = new LockOwner(NO_PID);
    return this.flockOwner!;
  }

  read(uio: Uio, _cred: Credentials, flags: i32): Errno {
    if (Trace.enter(Layer.File, "vn_read")) this.describeTransfer(uio, flags);
    return Trace.leave(Layer.File, vn_read(this, uio, flags));
  }

  write(uio: Uio, cred: Credentials, flags: i32): Errno {
    if (Trace.enter(Layer.File, "vn_write")) this.describeTransfer(uio, flags);
    return Trace.leave(Layer.File, vn_write(this, uio, cred, flags));
  }

  ioctl(request: i32, argument: usize): Errno {
    if (Trace.enter(Layer.File, "vn_ioctl")) event.arg("vp", showVnode(this.vp));
    return Trace.leave(Layer.File, vn_ioctl(this, request, argument));
  }

  fcntl(command: i32, argument: i32): Errno {
    if (Trace.enter(Layer.File, "vn_fcntl")) event.arg("vp", showVnode(this.vp));
    return Trace.leave(Layer.File, vn_fcntl(this, command, argument));
  }

  poll(events: i32): i32 {
    if (Trace.enter(Layer.File, "vn_poll")) event.arg("vp", showVnode(this.vp));
    const ready = vn_poll(this, events);
    if (Trace.wants(Layer.File)) Trace.leaveWith(showPollEvents(ready));
    return ready;
  }

  stat(vattr: Vattr): Errno {
    if (Trace.enter(Layer.File, "vn_statfile")) event.arg("vp", showVnode(this.vp));
    return Trace.leave(Layer.File, vn_statfile(this, vattr));
  }

  protected close(): Errno {
    if (Trace.enter(Layer.File, "vn_closefile")) event.arg("vp", showVnode(this.vp));
    return Trace.leave(Layer.File, vn_closefile(this));
  }

  checkSeek(offset: i64): Errno {
    return VOP_SEEK(this.vp, offset);
  }

  refresh(): Errno {
    return this.vp.special ? Errno.OK : VOP_LEASE(this.vp);
  }

  available(): i64 {
    if (this.type == FileType.Regular) return max(0, this.vp.size - this.offset);
    const special = this.vp.special;
    return special ? special.available : 0;
  }

  /** A terminal or a FIFO has no places in it, so its offset stays where it is. */
  get hasOffset(): bool {
    return this.type == FileType.Regular || this.type == FileType.BlockDevice;
  }

  private describeTransfer(uio: Uio, flags: i32): void {
    const offset = flags & FOF_UPDATE_OFFSET ? this.offset : uio.offset;
    event.arg("vp", showVnode(this.vp)).number("offset", offset).transfer(uio, false);
  }
}

/** The offset is fetched and stored under the vnode's lock, so two who share it never read the same bytes. */
function vn_read(file: VnodeFile, uio: Uio, flags: i32): Errno {
  const vp = file.vp;
  VOP_LOCK(vp);
  if (flags & FOF_UPDATE_OFFSET) uio.offset = file.offset;
  const error = VOP_READ(vp, uio, file.ioflags);
  if (flags & FOF_UPDATE_OFFSET && file.hasOffset) file.offset = uio.offset;
  VOP_UNLOCK(vp);
  return error;
}

function vn_write(file: VnodeFile, uio: Uio, cred: Credentials, flags: i32): Errno {
  const vp = file.vp;
  // POSIX has pwrite write where it is told to, even under O_APPEND.
  const ioflags = flags & FOF_UPDATE_OFFSET ? file.ioflags : file.ioflags & ~IO_APPEND;
  VOP_LOCK(vp);
  if (flags & FOF_UPDATE_OFFSET) uio.offset = file.offset;
  const error =
    vp.type == FileType.Regular ? writeRegular(vp, uio, ioflags, cred) : VOP_WRITE(vp, uio, ioflags);
  if (flags & FOF_UPDATE_OFFSET && file.hasOffset) file.offset = uio.offset;
  VOP_UNLOCK(vp);
  return error;
}

/** Writes as much as the process's limit on the size of a file allows. Errors: EFBIG if that is nothing. */
function writeRegular(vp: Vnode, uio: Uio, ioflags: i32, cred: Credentials): Errno {
  // With every byte moved, an earlier attempt has slept on what comes after, such as IO_SYNC.
  if (uio.resid == 0) return uio.moved > 0 ? VOP_WRITE(vp, uio, ioflags) : Errno.OK;

  let error = ioflags & IO_APPEND ? VOP_LEASE(vp) : Errno.OK;
  if (error) return error;
  const room = curthread.proc.fileSizeLimit - (ioflags & IO_APPEND ? vp.size : uio.offset);
  if (room <= 0 && uio.moved == 0) return Errno.EFBIG;
  error = dropSetId(vp, cred);
  if (error) return error;

  const excess = i32(i64(uio.resid) - min<i64>(uio.resid, max(0, room)));
  uio.resid -= excess;
  error = VOP_WRITE(vp, uio, ioflags);
  uio.resid += excess;
  return error;
}

function vn_ioctl(file: VnodeFile, request: i32, argument: usize): Errno {
  if (request == FIONREAD && file.type == FileType.Regular) {
    return file.refresh() || copyout32(u32(min<i64>(file.available(), i32.MAX_VALUE)), argument);
  }
  return VOP_IOCTL(file.vp, request, argument);
}

function vn_fcntl(file: VnodeFile, command: i32, argument: i32): Errno {
  return VOP_FCNTL(file.vp, command, argument);
}

function vn_poll(file: VnodeFile, events: i32): i32 {
  return VOP_POLL(file.vp, events);
}

function vn_statfile(file: VnodeFile, vattr: Vattr): Errno {
  const error = VOP_LEASE(file.vp);
  return error ? error : VOP_GETATTR(file.vp, vattr);
}

function vn_closefile(file: VnodeFile): Errno {
  const owner = file.flockOwner;
  if (owner) releaseLocks(file.vp, owner);
  const error = VOP_CLOSE(file.vp, file.flags);
  vrele(file.vp);
  return error;
}
