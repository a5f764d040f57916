/**
 * The time slice: who has the processor, and when it must let go.
 *
 * Reading the clock costs as much as a small system call. So the kernel counts work, in bytes copied or
 * their equivalent, and looks at the clock only now and then. A seeded machine goes by the count alone.
 */
import { monotonic, passVirtualTime } from "../clock";
import { forScheduler, isSeeded } from "../random";
import { policy } from "./policy";
import { curthread, Thread } from "./thread";

/** What a system call counts as, and what a program does between two calls of sched_tick. */
export const CALL_WORK = 4 << 10;
export const TICK_WORK = 256 << 10;
const VIRTUAL_WORK_PER_NANOSECOND = 2;
/** A seeded slice is up to 2ⁿ system calls long, for a random n below this: some are very short. */
const SLICE_MAGNITUDES = 12;

let owner: Thread | null = null;
let start: i64 = 0;
/** Work done since the clock was read, and how much there may be before it is read again. */
let work: i64 = 0;
let workAllowed: i64 = 0;

/** Charges the last owner for its slice, and gives `thread` a new one. */
export function startSlice(thread: Thread | null, now: i64): void {
  const previous = owner;
  if (previous) previous.cpuTime += now - start;
  owner = thread;
  start = now;
  work = 0;
  workAllowed = isSeeded && thread && !thread.proc.isHostTask ? randomSlice() : TICK_WORK;
}

function randomSlice(): i64 {
  const longest = u64(CALL_WORK) << (1 + (forScheduler.next() % SLICE_MAGNITUDES));
  return i64(forScheduler.next() % longest);
}

/** Stops charging `thread` for time, and leaves it the rest of its slice. */
export function suspendSlice(thread: Thread): void {
  thread.cpuTime = cpuTimeOf(thread);
  owner = null;
}

export function resumeSlice(thread: Thread, now: i64): void {
  thread.cpuTime -= now - start;
  owner = thread;
}

export function cpuTimeOf(thread: Thread): i64 {
  return thread.cpuTime + (thread == owner ? monotonic() - start : 0);
}

export function chargeWork(amount: i32): void {
  if (!curthread.inProgram) return;
  work += amount;
  if (isSeeded) passVirtualTime(amount / VIRTUAL_WORK_PER_NANOSECOND);
}

export function preemptionIsDue(): bool {
  if (work < workAllowed) return false;
  if (isSeeded) return true;
  work = 0;
  return monotonic() - start >= policy.timeSlice(curthread);
}
