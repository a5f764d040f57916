/**
 * Pausing, for the inspector. A program cannot be stopped where it is, so it is held at its next system
 * call. Its time slice and the order of the others are kept, so a seeded machine goes on as it would have.
 */
import { Errno } from "../../../abi/errno";
import { resumeSlice, suspendSlice } from "./slice";
import { curthread, Thread } from "./thread";

/** No program may make a system call. Host tasks still run. */
export let paused = false;
let pausesAfterCall = false;
/** The thread that was held, and that has the rest of its slice to come. */
let held: Thread | null = null;

export function setPace(isPaused: bool, forOneCall: bool): void {
  paused = isPaused;
  pausesAfterCall = forOneCall;
}

/** A program is starting a system call. */
export function noteSyscall(): void {
  if (pausesAfterCall) setPace(true, false);
}

export function holdCurrentThread(): Errno {
  suspendSlice(curthread);
  held = curthread;
  return Errno.WouldSleep;
}

/** The thread that was held, if it can still run. The pause is not charged to it. */
export function releaseHeldThread(now: i64): Thread | null {
  const thread = held;
  held = null;
  if (!thread || !thread.canRun) return null;
  resumeSlice(thread, now);
  return thread;
}
