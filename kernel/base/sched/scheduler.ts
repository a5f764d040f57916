/** The scheduler's mechanism. The policy says whose turn it is, this hands out the turn, and the host does the running. */
import { Errno } from "../../../abi/errno";
import { removeFrom } from "../list";
import { policy } from "./policy";
import { startSlice } from "./slice";
import { curthread, Thread, ThreadState } from "./thread";

/** Threads whose turn came while the machine was paused. They go first afterwards, in the same order. */
const passedOver = new Array<Thread>();

/** Makes a thread wait for a turn, unless it already does. */
export function enqueue(thread: Thread): void {
  if (thread.queued) return;
  thread.queued = true;
  policy.add(thread);
}

export function someoneIsWaiting(): bool {
  return passedOver.length > 0 || !policy.isEmpty;
}

/** Ends the present time slice, and starts one for the next thread. Null if none can run. */
export function pickNext(now: i64): Thread | null {
  // A thread that died, stopped or went back to sleep while queued is dropped here, not searched for then.
  let thread = dequeue();
  while (thread && !thread.canRun) thread = dequeue();
  startSlice(thread, now);
  return thread;
}

function dequeue(): Thread | null {
  const thread: Thread | null = passedOver.length > 0 ? passedOver.shift() : policy.next();
  if (thread) thread.queued = false;
  return thread;
}

/** Gives up the processor. The caller returns the result, and the call is repeated on the thread's next turn. */
export function yieldProcessor(): Errno {
  enqueue(curthread);
  return Errno.WouldSleep;
}

/** For a paused machine: the first thread that works for the host, ahead of its turn and with no slice. */
export function pickHostThread(): Thread | null {
  while (!policy.isEmpty) passedOver.push(policy.next()!);
  for (let i = 0; i < passedOver.length; i++) {
    const thread = passedOver[i];
    if (!thread.proc.isHostTask || thread.state != ThreadState.Runnable) continue;
    removeFrom(passedOver, thread);
    thread.queued = false;
    return thread;
  }
  return null;
}
