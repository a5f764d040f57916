/** An open file with a vnode behind it: the vn_* file operations. */
import { Errno } from "../abi/errno";
import { FIONREAD } from "../abi/ioctl";
import { FileType } from "../abi/stat";
import { vrele } from "../vfs/lifecycle";
import { LockOwner, NO_PID, releaseLocks } from "../vfs/lockf";
import { changeAttributes, setIdBits } from "../vfs/permissions";
import { Vattr } from "../vfs/vattr";
import { IO_APPEND, Vnode } from "../vfs/vnode";
import { Credentials, ROOT_CREDENTIALS } from "./base/cred";
import { curtask } from "./base/scheduler";
import { Uio } from "./base/uio";
import { copyout32 } from "./base/usermem";
import { FOF_UPDATE_OFFSET, OpenFile } from "./file";
import { Pipe } from "./pipe";

export class VnodeFile extends OpenFile {
  /** Owns the file's flock lock, once it has asked for one. */
  flockOwner: LockOwner | null = null;
  /** For a FIFO: how often its other end had been opened when this end was. */
  peerOpens: i32 = 0;

  /** Takes over a reference to `vp`, which has been opened with `flags`. */
  constructor(
    readonly vp: Vnode,
    flags: i32,
  ) {
    super(flags, vp.type, vp);
  }

  get isTerminal(): bool {
    const device = this.vp.device;
    return device != null && device.isTerminal;
  }

  get lockOwner(): LockOwner {
    if (!this.flockOwner) this.flockOwner = new LockOwner(NO_PID);
    return this.flockOwner!;
  }

  read(uio: Uio, _cred: Credentials, flags: i32): Errno {
    return vn_read(this, uio, flags);
  }

  write(uio: Uio, cred: Credentials, flags: i32): Errno {
    return vn_write(this, uio, cred, flags);
  }

  ioctl(request: i32, argument: usize): Errno {
    return vn_ioctl(this, request, argument);
  }

  fcntl(command: i32, argument: i32): Errno {
    return vn_fcntl(this, command, argument);
  }

  poll(events: i32): i32 {
    return vn_poll(this, events);
  }

  stat(vattr: Vattr): Errno {
    return vn_statfile(this, vattr);
  }

  protected close(): Errno {
    return vn_closefile(this);
  }

  checkSeek(offset: i64): Errno {
    return this.vp.seek(offset);
  }

  available(): i64 {
    if (this.type == FileType.Fifo) return (this.vp.device as Pipe).length;
    if (this.type != FileType.Regular || this.vp.lease()) return 0;
    return max(0, this.vp.size - this.offset);
  }
}

function vn_read(file: VnodeFile, uio: Uio, flags: i32): Errno {
  const vp = file.vp;
  vp.lock();
  const error = vp.read(uio, file.ioflags);
  vp.unlock();
  if (flags & FOF_UPDATE_OFFSET && vp.type == FileType.Regular) file.offset = uio.offset;
  return error;
}

function vn_write(file: VnodeFile, uio: Uio, cred: Credentials, flags: i32): Errno {
  const vp = file.vp;
  // POSIX has pwrite write where it is told to, even under O_APPEND.
  const ioflags = flags & FOF_UPDATE_OFFSET ? file.ioflags : file.ioflags & ~IO_APPEND;
  if (vp.type != FileType.Regular) return writeLocked(vp, uio, ioflags);
  if (uio.resid == 0) return Errno.OK;

  let error = ioflags & IO_APPEND ? vp.lease() : Errno.OK;
  if (error) return error;
  const room = curtask.fileSizeLimit - (ioflags & IO_APPEND ? vp.size : uio.offset);
  if (room <= 0) return Errno.EFBIG;
  if (setIdBits(vp) && !cred.privileged) dropSetId(vp);

  const excess = i32(max(0, i64(uio.resid) - room));
  uio.resid -= excess;
  error = writeLocked(vp, uio, ioflags);
  uio.resid += excess;
  if (flags & FOF_UPDATE_OFFSET) file.offset = uio.offset;
  return error;
}

function writeLocked(vp: Vnode, uio: Uio, ioflags: i32): Errno {
  vp.lock();
  const error = vp.write(uio, ioflags);
  vp.unlock();
  return error;
}

/** Whoever may write to a set-id program must not be able to put their own code under its owner's name. */
function dropSetId(vp: Vnode): void {
  const vattr = new Vattr();
  vattr.mode = vp.mode & ~setIdBits(vp);
  changeAttributes(vp, vattr, ROOT_CREDENTIALS);
}

function vn_ioctl(file: VnodeFile, request: i32, argument: usize): Errno {
  if (request == FIONREAD && file.type == FileType.Regular) {
    return copyout32(u32(min<i64>(file.available(), i32.MAX_VALUE)), argument);
  }
  return file.vp.ioctl(request, argument);
}

function vn_fcntl(file: VnodeFile, command: i32, argument: i32): Errno {
  return file.vp.fcntl(command, argument);
}

function vn_poll(file: VnodeFile, events: i32): i32 {
  return file.vp.poll(events);
}

function vn_statfile(file: VnodeFile, vattr: Vattr): Errno {
  const error = file.vp.lease();
  return error ? error : file.vp.getattr(vattr);
}

function vn_closefile(file: VnodeFile): Errno {
  const owner = file.flockOwner;
  if (owner) releaseLocks(file.vp, owner);
  const error = file.vp.close(file.flags);
  vrele(file.vp);
  return error;
}
