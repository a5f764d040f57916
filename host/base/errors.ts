/** The errors that kwasi throws. */
import { Errno, strerror } from "../../abi/errno.js";
import { backtrace } from "./backtrace.js";

/** A system call failed. It has the properties of Node's file-system errors. */
export class SystemError extends Error {
  override name = "SystemError";
  /** The errno's name, such as "ENOENT". */
  readonly code: string;

  constructor(
    /** In WASI's numbering. */
    readonly errno: Errno,
    readonly syscall: string,
    readonly path?: string,
    readonly dest?: string,
  ) {
    const operands = [path, dest]
      .filter((operand) => operand !== undefined)
      .map((operand) => ` '${operand}'`);
    super(`${Errno[errno]}: ${strerror(errno)}, ${syscall}${operands.join(" ->")}`);
    this.code = Errno[errno];
  }
}

export function hasErrno(error: unknown, ...errnos: Errno[]): error is SystemError {
  return error instanceof SystemError && errnos.includes(error.errno);
}

/** A module cannot be run. The message is one line, and names the cause. */
export class LoadError extends Error {
  override name = "LoadError";
}

/** An image in the browser's storage cannot be had. Nothing that was stored has been harmed. */
export class StorageError extends Error {
  override name = "StorageError";

  constructor(
    readonly code: "in-use" | "not-in-worker" | "quota" | "unsupported",
    message: string,
  ) {
    super(message);
  }
}

/** The first line of whatever was thrown. */
export function messageOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error).split("\n")[0];
  } catch {
    return "something was thrown that has no message";
  }
}

/** What to tell the user about something that a program has thrown: its cause, and then any backtrace. */
export function describeTrap(error: unknown): string {
  if (!(error instanceof Error)) return "uncaught WebAssembly exception";
  const cause = /call stack|recursion/i.test(error.message) ? "stack overflow" : messageOf(error);
  return [cause, ...backtrace(error)].join("\n");
}

export const EXIT_TIMEOUT = 124;
export const EXIT_OWN_FAILURE = 125;
export const EXIT_CANNOT_RUN = 126;
export const EXIT_NOT_FOUND = 127;
export const EXIT_SIGNAL_BASE = 128;
