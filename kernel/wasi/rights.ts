/**
 * WASI's rights. A descriptor starts with every right that makes sense for its file and access mode,
 * and only those that the program then gives up are enforced: programs ask for rights too loosely
 * for anything stricter to run them.
 */
import { Errno } from "../../abi/errno";
import { STDERR_FILENO } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { Right } from "../../abi/wasi";
import { addressOf, textToBytes } from "../base/bytes";
import { Direction, Uio } from "../base/io/uio";
import { curthread } from "../base/sched/thread";
import { Descriptor } from "../file/descriptors";
import { FOF_UPDATE_OFFSET, OpenFile } from "../file/file";
import { dofilewrite } from "../file/io";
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
export const CHANGING_RIGHTS =
  WRITE_RIGHTS |
  Right.FdFilestatSetTimes |
  Right.PathCreateDirectory |
  Right.PathCreateFile |
  Right.PathLinkSource |
  Right.PathLinkTarget |
  Right.PathRenameSource |
  Right.PathRenameTarget |
  Right.PathFilestatSetSize |
  Right.PathFilestatSetTimes |
  Right.PathSymlink |
  Right.PathRemoveDirectory |
  Right.PathUnlinkFile;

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

/** Errors: EBADF; ENOTCAPABLE if any of `rights` has been given up, or would change a file that is a guess. */
export function requireRights(proc: Process, fd: i32, rights: i32): Errno {
  const slot = proc.descriptors.use(fd);
  if (!slot) return Errno.EBADF;
  const annotation = annotationOf(slot);
  if (annotation.droppedRights & rights) return Errno.ENOTCAPABLE;
  return annotation.isGuess && rights & CHANGING_RIGHTS ? refuseGuess(proc) : Errno.OK;
}

const GUESS_REFUSED = textToBytes(
  "kwasi: cannot tell whether this program's path starts at / or at its working directory. " +
    "Run it from / with absolute paths, or give it preopens (--dir).\n",
);

/** No errno could say what to do about it, so this also writes to the program's standard error. */
export function refuseGuess(proc: Process): Errno {
  const file = proc.descriptors.useFile(STDERR_FILENO);
  if (!file) return Errno.ENOTCAPABLE;
  const uio = Uio.kernel(Direction.Write, addressOf(GUESS_REFUSED), GUESS_REFUSED.length);
  const error = dofilewrite(curthread, STDERR_FILENO, file, uio, FOF_UPDATE_OFFSET);
  return error == Errno.WouldSleep ? error : Errno.ENOTCAPABLE;
}
