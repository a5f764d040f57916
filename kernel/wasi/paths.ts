/** WASI's calls on paths and attributes. WASI has no modes, so new files get the usual ones. */
import { Errno } from "../../abi/errno";
import {
  AT_REMOVEDIR,
  AT_SYMLINK_FOLLOW,
  AT_SYMLINK_NOFOLLOW,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
} from "../../abi/fcntl";
import { ACCESSPERMS, DEFFILEMODE } from "../../abi/stat";
import { FdFlag, FilestatField, LOOKUP_SYMLINK_FOLLOW, OpenFlag, Right } from "../../abi/wasi";
import { Vattr } from "../../vfs/vattr";
import { copyout } from "../base/io/usermem";
import { blankRecord, local } from "../base/stack";
import { Process } from "../process/process";
import { statDescriptor, statPath, sys_futimens, sys_utimensat } from "../syscalls/fs/attributes";
import {
  sys_linkat,
  sys_mkdirat,
  sys_readlinkat,
  sys_renameat,
  sys_symlinkat,
  sys_unlinkat,
} from "../syscalls/fs/names";
import { sys_openat } from "../syscalls/fs/open";
import { annotationOf, WasiAnnotation } from "./annotation";
import { fromFdFlags } from "./descriptors";
import { toWasiFileType } from "./dirent";
import { refuseGuess, requireRights } from "./rights";
import { Start } from "./start";

export function sys_path_open(
  proc: Process,
  dirfd: i32,
  lookup: i32,
  path: usize,
  length: u32,
  openFlags: i32,
  base: i64,
  _inheriting: i64,
  fdFlags: i32,
  opened: usize,
): Errno {
  let rights: i32 = Right.PathOpen;
  if (openFlags & OpenFlag.Creat) rights |= Right.PathCreateFile;
  if (openFlags & OpenFlag.Trunc) rights |= Right.PathFilestatSetSize;
  const start = local<Start>();
  let error = start.find(proc, dirfd, path, length, rights);
  if (error) return error;
  if (openFlags & ~OpenFlag.All || fdFlags & ~FdFlag.All) return Errno.EINVAL;

  const dropped = annotationOf(proc.descriptors.use(dirfd)!).droppedInheriting;
  if (i32(base) & dropped & (Right.FdRead | Right.FdWrite)) return Errno.ENOTCAPABLE;
  if (start.isGuess && i32(base) & Right.FdWrite) return refuseGuess(proc);
  const flags = accessMode(i32(base)) | fromOpenFlags(openFlags, lookup) | fromFdFlags(fdFlags);
  const fd = proc.descriptors.lowestFree();
  error = sys_openat(proc, start.dirfd, path, length, flags, DEFFILEMODE, opened);
  if (!error && (dropped || start.isGuess))
    proc.descriptors.slot(fd)!.annotation = new WasiAnnotation(dropped, dropped, start.isGuess);
  return error;
}

/** The rights that a program asks for are how it says whether it will read or write. */
function accessMode(rights: i32): i32 {
  if (!(rights & Right.FdWrite)) return O_RDONLY;
  return rights & Right.FdRead ? O_RDWR : O_WRONLY;
}

function fromOpenFlags(openFlags: i32, lookup: i32): i32 {
  let flags = lookup & LOOKUP_SYMLINK_FOLLOW ? 0 : O_NOFOLLOW;
  if (openFlags & OpenFlag.Creat) flags |= O_CREAT;
  if (openFlags & OpenFlag.Directory) flags |= O_DIRECTORY;
  if (openFlags & OpenFlag.Excl) flags |= O_EXCL;
  if (openFlags & OpenFlag.Trunc) flags |= O_TRUNC;
  return flags;
}

function atFlags(lookup: i32): i32 {
  return lookup & LOOKUP_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW;
}

function copyoutFilestat(vattr: Vattr, user: usize): Errno {
  const record = blankRecord(FilestatField.SIZEOF);
  store<u64>(record + FilestatField.Dev, vattr.fsid);
  store<u64>(record + FilestatField.Ino, vattr.fileid);
  store<u8>(record + FilestatField.FileType, toWasiFileType(vattr.type));
  store<u64>(record + FilestatField.Nlink, vattr.nlink);
  store<u64>(record + FilestatField.Size, vattr.size);
  // WASI's times are unsigned.
  store<u64>(record + FilestatField.Atime, max(0, vattr.atime));
  store<u64>(record + FilestatField.Mtime, max(0, vattr.mtime));
  store<u64>(record + FilestatField.Ctime, vattr.ctime);
  return copyout(record, user, FilestatField.SIZEOF);
}

