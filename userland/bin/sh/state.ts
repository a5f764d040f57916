/**
 * What the running shell knows about itself.
 *
 * There are no exceptions to throw, so `break`, `return` and errors set `unwinding`. Whatever is in
 * progress then tidies up and returns, until the construct that the jump was meant for clears it.
 */
import { strerror } from "../../../abi/errno";
import { errno } from "../../lib/libc/crt/errno";
import { tell } from "../../lib/libc/stdio/err";

export enum Unwinding {
  None,
  Break,
  Continue,
  Return,
  /** Ends a script, or goes back to the prompt. `command` stops it. */
  Error,
  /** Ctrl-C in an interactive shell. Only the prompt stops it. */
  Interrupt,
}

/** The status after a syntax error, and after any other error of the shell's own. */
export const EXIT_ERROR = 2;

export class Shell {
  /** $? */
  status: i32 = 0;
  /** $0 */
  name: string = "sh";
  /** $1 and on. */
  positional: string[] = [];
  /** $$ */
  pid: i32 = 0;
  /** $!, or 0. */
  lastBackgroundPid: i32 = 0;
  /** Where the running command was written. */
  file: string = "sh";
  line: i32 = 0;

  /** Whether it stands in for bash: by that name, or for a script whose #! line asks for it. */
  isBash: bool = false;
  isSubshell: bool = false;
  unwinding: Unwinding = Unwinding.None;
  /** How many loops a `break` or `continue` has yet to leave. */
  loopsToLeave: i32 = 0;
  /** How much of MAX_DEPTH is in use. */
  depth: i32 = 0;
  /** The loops that are running in the current function. */
  loops: i32 = 0;
  /** The functions and `.` scripts that are running. */
  calls: i32 = 0;
  /** Whether something will look at the running command's status, so that `set -e` must not. */
  isTested: bool = false;
  /** The status of the current command's last command substitution. */
  substitutionStatus: i32 = 0;
}

export const shell = new Shell();

/** Prints a diagnostic that names the file and the line. */
export function report(message: string): void {
  tell(shell.line > 0 ? `${shell.file}: line ${shell.line}: ${message}\n` : `${shell.file}: ${message}\n`);
}

/** Reports an error that ends a script. Returns the status, for the caller to pass on. */
export function raiseError(message: string): i32 {
  if (shell.unwinding) return EXIT_ERROR;
  report(message);
  shell.unwinding = Unwinding.Error;
  return EXIT_ERROR;
}

/** Adds the text of `errno`. */
export function withCause(message: string): string {
  return `${message}: ${strerror(errno)}`;
}

export function unsupported(feature: string): string {
  return `${feature}: this shell lacks that feature of bash`;
}
