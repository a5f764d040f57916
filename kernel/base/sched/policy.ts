/**
 * The scheduling policy: who runs next, and for how long. To try another, subclass Policy and give it
 * to setPolicy as the kernel starts. The mechanism, in scheduler.ts, stays as it is.
 */
import { NICE_MAX } from "../../../abi/process";
import { TIME_SLICE } from "../limits";
import { Thread } from "./thread";

export abstract class Policy {
  /** `thread` wants the processor. It is not added again before `next` has returned it. */
  abstract add(thread: Thread): void;
  /** Takes out the thread whose turn it is. It need not care whether that can still run. */
  abstract next(): Thread | null;
  abstract get isEmpty(): bool;
  /** The nanoseconds that `thread` may run for. A seeded machine draws them instead. */
  abstract timeSlice(thread: Thread): i64;
}

/** First come, first served, and back to the end of the line after each slice. */
export class RoundRobin extends Policy {
  private head: Thread | null = null;
  private tail: Thread | null = null;

  add(thread: Thread): void {
    const tail = this.tail;
    if (tail) tail.nextInQueue = thread;
    else this.head = thread;
    this.tail = thread;
  }

  next(): Thread | null {
    const thread = this.head;
    if (!thread) return null;
    this.head = thread.nextInQueue;
    if (!this.head) this.tail = null;
    thread.nextInQueue = null;
    return thread;
  }

  get isEmpty(): bool {
    return !this.head;
  }

  /** The nicest process gets a twentieth of a slice. None gets more than a whole one, for the host's sake. */
  timeSlice(thread: Thread): i64 {
    const NICE_STEPS = NICE_MAX + 1;
    return (TIME_SLICE / NICE_STEPS) * (NICE_STEPS - max(0, thread.proc.nice));
  }
}

export let policy: Policy = new RoundRobin();

export function setPolicy(chosen: Policy): void {
  assert(policy.isEmpty, "the policy was changed while threads were waiting");
  policy = chosen;
}
