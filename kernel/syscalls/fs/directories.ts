/** System calls that read directories, and that deal with the working directory. */
import { Errno } from "../../../abi/errno";
import { AT_FDCWD, X_OK } from "../../../abi/fcntl";
import { Layer } from "../../../abi/trace";
import { FOLLOW } from "../../../vfs/componentname";
import { DirentFormat, DirentPacker } from "../../../vfs/dirent";
import { exchange } from "../../../vfs/lifecycle";
import { pathOf } from "../../../vfs/name/getcwd";
import { Nameidata } from "../../../vfs/name/namei";
import { showVnode } from "../../../vfs/show";
import { Vnode } from "../../../vfs/vnode";
import { VOP_ACCESS } from "../../../vfs/vop";
import { addressOf } from "../../base/bytes";
import { Direction, Uio } from "../../base/io/uio";
import { copyout, copyout32, copyout64 } from "../../base/io/usermem";
import { local } from "../../base/stack";
import { event, Trace } from "../../base/trace/points";
import { OpenFile } from "../../file/file";
import { Process } from "../../process/process";
import { lookupPath } from "./paths";

/** Reads entries from `cookie` on, and stores the bytes used. Moves the file's offset, except for WASI. */
export function vn_readdir(
  proc: Process,
  file: OpenFile,
  format: DirentFormat,
  cookie: i64,
  buffer: usize,
  length: u32,
  used: usize,
): Errno {
  const vp = file.vnode;
  if (!file.readable) return Errno.EBADF;
  if (!vp) return Errno.ENOTDIR;
  const uio = Uio.at(cookie);
  let error = uio.setUserBuffer(Direction.Read, buffer, length);
  if (error) return error;
  if (Trace.enter(Layer.File, "vn_readdir")) event.arg("vp", showVnode(vp)).transfer(uio);
  error = Trace.leave(Layer.File, new DirentPacker(vp, format, uio, proc.cred).run());
  if (error) return error;
  if (format != DirentFormat.Wasi) file.offset = uio.offset;
  return copyout32(length - uio.resid, used);
}

function readEntries(
  proc: Process,
  fd: i32,
  format: DirentFormat,
  buffer: usize,
  length: u32,
  used: usize,
): Errno {
  const file = proc.descriptors.useFile(fd);
  return file ? vn_readdir(proc, file, format, file.offset, buffer, length, used) : Errno.EBADF;
}

export function sys_getdents(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, DirentFormat.Bsd, buffer, length, used);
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
  const error = vn_readdir(proc, file, DirentFormat.Bsd, start, buffer, length, used);
  return error ? error : copyout64(start, base);
}

export function sys_getdirentry(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, DirentFormat.NameOnly, buffer, length, used);
}

export function sys_dirread(proc: Process, fd: i32, buffer: usize, length: u32, used: usize): Errno {
  return readEntries(proc, fd, DirentFormat.WithStat, buffer, length, used);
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
