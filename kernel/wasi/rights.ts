/**
 * WASI's rights. A descriptor starts with every right that makes sense for its file and access mode,
 * and only those that the program then gives up are enforced: programs ask for rights too loosely
 * for anything stricter to run them.
 */
import { Errno } from "../../abi/errno";
import { FileType } from "../../abi/stat";
import { Right } from "../../abi/wasi";
import { Descriptor } from "../file/descriptors";
import { OpenFile } from "../file/file";
import { Process } from "../process/process";

const COMMON_RIGHTS =
  Right.FdDatasync |
  Right.FdFdstatSetFlags |
  Right.FdSync |
  Right.FdAdvise |
  Right.FdFilestatGet |
  Right.FdFilestatSetTimes |
  Right.PollFdReadwrite;
const SEEK_RIGHTS = Right.FdSeek | Right.FdTell;
const WRITE_RIGHTS = Right.FdWrite | Right.FdAllocate | Right.FdFilestatSetSize;
const DIRECTORY_RIGHTS = Right.All & ~(Right.FdRead | SEEK_RIGHTS | WRITE_RIGHTS);

export function baseRights(slot: Descriptor): i32 {
  return naturalRights(slot.file!) & ~slot.droppedRights;
}

export function inheritingRights(slot: Descriptor): i32 {
  return slot.file!.type == FileType.Directory ? Right.All & ~slot.droppedInheriting : 0;
}

/** wasi-libc's isatty() means a character device without the rights to seek. */
function naturalRights(file: OpenFile): i32 {
  if (file.type == FileType.Directory) return DIRECTORY_RIGHTS;
  let rights: i32 = COMMON_RIGHTS;
  if (file.readable) rights |= Right.FdRead;
  if (file.writable) rights |= WRITE_RIGHTS;
  return file.checkSeek(0) ? rights : rights | SEEK_RIGHTS;
}

/** Errors: EBADF, or ENOTCAPABLE if any of `rights` has been given up. */
export function requireRights(proc: Process, fd: i32, rights: i32): Errno {
  const slot = proc.descriptors.use(fd);
  if (!slot) return Errno.EBADF;
  return slot.droppedRights & rights ? Errno.ENOTCAPABLE : Errno.OK;
}

export function sys_fd_fdstat_set_rights(proc: Process, fd: i32, base: i64, inheriting: i64): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  if (base & ~i64(baseRights(slot)) || inheriting & ~i64(inheritingRights(slot))) return Errno.ENOTCAPABLE;
  slot.droppedRights |= baseRights(slot) & ~i32(base);
  slot.droppedInheriting |= inheritingRights(slot) & ~i32(inheriting);
  return Errno.OK;
}
