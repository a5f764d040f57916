/** WASI's calls on descriptors themselves: flags, preopens, renumbering, and the sockets there are none of. */
import { Errno } from "../../abi/errno";
import { O_APPEND, O_DSYNC, O_NONBLOCK, O_RSYNC, O_SYNC } from "../../abi/fcntl";
import { FdFlag, FdstatField, PREOPEN_DIRECTORY, PrestatField, Right } from "../../abi/wasi";
import { toWasiFileType } from "../../vfs/dirent";
import { addressOf } from "../base/bytes";
import { copyout } from "../base/io/usermem";
import { blankRecord } from "../base/stack";
import { STATUS_FLAGS } from "../file/file";
import { Process } from "../process/process";
import { baseRights, inheritingRights, requireRights } from "./rights";

/** The O_* flag for each bit of WASI's fdflags, lowest first. */
const NATIVE_FLAGS: StaticArray<i32> = [O_APPEND, O_DSYNC, O_NONBLOCK, O_RSYNC, O_SYNC];

export function fromFdFlags(fdFlags: i32): i32 {
  let flags = 0;
  for (let bit = 0; fdFlags >> bit; bit++) if (fdFlags & (1 << bit)) flags |= NATIVE_FLAGS[bit];
  return flags;
}

function toFdFlags(flags: i32): i32 {
  let fdFlags = 0;
  for (let bit = 0; bit < NATIVE_FLAGS.length; bit++) if (flags & NATIVE_FLAGS[bit]) fdFlags |= 1 << bit;
  return fdFlags;
}

export function sys_fd_close(proc: Process, fd: i32): Errno {
  return proc.descriptors.close(fd);
}

export function sys_fd_renumber(proc: Process, from: i32, to: i32): Errno {
  const source = proc.descriptors.slot(from);
  if (!source || !proc.descriptors.slot(to)) return Errno.EBADF;
  if (from == to) return Errno.OK;
  proc.descriptors.clone(source, to);
  return proc.descriptors.close(from);
}

export function sys_fd_fdstat_get(proc: Process, fd: i32, fdstat: usize): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  const record = blankRecord(FdstatField.SIZEOF);
  store<u8>(record + FdstatField.FileType, toWasiFileType(slot.file!.type));
  store<u16>(record + FdstatField.Flags, toFdFlags(slot.file!.flags));
  store<u64>(record + FdstatField.RightsBase, baseRights(slot));
  store<u64>(record + FdstatField.RightsInheriting, inheritingRights(slot));
  return copyout(record, fdstat, FdstatField.SIZEOF);
}

export function sys_fd_fdstat_set_flags(proc: Process, fd: i32, fdFlags: i32): Errno {
  const error = requireRights(proc, fd, Right.FdFdstatSetFlags);
  if (error) return error;
  if (fdFlags & ~FdFlag.All) return Errno.EINVAL;
  const file = proc.descriptors.file(fd)!;
  file.flags = (file.flags & ~STATUS_FLAGS) | fromFdFlags(fdFlags);
  return Errno.OK;
}

/** A tag that no libc knows, and that each passes over. */
const PREOPEN_OTHER = 1;

/**
 * A program finds its preopens by counting up from 3 until it gets EBADF. A descriptor that it has
 * inherited may lie among them, and must not end the count.
 */
export function sys_fd_prestat_get(proc: Process, fd: i32, prestat: usize): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  const name = slot.preopenName;
  if (!name && !liesAmongPreopens(proc, fd)) return Errno.EBADF;
  const record = blankRecord(PrestatField.SIZEOF);
  store<u8>(record + PrestatField.Tag, name ? PREOPEN_DIRECTORY : PREOPEN_OTHER);
  store<u32>(record + PrestatField.NameLength, name ? name.length : 0);
  return copyout(record, prestat, PrestatField.SIZEOF);
}

const FIRST_PREOPEN = 3;

function liesAmongPreopens(proc: Process, fd: i32): bool {
  for (let slot = proc.descriptors.slot(fd), next = fd + 1; slot; slot = proc.descriptors.slot(next++)) {
    if (slot.preopenName) return fd >= FIRST_PREOPEN;
  }
  return false;
}

export function sys_fd_prestat_dir_name(proc: Process, fd: i32, buffer: usize, size: u32): Errno {
  const slot = proc.descriptors.slot(fd);
  const name = slot ? slot.preopenName : null;
  if (!name) return Errno.EBADF;
  return size < u32(name.length) ? Errno.ENAMETOOLONG : copyout(addressOf(name), buffer, name.length);
}

function notASocket(proc: Process, fd: i32): Errno {
  return proc.descriptors.file(fd) ? Errno.ENOTSOCK : Errno.EBADF;
}

export function sys_sock_accept(proc: Process, fd: i32, _flags: i32, _accepted: usize): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_recv(
  proc: Process,
  fd: i32,
  _iovecs: usize,
  _count: u32,
  _flags: i32,
  _moved: usize,
  _outFlags: usize,
): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_send(
  proc: Process,
  fd: i32,
  _iovecs: usize,
  _count: u32,
  _flags: i32,
  _moved: usize,
): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_shutdown(proc: Process, fd: i32, _how: i32): Errno {
  return notASocket(proc, fd);
}
