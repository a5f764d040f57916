/**
 * Sleep and wake-up.
 *
 * The kernel itself never waits. A call that cannot finish names what it waits for, and returns
 * WouldSleep all the way out. After the wake-up the host makes the same call again from the top,
 * so it tests its condition afresh, and a needless wake-up does no harm. call.ts has the rule for that.
 */
import { Errno } from "../../../abi/errno";
import { Layer } from "../../../abi/trace";
import { removeFrom } from "../list";
import { event, Trace } from "../trace/points";
import { enqueue } from "./scheduler";
import { curthread, Thread, ThreadState, WaitChannel } from "./thread";
import { NEVER, Timer } from "./timer";

class SleepTimer extends Timer {
  constructor(private readonly thread: Thread) {
    super();
  }

  fire(): void {
    wakeThread(this.thread, "timer");
  }
}

/** Sleeps until `channel` is woken. The caller returns the result. */
export function sleepOn(channel: WaitChannel): Errno {
  watch(channel);
  return sleep();
}

/** Adds `channel` to what will end the sleep, should this call go on to sleep. */
export function watch(channel: WaitChannel): void {
  if (curthread.channels.includes(channel)) return;
  curthread.channels.push(channel);
  channel.sleepers.push(curthread);
}

/** Adds a moment on the monotonic clock to what will end the sleep. */
export function watchClock(deadline: i64): void {
  if (!curthread.sleepTimer) curthread.sleepTimer = new SleepTimer(curthread);
  const timer = curthread.sleepTimer!;
  if (deadline < timer.deadline) timer.start(deadline);
}

/** Sleeps until any of the things being watched happens. Errors: ERESTART if a signal's handler is due. */
export function sleep(): Errno {
  return curthread.interrupted ? Errno.ERESTART : sleepThroughSignals();
}

/**
 * The same for a wait that is sure to end soon, such as for a file system. A handler must wait its turn,
 * since no program expects EINTR from `stat`. A signal that kills still does.
 */
export function sleepThroughSignals(): Errno {
  assert(curthread.state == ThreadState.Runnable, "a system call went on after its thread had gone to sleep");
  if (Trace.note(Layer.Sleep, "sleep")) event.arg("on", awaited(curthread));
  curthread.state = ThreadState.Sleeping;
  return Errno.WouldSleep;
}

/** Wakes everybody who sleeps on `channel`, longest sleeper first. */
export function wakeup(channel: WaitChannel): void {
  const sleepers = channel.sleepers;
  if (sleepers.length == 0) return;
  for (let i = 0; i < sleepers.length; i++) {
    removeFrom(sleepers[i].channels, channel);
    wakeThread(sleepers[i], channel.name);
  }
  sleepers.length = 0;
}

export function wakeThread(thread: Thread, cause: string): void {
  stopWatching(thread);
  if (thread.state != ThreadState.Sleeping) return;
  if (Trace.noteAbout(thread.proc, Layer.Sleep, "wakeup"))
    event.number("pid", thread.proc.pid).arg("by", cause);
  thread.state = ThreadState.Runnable;
  enqueue(thread);
}

export function stopWatching(thread: Thread): void {
  while (thread.channels.length > 0) removeFrom(thread.channels.pop().sleepers, thread);
  const timer = thread.sleepTimer;
  if (timer) timer.cancel();
}

/** What would wake `thread`, such as "piperd|timer". */
function awaited(thread: Thread): string {
  const names = thread.channels.map((channel: WaitChannel): string => channel.name);
  const timer = thread.sleepTimer;
  if (timer && timer.deadline != NEVER) names.push("timer");
  return names.join("|");
}

/** For a caller that can do without what has failed, but must still let the thread sleep. */
export function onlySleep(error: Errno): Errno {
  return error == Errno.WouldSleep ? error : Errno.OK;
}
