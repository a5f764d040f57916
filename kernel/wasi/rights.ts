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
import { annotationOf } from "./annotation";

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

export function baseRights(slot: Descriptor, canSeek: bool): i32 {
  return naturalRights(slot.file!, canSeek) & ~annotationOf(slot).droppedRights;
}

export function inheritingRights(slot: Descriptor): i32 {
  return slot.file!.type == FileType.Directory ? Right.All & ~annotationOf(slot).droppedInheriting : 0;
}

/** wasi-libc's isatty() means a character device without the rights to seek. */
function naturalRights(file: OpenFile, canSeek: bool): i32 {
  if (file.type == FileType.Directory) return DIRECTORY_RIGHTS;
  let rights: i32 = COMMON_RIGHTS;
  if (file.readable) rights |= Right.FdRead;
  if (file.writable) rights |= WRITE_RIGHTS;
  return canSeek ? rights | SEEK_RIGHTS : rights;
}

/** Errors: EBADF, or ENOTCAPABLE if any of `rights` has been given up. */
export function requireRights(proc: Process, fd: i32, rights: i32): Errno {
  const slot = proc.descriptors.use(fd);
  if (!slot) return Errno.EBADF;
  return annotationOf(slot).droppedRights & rights ? Errno.ENOTCAPABLE : Errno.OK;
}
