/** Redirections. The shell makes them in itself, even for a program, and keeps a stack of what to put back. */
import { Errno } from "../../../../abi/errno";
import {
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  STDERR_FILENO,
  STDOUT_FILENO,
} from "../../../../abi/fcntl";
import { errno, fail, FAILED } from "../../../lib/libc/crt/errno";
import { _exit, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import {
  CHUNK_SIZE,
  close,
  dup2,
  moveDescriptor,
  open,
  pipe,
  writeString,
} from "../../../lib/libc/sys/files";
import { stat } from "../../../lib/libc/sys/stat";
import { PrivateDescriptor, privateDescriptorAt, vacate } from "../descriptors";
import { expandString } from "../expand/word";
import { isOn, Option } from "../options";
import { report, shell, withCause } from "../state";
import { Redirect, Redirection } from "../syntax/tree";
import { forkInto } from "./processes";
import { runPendingTraps } from "./traps";

class Saved {
  constructor(
    readonly fd: i32,
    /** Null if `fd` was closed. */
    readonly copy: PrivateDescriptor | null,
    /** The pipe of a process substitution, which not even `exec` keeps. */
    readonly isSubstitution: bool = false,
  ) {}
}

const saved = new Array<Saved>();

export function redirectionMark(): i32 {
  return saved.length;
}

export function undoRedirections(mark: i32): void {
  while (saved.length > mark) {
    const entry = saved.pop();
    const copy = entry.copy;
    vacate(entry.fd);
    if (copy) dup2(copy.fd, entry.fd);
    else close(entry.fd);
    if (copy) copy.release();
  }
}

/** Makes the redirections since `mark` permanent. */
export function keepRedirections(mark: i32): void {
  while (saved.length > mark) {
    const entry = saved.pop();
    if (entry.copy) entry.copy!.release();
    if (entry.isSubstitution) close(entry.fd);
  }
}

/** For a subshell, which will undo none of its parent's. */
export function forgetRedirections(): void {
  saved.length = 0;
}

/** Has `fd` closed when the current command ends. */
export function closeAfterCommand(fd: i32): void {
  saved.push(new Saved(fd, null, true));
}

/** A descriptor for what `fd` was at `mark`, or FAILED. */
export function descriptorBefore(fd: i32, mark: i32): i32 {
  for (let i = mark; i < saved.length; i++) {
    if (saved[i].fd == fd) return saved[i].copy ? saved[i].copy!.fd : FAILED;
  }
  return fd;
}

/** Stops at the first that fails, having reported it. Either way, the caller undoes them. */
export function redirect(redirections: Redirection[]): bool {
  for (let i = 0; i < redirections.length; i++) {
    const redirection = redirections[i];
    const target = expandString(redirection.target);
    if (shell.unwinding || !save(redirection.fd) || !apply(redirection.how, redirection.fd, target))
      return false;
  }
  return true;
}

function refuse(what: string): bool {
  if (!shell.unwinding) report(withCause(what));
  return false;
}

function save(fd: i32): bool {
  if (!vacate(fd)) return refuse(fd.toString());
  const copy = PrivateDescriptor.copyOf(fd);
  if (!copy && errno != Errno.EBADF) return refuse(fd.toString());
  saved.push(new Saved(fd, copy));
  return true;
}

function apply(how: Redirect, fd: i32, target: string): bool {
  if (how == Redirect.CopyInput || how == Redirect.CopyOutput) return duplicate(how, fd, target);
  const isDocument = how == Redirect.HereDocument || how == Redirect.HereString;
  const opened = isDocument
    ? openDocument(how == Redirect.HereString ? target + "\n" : target)
    : openFile(how, target);
  if (opened != FAILED) return moveDescriptor(opened, fd) || refuse(fd.toString());
  return refuse(
    isDocument ? "here-document" : `cannot ${how == Redirect.Read ? "open" : "create"} ${target}`,
  );
}

function duplicate(how: Redirect, fd: i32, target: string): bool {
  if (target == "-") {
    close(fd);
    return true;
  }
  // "5>&4-" moves 4 to 5.
  const moves = target.endsWith("-");
  const from = countValue(moves ? target.slice(0, -1) : target);
  if (from == NOT_DECIMAL && how == Redirect.CopyOutput && fd == STDOUT_FILENO && !moves) {
    return apply(Redirect.Write, fd, target) && save(STDERR_FILENO) && duplicate(how, STDERR_FILENO, "1");
  }
  fail(Errno.EBADF);
  if (privateDescriptorAt(from) || dup2(from, fd) == FAILED) return refuse(target);
  return !moves || from == fd || (save(from) && duplicate(how, from, "-"));
}

function openFlags(how: Redirect, path: string): i32 {
  if (how == Redirect.Read) return O_RDONLY;
  if (how == Redirect.ReadWrite) return O_RDWR | O_CREAT;
  if (how == Redirect.Append) return O_WRONLY | O_CREAT | O_APPEND;
  if (how == Redirect.Clobber || !isOn(Option.NoClobber)) return O_WRONLY | O_CREAT | O_TRUNC;
  const existing = stat(path);
  return existing && !existing.isRegular ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL;
}

/** Opening a FIFO waits, and so can be interrupted. */
function openFile(how: Redirect, path: string): i32 {
  while (!shell.unwinding) {
    const fd = open(path, openFlags(how, path));
    if (fd != FAILED || errno != Errno.EINTR) return fd;
    runPendingTraps();
  }
  return FAILED;
}

/** A descriptor that reads `text`. It is a pipe, so no file system is needed; a child feeds it what does not fit. */
function openDocument(text: string): i32 {
  const ends = pipe();
  if (!ends) return FAILED;
  if (text.length <= CHUNK_SIZE) {
    writeString(ends.writer, text);
  } else if (forkInto(null)) {
    close(ends.reader);
    writeString(ends.writer, text);
    _exit(EXIT_SUCCESS);
  }
  close(ends.writer);
  if (!shell.unwinding) return ends.reader;
  close(ends.reader);
  return FAILED;
}