export function sys_fd_filestat_get(proc: Process, fd: i32, filestat: usize): Errno {
  const vattr = local<Vattr>();
  return (
    requireRights(proc, fd, Right.FdFilestatGet) ||
    statDescriptor(proc, fd, vattr) ||
    copyoutFilestat(vattr, filestat)
  );
}

export function sys_path_filestat_get(
  proc: Process,
  fd: i32,
  lookup: i32,
  path: usize,
  length: u32,
  filestat: usize,
): Errno {
  const vattr = local<Vattr>();
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathFilestatGet) ||
    statPath(proc, start.dirfd, path, length, atFlags(lookup), vattr) ||
    copyoutFilestat(vattr, filestat)
  );
}

export function sys_fd_filestat_set_times(proc: Process, fd: i32, atime: i64, mtime: i64, which: i32): Errno {
  return requireRights(proc, fd, Right.FdFilestatSetTimes) || sys_futimens(proc, fd, atime, mtime, which);
}

export function sys_path_filestat_set_times(
  proc: Process,
  fd: i32,
  lookup: i32,
  path: usize,
  length: u32,
  atime: i64,
  mtime: i64,
  which: i32,
): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathFilestatSetTimes) ||
    sys_utimensat(proc, start.dirfd, path, length, atime, mtime, which, atFlags(lookup))
  );
}

export function sys_path_create_directory(proc: Process, fd: i32, path: usize, length: u32): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathCreateDirectory) ||
    sys_mkdirat(proc, start.dirfd, path, length, ACCESSPERMS)
  );
}

export function sys_path_remove_directory(proc: Process, fd: i32, path: usize, length: u32): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathRemoveDirectory) ||
    sys_unlinkat(proc, start.dirfd, path, length, AT_REMOVEDIR)
  );
}

export function sys_path_unlink_file(proc: Process, fd: i32, path: usize, length: u32): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathUnlinkFile) ||
    sys_unlinkat(proc, start.dirfd, path, length, 0)
  );
}

export function sys_path_symlink(
  proc: Process,
  target: usize,
  targetLength: u32,
  fd: i32,
  path: usize,
  length: u32,
): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathSymlink) ||
    sys_symlinkat(proc, target, targetLength, start.dirfd, path, length)
  );
}

export function sys_path_readlink(
  proc: Process,
  fd: i32,
  path: usize,
  length: u32,
  buffer: usize,
  size: u32,
  used: usize,
): Errno {
  const start = local<Start>();
  return (
    start.find(proc, fd, path, length, Right.PathReadlink) ||
    sys_readlinkat(proc, start.dirfd, path, length, buffer, size, used)
  );
}

export function sys_path_link(
  proc: Process,
  fromFd: i32,
  lookup: i32,
  from: usize,
  fromLength: u32,
  toFd: i32,
  to: usize,
  toLength: u32,
): Errno {
  const source = local<Start>();
  const target = local<Start>();
  const flags = lookup & LOOKUP_SYMLINK_FOLLOW ? AT_SYMLINK_FOLLOW : 0;
  return (
    source.find(proc, fromFd, from, fromLength, Right.PathLinkSource) ||
    target.find(proc, toFd, to, toLength, Right.PathLinkTarget) ||
    sys_linkat(proc, source.dirfd, from, fromLength, target.dirfd, to, toLength, flags)
  );
}

export function sys_path_rename(
  proc: Process,
  fromFd: i32,
  from: usize,
  fromLength: u32,
  toFd: i32,
  to: usize,
  toLength: u32,
): Errno {
  const source = local<Start>();
  const target = local<Start>();
  return (
    source.find(proc, fromFd, from, fromLength, Right.PathRenameSource) ||
    target.find(proc, toFd, to, toLength, Right.PathRenameTarget) ||
    sys_renameat(proc, source.dirfd, from, fromLength, target.dirfd, to, toLength)
  );
}
