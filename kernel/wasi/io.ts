/** WASI's calls on the contents of a file. Each checks a right, and then is a native call. */
import { Errno } from "../../abi/errno";
import { SEEK_CUR } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { ADVICE_MAX, Right } from "../../abi/wasi";
import { Direction, Uio } from "../base/io/uio";
import { copyout32 } from "../base/io/usermem";
import { curthread } from "../base/sched/thread";
import { vn_readdir } from "../file/readdir";
import { Process } from "../process/process";
import { preadv, pwritev, sys_fsync, sys_ftruncate, sys_lseek, sys_readv, sys_writev } from "../syscalls/io";
import { WasiFormat } from "./dirent";
import { requireRights } from "./rights";

export function sys_fd_read(proc: Process, fd: i32, iovecs: usize, count: u32, moved: usize): Errno {
  return requireRights(proc, fd, Right.FdRead) || sys_readv(proc, fd, iovecs, count, moved);
}

export function sys_fd_pread(
  proc: Process,
  fd: i32,
  iovecs: usize,
  count: u32,
  offset: i64,
  moved: usize,
): Errno {
  return (
    requireRights(proc, fd, Right.FdRead | Right.FdSeek) || preadv(proc, fd, iovecs, count, offset, moved)
  );
}

export function sys_fd_write(proc: Process, fd: i32, iovecs: usize, count: u32, moved: usize): Errno {
  return requireRights(proc, fd, Right.FdWrite) || sys_writev(proc, fd, iovecs, count, moved);
}

export function sys_fd_pwrite(
  proc: Process,
  fd: i32,
  iovecs: usize,
  count: u32,
  offset: i64,
  moved: usize,
): Errno {
  return (
    requireRights(proc, fd, Right.FdWrite | Right.FdSeek) || pwritev(proc, fd, iovecs, count, offset, moved)
  );
}

export function sys_fd_readdir(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  cookie: i64,
  used: usize,
): Errno {
  const uio = Uio.at(cookie);
  const error =
    requireRights(proc, fd, Right.FdReaddir) ||
    uio.setUserBuffer(Direction.Read, buffer, length) ||
    vn_readdir(curthread, proc.descriptors.useFile(fd)!, new WasiFormat(), uio, 0);
  return error || copyout32(uio.moved, used);
}

/** A WASI directory has cookies in place of an offset, so the calls on offsets refuse one. */
function requireFile(proc: Process, fd: i32, rights: i32): Errno {
  const error = requireRights(proc, fd, rights);
  return error || (proc.descriptors.useFile(fd)!.type == FileType.Directory ? Errno.EISDIR : Errno.OK);
}

export function sys_fd_seek(proc: Process, fd: i32, offset: i64, whence: i32, position: usize): Errno {
  const right = offset == 0 && whence == SEEK_CUR ? Right.FdTell : Right.FdSeek;
  return requireFile(proc, fd, right) || sys_lseek(proc, fd, offset, whence, position);
}

export function sys_fd_tell(proc: Process, fd: i32, position: usize): Errno {
  return sys_fd_seek(proc, fd, 0, SEEK_CUR, position);
}

export function sys_fd_sync(proc: Process, fd: i32): Errno {
  return requireRights(proc, fd, Right.FdSync) || sys_fsync(proc, fd);
}

export function sys_fd_datasync(proc: Process, fd: i32): Errno {
  return requireRights(proc, fd, Right.FdDatasync) || sys_fsync(proc, fd);
}

export function sys_fd_filestat_set_size(proc: Process, fd: i32, size: i64): Errno {
  return requireRights(proc, fd, Right.FdFilestatSetSize) || sys_ftruncate(proc, fd, size);
}

export function sys_fd_advise(proc: Process, fd: i32, offset: i64, length: i64, advice: i32): Errno {
  const error = requireRights(proc, fd, Right.FdAdvise);
  if (error) return error;
  return length < 0 || u32(advice) > u32(ADVICE_MAX)
    ? Errno.EINVAL
    : proc.descriptors.useFile(fd)!.checkSeek(offset);
}

export function sys_fd_allocate(proc: Process, fd: i32, offset: i64, length: i64): Errno {
  let error = requireFile(proc, fd, Right.FdAllocate);
  if (error) return error;
  const file = proc.descriptors.useFile(fd)!;
  if (!file.writable) return Errno.EBADF;
  if (offset < 0 || length <= 0) return Errno.EINVAL;
  if (file.type != FileType.Regular) return file.type == FileType.Fifo ? Errno.ESPIPE : Errno.ENODEV;
  const end = offset + length;
  if (end < 0) return Errno.EFBIG;
  error = file.refresh();
  return error || end <= file.vnode!.size ? error : sys_ftruncate(proc, fd, end);
}
