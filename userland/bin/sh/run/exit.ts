/** The one way out of the shell. */
import { exit } from "../../../lib/libc/crt/exit";
import { saveHistory } from "../interactive/history";
import { shell, Unwinding } from "../state";
import { releaseTerminal } from "./job-control";
import { dieOfFatalSignal, pendingSignals, runExitTrap, runPendingTraps } from "./traps";

export function exitShell(status: i32): void {
  shell.status = status;
  shell.unwinding = Unwinding.None;
  if (pendingSignals) runPendingTraps();
  shell.unwinding = Unwinding.None;
  runExitTrap();
  if (!shell.isSubshell) saveHistory();
  releaseTerminal();
  dieOfFatalSignal();
  exit(shell.status);
}
