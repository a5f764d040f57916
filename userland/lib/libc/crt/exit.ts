/** Ending the program. */
import * as wasi from "../../../generated/wasi_snapshot_preview1";
import { stdout } from "../stdio/output";

export const EXIT_SUCCESS = 0;
export const EXIT_FAILURE = 1;
export const EXIT_CANNOT_RUN = 126;
export const EXIT_NOT_FOUND = 127;
/** Plus the signal's number, for a command that a signal ended. */
export const EXIT_SIGNAL_BASE = 128;

/** The status that `die`, a usage error and a write error give. A few programs need 2. */
export let failureStatus = EXIT_FAILURE;

export function setFailureStatus(status: i32): void {
  failureStatus = status;
}

/** Flushes standard output first, which is where a late write error shows. */
export function exit(status: i32): void {
  stdout.flush();
  _exit(status);
}

export function _exit(status: i32): void {
  wasi.proc_exit(status);
}
