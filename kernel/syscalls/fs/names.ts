/** System calls that make, read, move and remove names. */
import { Errno } from "../../../abi/errno";
import { AT_REMOVEDIR, AT_SYMLINK_FOLLOW } from "../../../abi/fcntl";
import { ACCESSPERMS, ALLPERMS, FileType, S_IFMT, S_IFMT_SHIFT, S_ISVTX } from "../../../abi/stat";
import { FOLLOW } from "../../../vfs/componentname";
import { Nameidata } from "../../../vfs/name/namei";
import { makeLink, makeNode, removeName } from "../../../vfs/name/names";
import { rename } from "../../../vfs/name/rename";
import { Vattr } from "../../../vfs/vattr";
import { VOP_READLINK } from "../../../vfs/vop";
import { Bytes, copyBytes } from "../../base/bytes";
import { Direction, Uio } from "../../base/io/uio";
import { copyout32 } from "../../base/io/usermem";
import { local } from "../../base/stack";
import { Process } from "../../process/process";
import { lookupPath, preparePath } from "./paths";

/** Makes the file that `vattr` describes. */
function make(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  vattr: Vattr,
  target: Bytes | null = null,
): Errno {
  const nd = local<Nameidata>();
  const error = preparePath(nd, proc, dirfd, path, length);
  return error ? error : makeNode(nd, vattr, target);
}

export function sys_mkdirat(proc: Process, dirfd: i32, path: usize, length: u32, mode: i32): Errno {
  const vattr = Vattr.blank();
  vattr.type = FileType.Directory;
  vattr.mode = mode & (ACCESSPERMS | S_ISVTX) & ~proc.umask;
  return make(proc, dirfd, path, length, vattr);
}

export function sys_mknodat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  mode: i32,
  device: i32,
): Errno {
  const type: FileType = (mode & S_IFMT) >> S_IFMT_SHIFT;
  const isDevice = type == FileType.CharDevice || type == FileType.BlockDevice;
  if (!isDevice && type != FileType.Fifo && type != FileType.Regular) return Errno.EINVAL;
  if (isDevice && !proc.cred.privileged) return Errno.EPERM;
  const vattr = Vattr.blank();
  vattr.type = type;
  vattr.mode = mode & ALLPERMS & ~proc.umask;
  if (isDevice) vattr.rdev = device;
  return make(proc, dirfd, path, length, vattr);
}

export function sys_symlinkat(
  proc: Process,
  target: usize,
  targetLength: u32,
  dirfd: i32,
  path: usize,
  length: u32,
): Errno {
  // The target is never resolved here, but must be something that could be.
  const nd = local<Nameidata>();
  const error = nd.setPath(target, targetLength, proc.cred);
  if (error) return error;
  if (proc.confined && nd.isAbsolute) return Errno.ENOTCAPABLE;
  const vattr = Vattr.blank();
  vattr.type = FileType.Symlink;
  vattr.mode = ACCESSPERMS;
  return make(proc, dirfd, path, length, vattr, copyBytes(nd.cursor, targetLength));
}

export function sys_readlinkat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  buffer: usize,
  size: u32,
  used: usize,
): Errno {
  const uio = Uio.at(0);
  const nd = local<Nameidata>();
  let error = uio.setUserBuffer(Direction.Read, buffer, size) || lookupPath(nd, proc, dirfd, path, length, 0);
  if (error) return error;
  const vp = nd.vp!;
  error = vp.type == FileType.Symlink ? VOP_READLINK(vp, uio) : Errno.EINVAL;
  nd.release();
  return error ? error : copyout32(uio.moved, used);
}

export function sys_linkat(
  proc: Process,
  fromFd: i32,
  from: usize,
  fromLength: u32,
  toFd: i32,
  to: usize,
  toLength: u32,
  flags: i32,
): Errno {
  if (flags & ~AT_SYMLINK_FOLLOW) return Errno.EINVAL;
  const source = local<Nameidata>();
  const target = local<Nameidata>();
  let error = lookupPath(source, proc, fromFd, from, fromLength, flags ? FOLLOW : 0);
  if (!error) error = preparePath(target, proc, toFd, to, toLength);
  if (!error) error = makeLink(source.vp!, target);
  source.release();
  return error;
}

export function sys_unlinkat(proc: Process, dirfd: i32, path: usize, length: u32, flags: i32): Errno {
  if (flags & ~AT_REMOVEDIR) return Errno.EINVAL;
  const nd = local<Nameidata>();
  const error = preparePath(nd, proc, dirfd, path, length);
  return error ? error : removeName(nd, flags != 0);
}

export function sys_renameat(
  proc: Process,
  fromFd: i32,
  from: usize,
  fromLength: u32,
  toFd: i32,
  to: usize,
  toLength: u32,
): Errno {
  const source = local<Nameidata>();
  const target = local<Nameidata>();
  let error = preparePath(source, proc, fromFd, from, fromLength);
  if (!error) error = preparePath(target, proc, toFd, to, toLength);
  return error ? error : rename(source, target);
}
