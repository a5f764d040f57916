/** Signals. A program cannot catch one, so each either ends the process or does nothing. */
import { Signal } from "../abi/signal";
import { exitProcess } from "./exit";
import { Process } from "./process";
import { caller } from "./syscall";

const HARMLESS =
  (1 << Signal.SIGCHLD) |
  (1 << Signal.SIGCONT) |
  (1 << Signal.SIGURG) |
  (1 << Signal.SIGWINCH) |
  (1 << Signal.SIGSTOP) |
  (1 << Signal.SIGTSTP) |
  (1 << Signal.SIGTTIN) |
  (1 << Signal.SIGTTOU);

export function psignal(proc: Process, signal: Signal): void {
  if (HARMLESS & (1 << signal)) return;
  if (signal == Signal.SIGPIPE && proc.isHostTask) return;
  // The call in progress is still using the process's files.
  if (proc == caller) proc.fatalSignal = signal;
  else exitProcess(proc, 0, signal);
}
