/**
 * Routines: host code that runs as a process, and so can sleep in the kernel.
 *
 * A routine is a generator. It yields nothing when a system call has put it to sleep, and a promise
 * when it waits for the host. Unlike an async function, it goes on the moment that the scheduler
 * picks it, so it takes its turn in the same order as any program.
 */
import { ASLEEP, type Calls } from "./calls.js";

export type Routine<T = void> = Generator<Promise<unknown> | undefined, T, unknown>;

/** Repeats a call until it no longer sleeps. */
export function* blocking(call: () => number): Routine<number> {
  for (;;) {
    const result = call();
    if (result !== ASLEEP) return result;
    yield;
  }
}

/** A routine's `await`. */
export function* awaiting<T>(promise: Promise<T>): Routine<T> {
  return (yield promise) as T;
}

export function* writeAll(calls: Calls, fd: number, bytes: Uint8Array): Routine {
  for (let done = 0; done < bytes.length;)
    done += yield* blocking(() => calls.write(fd, bytes.subarray(done)));
}

/** A job that never waits, as a routine. */
// eslint-disable-next-line require-yield
export function* atOnce<T>(job: () => T): Routine<T> {
  return job();
}

/** Runs a routine that has no cause to wait, such as one that touches only regular files. */
export function runToEnd<T>(routine: Routine<T>): T {
  const step = routine.next();
  if (!step.done) throw new Error("the operation would block");
  return step.value;
}
