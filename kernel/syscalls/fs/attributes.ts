/** System calls that read and change a file's attributes, by path or by descriptor. */
import { Errno } from "../../../abi/errno";
import { AT_EACCESS, AT_SYMLINK_NOFOLLOW, R_OK, W_OK, X_OK } from "../../../abi/fcntl";
import { PathConf, PIPE_BUF } from "../../../abi/limits";
import {
  ALLPERMS,
  FileType,
  StatField,
  UTIME_ATIME,
  UTIME_ATIME_NOW,
  UTIME_MTIME,
  UTIME_MTIME_NOW,
} from "../../../abi/stat";
import { FOLLOW } from "../../../vfs/componentname";
import { Nameidata } from "../../../vfs/name/namei";
import { changeAttributes } from "../../../vfs/permissions";
import { Vattr, VNOVAL } from "../../../vfs/vattr";
import { VOP_ACCESS, VOP_GETATTR, VOP_PATHCONF } from "../../../vfs/vop";
import { realtime } from "../../base/clock";
import { copyout, copyout32 } from "../../base/io/usermem";
import { blankRecord, local } from "../../base/stack";
import { Process } from "../../process/process";
import { lookupPath } from "./paths";

function lookupAt(nd: Nameidata, proc: Process, dirfd: i32, path: usize, length: u32, flags: i32): Errno {
  if (flags & ~AT_SYMLINK_NOFOLLOW) return Errno.EINVAL;
  return lookupPath(nd, proc, dirfd, path, length, flags ? 0 : FOLLOW);
}

/** Both leave the file's attributes in `vattr`. */
export function statDescriptor(proc: Process, fd: i32, vattr: Vattr): Errno {
  const file = proc.descriptors.useFile(fd);
  return file ? file.stat(vattr) : Errno.EBADF;
}

export function statPath(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  flags: i32,
  vattr: Vattr,
): Errno {
  const nd = local<Nameidata>();
  let error = lookupAt(nd, proc, dirfd, path, length, flags);
  if (!error) error = VOP_GETATTR(nd.vp!, vattr);
  nd.release();
  return error;
}

function copyoutStat(vattr: Vattr, user: usize): Errno {
  const record = blankRecord(StatField.SIZEOF);
  vattr.toStat(record);
  return copyout(record, user, StatField.SIZEOF);
}

export function sys_fstat(proc: Process, fd: i32, stat: usize): Errno {
  const vattr = local<Vattr>();
  return statDescriptor(proc, fd, vattr) || copyoutStat(vattr, stat);
}

export function sys_fstatat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  flags: i32,
  stat: usize,
): Errno {
  const vattr = local<Vattr>();
  return statPath(proc, dirfd, path, length, flags, vattr) || copyoutStat(vattr, stat);
}

export function sys_faccessat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  mode: i32,
  flags: i32,
): Errno {
  if (mode & ~(R_OK | W_OK | X_OK)) return Errno.EINVAL;
  // The question is what the real user may do, unless it says otherwise.
  const effective = proc.cred;
  if (!(flags & AT_EACCESS)) proc.cred = effective.actingAs(effective.realUid, effective.realGid);
  const nd = local<Nameidata>();
  let error = lookupAt(nd, proc, dirfd, path, length, flags & ~AT_EACCESS);
  if (!error) error = VOP_ACCESS(nd.vp!, mode, proc.cred);
  proc.cred = effective;
  nd.release();
  return error;
}

/** Both apply the changes in `vattr`. */
function changeDescriptor(proc: Process, fd: i32, vattr: Vattr): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  return vp ? changeAttributes(vp, vattr, proc.cred) : Errno.EINVAL;
}

function changePath(proc: Process, dirfd: i32, path: usize, length: u32, flags: i32, vattr: Vattr): Errno {
  const nd = local<Nameidata>();
  let error = lookupAt(nd, proc, dirfd, path, length, flags);
  if (error) return error;
  const vp = nd.vp!;
  const changesLinkMode = vp.type == FileType.Symlink && vattr.mode != VNOVAL;
  error = changesLinkMode ? Errno.ENOTSUP : changeAttributes(vp, vattr, proc.cred);
  nd.release();
  return error;
}

export function sys_fchmod(proc: Process, fd: i32, mode: i32): Errno {
  const vattr = Vattr.blank();
  vattr.mode = mode & ALLPERMS;
  return changeDescriptor(proc, fd, vattr);
}

export function sys_fchmodat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  mode: i32,
  flags: i32,
): Errno {
  const vattr = Vattr.blank();
  vattr.mode = mode & ALLPERMS;
  return changePath(proc, dirfd, path, length, flags, vattr);
}

export function sys_fchown(proc: Process, fd: i32, uid: i32, gid: i32): Errno {
  const vattr = Vattr.blank();
  vattr.uid = uid;
  vattr.gid = gid;
  return changeDescriptor(proc, fd, vattr);
}

export function sys_fchownat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  uid: i32,
  gid: i32,
  flags: i32,
): Errno {
  const vattr = Vattr.blank();
  vattr.uid = uid;
  vattr.gid = gid;
  return changePath(proc, dirfd, path, length, flags, vattr);
}

/** Null if `which` asks for one time to be two things. */
function wantTimes(atime: i64, mtime: i64, which: i32): Vattr | null {
  const ATIME_BITS = UTIME_ATIME | UTIME_ATIME_NOW;
  const MTIME_BITS = UTIME_MTIME | UTIME_MTIME_NOW;
  if (which & ~(ATIME_BITS | MTIME_BITS)) return null;
  if ((which & ATIME_BITS) == ATIME_BITS || (which & MTIME_BITS) == MTIME_BITS) return null;

  const now = realtime();
  const vattr = Vattr.blank();
  vattr.timesAreNow = which == (UTIME_ATIME_NOW | UTIME_MTIME_NOW);
  if (which & ATIME_BITS) vattr.atime = which & UTIME_ATIME ? atime : now;
  if (which & MTIME_BITS) vattr.mtime = which & UTIME_MTIME ? mtime : now;
  return vattr;
}

export function sys_futimens(proc: Process, fd: i32, atime: i64, mtime: i64, which: i32): Errno {
  const vattr = wantTimes(atime, mtime, which);
  return vattr ? changeDescriptor(proc, fd, vattr) : Errno.EINVAL;
}

export function sys_utimensat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  atime: i64,
  mtime: i64,
  which: i32,
  flags: i32,
): Errno {
  const vattr = wantTimes(atime, mtime, which);
  return vattr ? changePath(proc, dirfd, path, length, flags, vattr) : Errno.EINVAL;
}

export function sys_fpathconf(proc: Process, fd: i32, name: i32, result: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  const value = vp ? VOP_PATHCONF(vp, name) : name == PathConf.PipeBuf ? PIPE_BUF : VNOVAL;
  return value == VNOVAL ? Errno.EINVAL : copyout32(value, result);
}
