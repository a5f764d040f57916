/** System calls that read directories, and that deal with the working directory. */
import { Errno } from "../../../abi/errno";
import { AT_FDCWD, X_OK } from "../../../abi/fcntl";
import { FOLLOW } from "../../../vfs/componentname";
import { DirentFormat } from "../../../vfs/dirent";
import { exchange } from "../../../vfs/lifecycle";
import { pathOf } from "../../../vfs/name/getcwd";
import { Nameidata } from "../../../vfs/name/namei";
import { Vnode } from "../../../vfs/vnode";
import { VOP_ACCESS } from "../../../vfs/vop";
import { addressOf } from "../../base/bytes";
import { Direction, Uio } from "../../base/io/uio";
import { copyout, copyout32, copyout64 } from "../../base/io/usermem";
import { curthread } from "../../base/sched/thread";
import { local } from "../../base/stack";
import { BsdFormat, NameFormat, StatFormat } from "../../file/dirent-formats";
import { FOF_UPDATE_OFFSET } from "../../file/file";
import { vn_readdir } from "../../file/readdir";
import { Process } from "../../process/process";
import { lookupPath } from "./paths";

function readEntries(
  proc: Process,
  fd: i32,
  format: DirentFormat,
  buffer: usize,
  length: u32,
  used: usize,
): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(0);
  const error =
    uio.setUserBuffer(Direction.Read, buffer, length) ||
    vn_readdir(curthread, file, format, uio, FOF_UPDATE_OFFSET);
  return error || copyout32(uio.moved, used);
}

export function sys_getdents(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, new BsdFormat(), buffer, length, used);
}

export function sys_getdirentries(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  base: usize,
  used: usize,
): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const start = file.offset;
  const error = sys_getdents(proc, fd, buffer, length, used);
  return error ? error : copyout64(start, base);
}

export function sys_getdirentry(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, new NameFormat(), buffer, length, used);
}

export function sys_dirread(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, new StatFormat(), buffer, length, used);
}

function checkDirectory(proc: Process, vp: Vnode | null): Errno {
  return vp && vp.isDirectory ? VOP_ACCESS(vp, X_OK, proc.cred) : Errno.ENOTDIR;
}

function changeDirectory(proc: Process, vp: Vnode | null): Errno {
  const error = checkDirectory(proc, vp);
  if (!error) proc.cwd = exchange(proc.cwd, vp!);
  return error;
}

export function sys_chroot(proc: Process, path: usize, length: u32): Errno {
  const nd = local<Nameidata>();
  let error = lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW) || checkDirectory(proc, nd.vp);
  if (!error && !proc.cred.privileged) error = Errno.EPERM;
  if (!error) proc.root = exchange(proc.root, nd.vp!);
  nd.release();
  return error;
}

export function sys_chdir(proc: Process, path: usize, length: u32): Errno {
  const nd = local<Nameidata>();
  let error = lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW);
  if (!error) error = changeDirectory(proc, nd.vp);
  nd.release();
  return error;
}

export function sys_fchdir(proc: Process, fd: i32): Errno {
  const file = proc.descriptors.useFile(fd);
  return file ? changeDirectory(proc, file.vnode) : Errno.EBADF;
}

export function sys_getcwd(proc: Process, buffer: usize, size: u32, length: usize): Errno {
  const path = pathOf(proc.cwd, proc.root);
  if (!path) return Errno.ENOENT;
  if (u32(path.length) > size) return Errno.ERANGE;
  copyout(addressOf(path), buffer, path.length);
  return copyout32(path.length, length);
}
