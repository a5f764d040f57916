/** System calls that make, read, move and remove names. */
import { Errno } from "../../../abi/errno";
import { AT_REMOVEDIR, AT_SYMLINK_FOLLOW } from "../../../abi/fcntl";
import { ACCESSPERMS, ALLPERMS, FileType, S_IFMT, S_IFMT_SHIFT, S_ISVTX } from "../../../abi/stat";
import { FOLLOW } from "../../../vfs/componentname";
import { makeLink, makeNode, removeName } from "../../../vfs/name/names";
import { rename } from "../../../vfs/name/rename";
import { Vattr } from "../../../vfs/vattr";
import { VOP_READLINK } from "../../../vfs/vop";
import { Bytes, copyBytes } from "../../base/bytes";
import { Direction, Uio } from "../../base/io/uio";
import { copyout32 } from "../../base/io/usermem";
import { Process } from "../../process/process";
import { firstPath, lookupPath, preparePath, secondPath } from "./paths";

const vattr = new Vattr();
const uio = new Uio();

/** Makes the file that `vattr` describes. */
function make(proc: Process, dirfd: i32, path: usize, length: u32, target: Bytes | null = null): Errno {
  const error = preparePath(firstPath, proc, dirfd, path, length);
  return error ? error : makeNode(firstPath, vattr, target);
}

export function sys_mkdirat(proc: Process, dirfd: i32, path: usize, length: u32, mode: i32): Errno {
  vattr.clear().type = FileType.Directory;
  vattr.mode = mode & (ACCESSPERMS | S_ISVTX) & ~proc.umask;
  return make(proc, dirfd, path, length);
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
  vattr.clear().type = type;
  vattr.mode = mode & ALLPERMS & ~proc.umask;
  if (isDevice) vattr.rdev = device;
  return make(proc, dirfd, path, length);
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
  const error = secondPath.setPath(target, targetLength, proc.cred);
  if (error) return error;
  if (proc.confined && secondPath.isAbsolute) return Errno.ENOTCAPABLE;
  vattr.clear().type = FileType.Symlink;
  vattr.mode = ACCESSPERMS;
  return make(proc, dirfd, path, length, copyBytes(secondPath.cursor, targetLength));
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
  let error = uio.setUserBuffer(Direction.Read, buffer, size);
  if (!error) error = lookupPath(proc, dirfd, path, length, 0);
  if (error) return error;
  const vp = firstPath.vp!;
  error = vp.type == FileType.Symlink ? VOP_READLINK(vp, uio) : Errno.EINVAL;
  firstPath.release();
  return error ? error : copyout32(size - uio.resid, used);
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
  let error = lookupPath(proc, fromFd, from, fromLength, flags ? FOLLOW : 0);
  if (!error) error = preparePath(secondPath, proc, toFd, to, toLength);
  if (!error) error = makeLink(firstPath.vp!, secondPath);
  firstPath.release();
  return error;
}

export function sys_unlinkat(proc: Process, dirfd: i32, path: usize, length: u32, flags: i32): Errno {
  if (flags & ~AT_REMOVEDIR) return Errno.EINVAL;
  const error = preparePath(firstPath, proc, dirfd, path, length);
  return error ? error : removeName(firstPath, flags != 0);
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
  let error = preparePath(firstPath, proc, fromFd, from, fromLength);
  if (!error) error = preparePath(secondPath, proc, toFd, to, toLength);
  return error ? error : rename(firstPath, secondPath);
}
