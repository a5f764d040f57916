/** WASI's calls on descriptors themselves: flags, rights and renumbering. */
import { Errno } from "../../abi/errno";
import { O_APPEND, O_DSYNC, O_NONBLOCK, O_RSYNC, O_SYNC } from "../../abi/fcntl";
import { FdFlag, FdstatField, Right } from "../../abi/wasi";
import { copyout } from "../base/io/usermem";
import { blankRecord } from "../base/stack";
import { STATUS_FLAGS } from "../file/file";
import { Process } from "../process/process";
import { annotationOf } from "./annotation";
import { toWasiFileType } from "./dirent";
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
  const cannotSeek = slot.file!.checkSeek(0);
  if (cannotSeek == Errno.WouldSleep) return cannotSeek;
  const record = blankRecord(FdstatField.SIZEOF);
  store<u8>(record + FdstatField.FileType, toWasiFileType(slot.file!.type));
  store<u16>(record + FdstatField.Flags, toFdFlags(slot.file!.flags));
  store<u64>(record + FdstatField.RightsBase, baseRights(slot, !cannotSeek));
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

export function sys_fd_fdstat_set_rights(proc: Process, fd: i32, base: i64, inheriting: i64): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  const cannotSeek = slot.file!.checkSeek(0);
  if (cannotSeek == Errno.WouldSleep) return cannotSeek;
  const held = baseRights(slot, !cannotSeek);
  if (base & ~i64(held) || inheriting & ~i64(inheritingRights(slot))) return Errno.ENOTCAPABLE;
  slot.annotation = annotationOf(slot).without(held & ~i32(base), inheritingRights(slot) & ~i32(inheriting));
  return Errno.OK;
}
