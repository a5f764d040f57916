/**
 * Sleep and wake-up.
 *
 * The kernel itself never waits. A call that cannot finish names what it waits for, and returns
 * WouldSleep all the way out. After the wake-up the host makes the same call again from the top,
 * so it tests its condition afresh, and a needless wake-up does no harm.
 */
import { Errno } from "../../../abi/errno";
import { Layer } from "../../../abi/trace";
import { event, Trace } from "../trace/points";
import { curtask, enqueue, Task, TaskState } from "./scheduler";
import { NEVER, Timer } from "./timer";

/** Something to wait for. */
export class WaitChannel {
  readonly sleepers: Task[] = [];

  constructor(readonly name: string) {}
}

export class SleepTimer extends Timer {
  constructor(private readonly task: Task) {
    super();
  }

  fire(): void {
    wakeTask(this.task, "timer");
  }
}

/** Sleeps until `channel` is woken. The caller returns the result. */
export function sleepOn(channel: WaitChannel): Errno {
  watch(channel);
  return sleep();
}

/** Adds `channel` to what will end the sleep, should this call go on to sleep. */
export function watch(channel: WaitChannel): void {
  if (curtask.channels.includes(channel)) return;
  curtask.channels.push(channel);
  channel.sleepers.push(curtask);
}

/** Adds a moment on the monotonic clock to what will end the sleep. */
export function watchClock(deadline: i64): void {
  if (!curtask.sleepTimer) curtask.sleepTimer = new SleepTimer(curtask);
  const timer = curtask.sleepTimer!;
  if (deadline < timer.deadline) timer.start(deadline);
}

/** Sleeps until any of the things being watched happens. Errors: ERESTART if a signal's handler is due. */
export function sleep(): Errno {
  if (curtask.interrupted) return Errno.ERESTART;
  if (Trace.note(Layer.Sleep, "sleep")) event.arg("on", awaited(curtask));
  curtask.state = TaskState.Sleeping;
  return Errno.WouldSleep;
}

/** Wakes everybody who sleeps on `channel`, longest sleeper first. */
export function wakeup(channel: WaitChannel): void {
  const sleepers = channel.sleepers;
  if (sleepers.length == 0) return;
  for (let i = 0; i < sleepers.length; i++) {
    removeFrom(sleepers[i].channels, channel);
    wakeTask(sleepers[i], channel.name);
  }
  sleepers.length = 0;
}

export function wakeTask(task: Task, cause: string): void {
  stopWatching(task);
  if (task.state != TaskState.Sleeping) return;
  if (Trace.noteAbout(task, Layer.Sleep, "wakeup")) event.number("pid", task.pid).arg("by", cause);
  task.state = TaskState.Runnable;
  enqueue(task);
}

export function stopWatching(task: Task): void {
  while (task.channels.length > 0) removeFrom(task.channels.pop().sleepers, task);
  const timer = task.sleepTimer;
  if (timer) timer.cancel();
}

/** What would wake `task`, such as "piperd|timer". */
function awaited(task: Task): string {
  const names = task.channels.map((channel: WaitChannel): string => channel.name);
  const timer = task.sleepTimer;
  if (timer && timer.deadline != NEVER) names.push("timer");
  return names.join("|");
}

/** Removes the first `item`, keeping the order of the rest and allocating nothing. */
export function removeFrom<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index < 0) return;
  list.copyWithin(index, index + 1);
  list.pop();
}
