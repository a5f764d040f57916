/** Who may do what to a file: the rules that hold on every file system. */
import { Errno } from "../abi/errno";
import { W_OK, X_OK } from "../abi/fcntl";
import { FileType, S_ISGID, S_ISUID, S_ISVTX, S_IXALL, S_IXGRP } from "../abi/stat";
import { Credentials } from "../kernel/base/cred";
import { onlySleep } from "../kernel/base/sched/sleep";
import { curthread } from "../kernel/base/sched/thread";
import { Vattr, VNOTIME, VNOVAL } from "./vattr";
import { Vnode } from "./vnode";
import { VOP_ACCESS, VOP_LOCK, VOP_SETATTR, VOP_UNLOCK } from "./vop";

const OWNER_SHIFT = 6;
const GROUP_SHIFT = 3;

/** Exactly one class of bits applies: an owner is not helped by the group's, nor a member by others'. */
export function checkAccess(vp: Vnode, wanted: i32, cred: Credentials): Errno {
  if (wanted & W_OK && vp.mount.readOnly && !isSpecial(vp)) return Errno.EROFS;
  if (cred.privileged) {
    const executesData = wanted & X_OK && !vp.isDirectory && !(vp.mode & S_IXALL);
    return executesData ? Errno.EACCES : Errno.OK;
  }
  const shift = cred.uid == vp.uid ? OWNER_SHIFT : cred.inGroup(vp.gid) ? GROUP_SHIFT : 0;
  return ((vp.mode >> shift) & wanted) == wanted ? Errno.OK : Errno.EACCES;
}

/** Writing to these changes nothing on the file system that names them. */
function isSpecial(vp: Vnode): bool {
  return vp.type == FileType.Fifo || vp.type == FileType.CharDevice;
}

function owns(cred: Credentials, vp: Vnode): bool {
  return cred.privileged || cred.uid == vp.uid;
}

/** May `cred` add a name to `dvp`? */
export function mayCreate(dvp: Vnode, cred: Credentials): Errno {
  return VOP_ACCESS(dvp, W_OK | X_OK, cred);
}

/** May `cred` take the name of `vp` out of `dvp`? In a sticky directory, only an owner of either may. */
export function mayDelete(dvp: Vnode, vp: Vnode, cred: Credentials): Errno {
  const error = VOP_ACCESS(dvp, W_OK | X_OK, cred);
  if (error) return error;
  return dvp.mode & S_ISVTX && !owns(cred, dvp) && !owns(cred, vp) ? Errno.EPERM : Errno.OK;
}

/** Chooses the owner and group of a new file. A set-group-id directory passes its group on. */
export function assignOwner(dvp: Vnode, vattr: Vattr, cred: Credentials): void {
  const inherits = (dvp.mode & S_ISGID) != 0;
  vattr.uid = cred.uid;
  vattr.gid = inherits ? dvp.gid : cred.gid;
  if (inherits && vattr.type == FileType.Directory) vattr.mode |= S_ISGID;
  else if (!cred.privileged && !cred.inGroup(vattr.gid)) vattr.mode &= ~S_ISGID;
}

/** The bits of the file's mode that make it run as somebody else. */
export function setIdBits(vp: Vnode): i32 {
  if (vp.type != FileType.Regular) return 0;
  return vp.mode & (vp.mode & S_IXGRP ? S_ISUID | S_ISGID : S_ISUID);
}

/**
 * Whoever may write to a set-id program must not be able to put their own code under its owner's name.
 * `vp` is locked. The only error is WouldSleep: a file system that cannot clear the bits does not honour them.
 */
export function dropSetId(vp: Vnode, cred: Credentials): Errno {
  if (!setIdBits(vp) || cred.privileged || vp.mount.readOnly) return Errno.OK;
  const vattr = Vattr.blank();
  vattr.mode = vp.mode & ~setIdBits(vp);
  return onlySleep(VOP_SETATTR(vp, vattr));
}

/**
 * Changes a file's attributes, if `cred` may. Permission to change the size is the caller's to check,
 * since it comes with the descriptor.
 * Errors: EROFS, EPERM, EACCES, EFBIG.
 */
export function changeAttributes(vp: Vnode, vattr: Vattr, cred: Credentials): Errno {
  if (vp.mount.readOnly) return Errno.EROFS;
  if (vattr.size > max(vp.size, curthread.proc.fileSizeLimit)) return Errno.EFBIG;
  let error = checkOwnership(vp, vattr, cred);
  if (!error) error = checkTimes(vp, vattr, cred);
  if (error) return error;

  dropPrivileges(vp, vattr, cred);
  VOP_LOCK(vp);
  error = VOP_SETATTR(vp, vattr);
  VOP_UNLOCK(vp);
  return error;
}

function checkOwnership(vp: Vnode, vattr: Vattr, cred: Credentials): Errno {
  if (cred.privileged || (vattr.mode == VNOVAL && vattr.uid == VNOVAL && vattr.gid == VNOVAL))
    return Errno.OK;
  const keepsOwner = vattr.uid == VNOVAL || vattr.uid == vp.uid;
  const mayHaveGroup = vattr.gid == VNOVAL || vattr.gid == vp.gid || cred.inGroup(vattr.gid);
  return owns(cred, vp) && keepsOwner && mayHaveGroup ? Errno.OK : Errno.EPERM;
}

function checkTimes(vp: Vnode, vattr: Vattr, cred: Credentials): Errno {
  if ((vattr.atime == VNOTIME && vattr.mtime == VNOTIME) || owns(cred, vp)) return Errno.OK;
  return vattr.timesAreNow ? VOP_ACCESS(vp, W_OK, cred) : Errno.EPERM;
}

/** Set-id bits do not outlive an ordinary user's change of owner or contents. Nor do a program's outlive root's change of owner. */
function dropPrivileges(vp: Vnode, vattr: Vattr, cred: Credentials): void {
  if (vattr.mode != VNOVAL) {
    if (!cred.privileged && !cred.inGroup(vp.gid)) vattr.mode &= ~S_ISGID;
    return;
  }
  const changesOwner = vattr.uid != VNOVAL || vattr.gid != VNOVAL;
  const changesContents = vattr.size != VNOVAL && !cred.privileged;
  let bits = changesOwner || changesContents ? setIdBits(vp) : 0;
  if (changesOwner && !cred.privileged && vp.type != FileType.Regular) bits = vp.mode & (S_ISUID | S_ISGID);
  if (bits) vattr.mode = vp.mode & ~bits;
}
