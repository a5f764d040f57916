/** Opening a file: from a path to a vnode, to an open file, to a descriptor. */
import { Errno } from "../../abi/errno";
import {
  FREAD,
  FWRITE,
  O_ACCMODE,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_SEARCH,
  O_TRUNC,
  R_OK,
  W_OK,
} from "../../abi/fcntl";
import { ALLPERMS, FileType, MNT_NODEV } from "../../abi/stat";
import { FOLLOW, LOCKPARENT, NameiOp, TRAILINGSLASH } from "../../vfs/componentname";
import { findDevice } from "../../vfs/device";
import { Mount, VnodeProgress } from "../../vfs/mount";
import { namei, Nameidata } from "../../vfs/name/namei";
import { createAfterLookup } from "../../vfs/name/names";
import { changeAttributes } from "../../vfs/permissions";
import { Vattr } from "../../vfs/vattr";
import { Vnode } from "../../vfs/vnode";
import { VOP_ABORTOP, VOP_ACCESS, VOP_OPEN } from "../../vfs/vop";
import { Credentials } from "../base/cred";
import { openFileQuota } from "../base/limits";
import { curthread } from "../base/sched/thread";
import { Redirect } from "../dev/redirect";
import { attachPipe, awaitPeer } from "../ipc/fifo";
import { Process } from "../process/process";
import { VnodeFile } from "./vnodefile";

/** A FIFO that is open, but whose other end has yet to be. */
class AwaitingPeer extends VnodeProgress {
  constructor(readonly file: VnodeFile) {
    super();
  }

  uses(mount: Mount): bool {
    return this.file.vp.mount == mount;
  }

  release(): void {
    this.file.release();
  }
}

/** Opens the path in `nd` as the free descriptor `fd`. May sleep, on a FIFO. */
export function openAs(proc: Process, nd: Nameidata, flags: i32, mode: i32, fd: i32): Errno {
  const waiting = curthread.call.find<AwaitingPeer>();
  if (waiting) return finishOpen(proc, waiting.file.retain() as VnodeFile, flags, fd);

  if (!(flags & (O_ACCMODE | O_SEARCH)) || (flags & O_CREAT && flags & O_DIRECTORY)) return Errno.EINVAL;
  if (!openFileQuota.charge(1)) return Errno.ENFILE;
  let error = vn_open(nd, flags, mode & ALLPERMS & ~proc.umask);
  if (!error) return finishOpen(proc, new VnodeFile(nd.takeVnode(), flags), flags, fd);

  openFileQuota.refund(1);
  if (error == Errno.EDUPFD) error = (nd.vp!.device as Redirect).openInstead(proc, nd.vp!, flags, fd);
  nd.release();
  return error;
}

function finishOpen(proc: Process, file: VnodeFile, flags: i32, fd: i32): Errno {
  const isFirstTry = !curthread.call.find<AwaitingPeer>();
  const error = file.type == FileType.Fifo ? awaitPeer(file, isFirstTry) : Errno.OK;
  if (error == Errno.WouldSleep && isFirstTry) curthread.call.keep(new AwaitingPeer(file));
  else if (error) file.release();
  else proc.descriptors.install(fd, file, (flags & O_CLOEXEC) != 0);
  return error;
}

/** Finds or makes the file, checks permissions, and opens its vnode. The caller releases `nd`. */
function vn_open(nd: Nameidata, flags: i32, mode: i32): Errno {
  const exclusive = flags & O_CREAT && flags & O_EXCL;
  const follow = flags & O_NOFOLLOW || exclusive ? 0 : FOLLOW;
  let error =
    flags & O_CREAT ? namei(nd, NameiOp.CREATE, follow | LOCKPARENT) : namei(nd, NameiOp.LOOKUP, follow);
  if (error) return error;
  if (!nd.vp) return createAndOpen(nd, flags, mode);

  const vp = nd.vp!;
  if (flags & O_CREAT) VOP_ABORTOP(nd.dvp!, nd.cn);
  nd.releaseParent();
  if (exclusive) return Errno.EEXIST;
  if (nd.cn.has(TRAILINGSLASH) && !vp.isDirectory) return Errno.ENOTDIR;
  error = checkOpen(vp, flags, nd.cn.cred);
  if (!error) error = attachDriver(vp, flags);
  if (!error && flags & O_TRUNC && vp.type == FileType.Regular) error = truncateToZero(vp, nd.cn.cred);
  return error ? error : VOP_OPEN(vp, flags);
}

/** Whoever makes a file may open it, whatever its mode. */
function createAndOpen(nd: Nameidata, flags: i32, mode: i32): Errno {
  if (nd.cn.has(TRAILINGSLASH)) return nd.abort(Errno.EISDIR);
  const vattr = Vattr.blank();
  vattr.type = FileType.Regular;
  vattr.mode = mode;
  const error = createAfterLookup(nd, vattr);
  if (error) return error;
  nd.releaseParent();
  return VOP_OPEN(nd.vp!, flags);
}

function checkOpen(vp: Vnode, flags: i32, cred: Credentials): Errno {
  if (flags & (O_DIRECTORY | O_SEARCH) && !vp.isDirectory) return Errno.ENOTDIR;
  if (vp.type == FileType.Symlink) return Errno.ELOOP;
  if (vp.isDirectory && flags & (FWRITE | O_TRUNC | O_CREAT)) return Errno.EISDIR;
  return VOP_ACCESS(vp, (flags & FREAD ? R_OK : 0) | (flags & (FWRITE | O_TRUNC) ? W_OK : 0), cred);
}

function attachDriver(vp: Vnode, flags: i32): Errno {
  if (vp.type == FileType.Regular || vp.isDirectory) return Errno.OK;
  if (vp.type == FileType.Fifo) return attachPipe(vp, flags);
  if (vp.mount.flags & MNT_NODEV) return Errno.ENXIO;
  if (vp.type == FileType.CharDevice && !vp.device) vp.device = findDevice(vp.rdev);
  return vp.device ? Errno.OK : Errno.ENXIO;
}

function truncateToZero(vp: Vnode, cred: Credentials): Errno {
  const vattr = Vattr.blank();
  vattr.size = 0;
  return changeAttributes(vp, vattr, cred);
}
