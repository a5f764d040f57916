/** Diagnostics: "program: what: why", on standard error. */
import { strerror } from "../../../../abi/errno";
import { STDERR_FILENO } from "../../../../abi/fcntl";
import { errno } from "../crt/errno";
import { exit, failureStatus } from "../crt/exit";
import { vis } from "../string/vis";
import { writeString } from "../sys/files";
import { isatty } from "../sys/terminal";
import { stdout } from "./output";

export let programName = "";

export function setProgramName(name: string): void {
  programName = name;
}

/** Writes to standard error, after whatever is waiting for standard output. */
export function tell(text: string): void {
  stdout.flush();
  writeString(STDERR_FILENO, text);
}

/** Both return false, so that a function can report and fail in one statement. */
export function warnx(message: string): bool {
  tell(`${programName}: ${message}\n`);
  return false;
}

/** Adds the text of `errno`. */
export function warn(message: string): bool {
  return warnx(`${message}: ${strerror(errno)}`);
}

export function diex(message: string): void {
  warnx(message);
  exit(failureStatus);
}

export function die(message: string): void {
  diex(`${message}: ${strerror(errno)}`);
}

/** A file's name as it should appear in a diagnostic. It leaves `errno` alone. */
export function shown(name: string): string {
  return isatty(STDERR_FILENO) ? vis(name) : name;
}

export function quoted(name: string): string {
  return `'${shown(name)}'`;
}
