/**
 * Waiting for any of several descriptors, or for a time. It is also how a process sleeps for a time alone.
 * Each open file knows when it is ready, so this one routine serves every call that polls.
 */
import { Errno } from "../../abi/errno";
import { POLLNVAL } from "../../abi/poll";
import { monotonic } from "../base/clock";
import { sleep, watchClock } from "../base/sched/sleep";
import { Thread } from "../base/sched/thread";
import { DescriptorTable } from "./descriptors";

/** One question, and its answer. Both are sets of POLL* events. */
export class Pollfd {
  revents: i32 = 0;

  constructor(
    readonly fd: i32,
    readonly events: i32,
  ) {}
}

/**
 * Returns once an entry has `revents`, or the monotonic clock has reached `deadline`, which may be NEVER.
 * Errors: EINTR. A poll is never restarted after a handler, because its time would start again.
 */
export function pollcommon(
  thread: Thread,
  descriptors: DescriptorTable,
  entries: Pollfd[],
  deadline: i64,
): Errno {
  let anyEvents = 0;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    const file = descriptors.file(entry.fd);
    // A file that is not ready has the thread watch whatever would make it so.
    entry.revents = file ? file.poll(entry.events) : POLLNVAL;
    anyEvents |= entry.revents;
  }
  if (anyEvents || deadline <= monotonic()) return Errno.OK;
  if (thread.interrupted) return Errno.EINTR;
  watchClock(deadline);
  return sleep();
}
