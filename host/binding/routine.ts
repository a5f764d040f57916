/**
 * Routines: host code that runs as a process, and so can sleep in the kernel.
 *
 * A routine is a generator. It yields nothing when a system call has put it to sleep, and a promise
 * when it waits for the host. Unlike an async function, it goes on the moment that the scheduler
 * picks it, so it takes its turn in the same order as any program.
 *
 * Calling a routine does nothing yet. Another routine runs it with `yield*`; other code hands it to a process.
 * On a busy path, declare it once and not as a closure: V8 makes a new prototype for each `function*` that it evaluates.
 */
import { Errno } from "../../abi/errno.js";
import { hasErrno } from "../base/errors.js";

export type Routine<T = void> = Generator<Promise<unknown> | undefined, T, unknown>;

/** Repeats a system call after each wake-up, until it returns something other than WouldSleep. */
export function* blocking(call: () => number): Routine<number> {
  for (;;) {
    const result = call();
    if (result !== Errno.WouldSleep) return result;
    yield;
  }
}

/** A routine's `await`, except that what is not a promise costs it no turn. */
export function* awaiting<T>(value: T | Promise<T>): Routine<T> {
  return value instanceof Promise ? ((yield value) as T) : value;
}

/** Runs `routine`, and returns undefined if it fails with one of `errnos`. */
export function* ignoring<T>(errnos: readonly Errno[], routine: Routine<T>): Routine<T | undefined> {
  try {
    return yield* routine;
  } catch (error) {
    if (!hasErrno(error, ...errnos)) throw error;
    return undefined;
  }
}

/** Runs a routine where there is no scheduler, and so nothing that could wake it. Throws if it waits. */
export function runToEnd<T>(routine: Routine<T>): T {
  const step = routine.next();
  if (!step.done) throw new Error("the operation would block");
  return step.value;
}
