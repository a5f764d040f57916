/** System calls that move data, or the offset that it moves at. */
import { Errno } from "../../abi/errno";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { changeAttributes } from "../../vfs/permissions";
import { Vattr } from "../../vfs/vattr";
import { VOP_FSYNC } from "../../vfs/vop";
import { Direction, Uio } from "../base/io/uio";
import { copyout32, copyout64 } from "../base/io/usermem";
import { curthread } from "../base/sched/thread";
import { FOF_UPDATE_OFFSET, OpenFile } from "../file/file";
import { dofileread, dofilereadv, dofilewrite, dofilewritev } from "../file/io";
import { Process } from "../process/process";

export function sys_read(proc: Process, fd: i32, buffer: usize, length: u32, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(0);
  const error =
    uio.setUserBuffer(Direction.Read, buffer, length) ||
    dofileread(curthread, fd, file, uio, FOF_UPDATE_OFFSET);
  return error || copyout32(uio.moved, moved);
}

export function sys_pread(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  offset: i64,
  moved: usize,
): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(offset);
  const error = uio.setUserBuffer(Direction.Read, buffer, length) || dofileread(curthread, fd, file, uio, 0);
  return error || copyout32(uio.moved, moved);
}

export function sys_readv(proc: Process, fd: i32, iovecs: usize, count: u32, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(0);
  const error = dofilereadv(curthread, fd, file, uio, iovecs, count, FOF_UPDATE_OFFSET);
  return error || copyout32(uio.moved, moved);
}

/** Only WASI has this call. */
export function preadv(proc: Process, fd: i32, iovecs: usize, count: u32, offset: i64, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(offset);
  const error = dofilereadv(curthread, fd, file, uio, iovecs, count, 0);
  return error || copyout32(uio.moved, moved);
}

export function sys_write(proc: Process, fd: i32, buffer: usize, length: u32, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(0);
  const error =
    uio.setUserBuffer(Direction.Write, buffer, length) ||
    dofilewrite(curthread, fd, file, uio, FOF_UPDATE_OFFSET);
  return error || copyout32(uio.moved, moved);
}

export function sys_pwrite(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  offset: i64,
  moved: usize,
): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(offset);
  const error =
    uio.setUserBuffer(Direction.Write, buffer, length) || dofilewrite(curthread, fd, file, uio, 0);
  return error || copyout32(uio.moved, moved);
}

export function sys_writev(proc: Process, fd: i32, iovecs: usize, count: u32, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(0);
  const error = dofilewritev(curthread, fd, file, uio, iovecs, count, FOF_UPDATE_OFFSET);
  return error || copyout32(uio.moved, moved);
}

/** Only WASI has this call. */
export function pwritev(proc: Process, fd: i32, iovecs: usize, count: u32, offset: i64, moved: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const uio = Uio.at(offset);
  const error = dofilewritev(curthread, fd, file, uio, iovecs, count, 0);
  return error || copyout32(uio.moved, moved);
}

export const BAD_OFFSET: i64 = -1;

/** The place that `offset` and `whence` mean in `file`: negative if there is none, or it overflows. SEEK_END needs `refresh` first. */
export function resolveOffset(file: OpenFile, offset: i64, whence: i32): i64 {
  if (whence == SEEK_SET) return offset;
  if (whence == SEEK_CUR) return file.offset + offset;
  const vp = file.vnode;
  return whence == SEEK_END && vp ? vp.size + offset : BAD_OFFSET;
}

export function sys_lseek(proc: Process, fd: i32, offset: i64, whence: i32, position: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  let error = whence == SEEK_END ? file.refresh() : Errno.OK;
  if (error) return error;
  const target = resolveOffset(file, offset, whence);
  error = file.checkSeek(target);
  if (error) return error;
  file.offset = target;
  return copyout64(target, position);
}

export function sys_ftruncate(proc: Process, fd: i32, size: i64): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  if (size < 0 || file.type != FileType.Regular || !file.writable) return Errno.EINVAL;
  const vattr = Vattr.blank();
  vattr.size = size;
  return changeAttributes(file.vnode!, vattr, proc.cred);
}

export function sys_fsync(proc: Process, fd: i32): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  return vp ? VOP_FSYNC(vp) : Errno.EINVAL;
}

export function sys_ioctl(proc: Process, fd: i32, request: i32, argument: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  return file ? file.ioctl(request, argument) : Errno.EBADF;
}
