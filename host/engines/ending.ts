/** The end of a program that does not call exit. If the user must be told why, the line goes to its standard error. */
import { strerror } from "../../abi/errno.js";
import { STDERR_FILENO } from "../../abi/fcntl.js";
import { Signal } from "../../abi/signal.js";
import { toBytes } from "../base/bytes.js";
import { describeTrap, EXIT_CANNOT_RUN, messageOf, SystemError } from "../base/errors.js";
import type { MemoryView } from "../base/memory.js";
import { KernelPanic } from "../binding/kernel.js";
import type { Routine } from "../binding/routine.js";
import type { EngineProcess } from "./process.js";

const OWN_PREFIX = "kwasi: ";

function* complain(process: EngineProcess, message: string, prefix = OWN_PREFIX): Routine {
  try {
    const { calls } = process;
    yield* calls.write(STDERR_FILENO, toBytes(`${prefix}${calls.arguments()[0] ?? ""}: ${message}\n`));
  } catch (error) {
    // With standard error closed or broken, the exit status has to speak for itself.
    if (!(error instanceof SystemError)) throw error;
  }
}

export function* exitWithMessage(
  process: EngineProcess,
  message: string,
  code: number,
  prefix = OWN_PREFIX,
): Routine {
  yield* complain(process, message, prefix);
  if (!process.hasEnded) yield* process.calls.exit(code);
}

/** `error` has kept the process's program from starting. */
export function* exitUnableToRun(process: EngineProcess, error: unknown): Routine {
  if (error instanceof KernelPanic) throw error;
  const cause = error instanceof SystemError ? strerror(error.errno) : messageOf(error);
  yield* exitWithMessage(process, cause, EXIT_CANNOT_RUN);
}

/** The signal that a real processor would have raised. C's abort() is the `unreachable` instruction. */
const TRAP_SIGNALS: readonly [RegExp, Signal][] = [
  [/unreachable|exception/i, Signal.SIGABRT],
  [/out of bounds|stack|recursion/i, Signal.SIGSEGV],
  [/zero|overflow|unrepresentable|conversion/i, Signal.SIGFPE],
];

/**
 * The process's program has ended without calling exit, so the kernel has not yet seen to its mappings.
 * If the process is still there afterwards, that has put it to sleep, and it needs `memory` left as it is.
 */
export function programReturned(process: EngineProcess, memory: MemoryView): void {
  process.takeOver(unmapAndExit(process, memory));
}

function* unmapAndExit(process: EngineProcess, memory: MemoryView): Routine {
  yield* process.calls.unmapAll(memory);
  if (!process.hasEnded) yield* process.calls.exit(0);
}

export function programTrapped(process: EngineProcess, trap: string): void {
  process.schedule(crash(process, trap));
  process.ready();
}

/** The same, for a program on this thread, where an error that reaches it may be the kernel's. */
export function programThrew(process: EngineProcess, error: unknown): void {
  if (error instanceof KernelPanic) process.failMachine(error);
  else programTrapped(process, describeTrap(error));
}

function* crash(process: EngineProcess, trap: string): Routine {
  const [cause, ...frames] = trap.split("\n");
  const signal = TRAP_SIGNALS.find(([pattern]) => pattern.test(cause))?.[1] ?? Signal.SIGILL;
  yield* complain(process, [`${cause} (${Signal[signal]})`, ...frames].join("\n"));
  if (!process.hasEnded) yield* process.calls.crash(signal);
}
