/** Waiting for any of several descriptors and clocks. It is also how a process sleeps for a time. */
import { Errno } from "../../abi/errno";
import {
  Clock,
  EVENT_HANGUP,
  EventField,
  EventType,
  SUBSCRIPTION_ABSTIME,
  SubscriptionField,
} from "../../abi/wasi";
import { POLLHUP, POLLIN, POLLOUT } from "../../vfs/device";
import { monotonic, realtime } from "../base/clock";
import { copyin, copyout, copyout32, isUserRange } from "../base/io/usermem";
import { POLL_MAX } from "../base/limits";
import { sleep, watchClock } from "../base/sched/sleep";
import { curthread } from "../base/sched/thread";
import { NEVER } from "../base/sched/timer";
import { alloca } from "../base/stack";
import { Process } from "../process/process";

/** Errors: EINVAL for no subscriptions, too many or an unknown kind; EFAULT. A bad descriptor is an event. */
export function sys_poll_oneoff(
  proc: Process,
  subscriptions: usize,
  events: usize,
  count: u32,
  ready: usize,
): Errno {
  if (count == 0 || count > u32(POLL_MAX)) return Errno.EINVAL;
  if (!isUserRange(events, count * EventField.SIZEOF)) return Errno.EFAULT;
  const wanted = alloca(count * SubscriptionField.SIZEOF);
  const happened = alloca(count * EventField.SIZEOF);
  const error = copyin(subscriptions, wanted, count * SubscriptionField.SIZEOF);
  if (error) return error;
  const now = monotonic();

  let found = 0;
  for (let i: u32 = 0; i < count; i++) {
    const subscription = wanted + i * SubscriptionField.SIZEOF;
    const type: EventType = load<u8>(subscription + SubscriptionField.Type);
    if (type > EventType.FdWrite) return Errno.EINVAL;
    const event = startEvent(happened + found * EventField.SIZEOF, subscription, type);
    if (
      type == EventType.Timeout ? checkClock(subscription, event, now) : checkFile(proc, subscription, event)
    ) {
      found++;
    }
  }
  // A poll is never restarted, because its clocks would start again.
  if (found == 0) return curthread.interrupted ? Errno.EINTR : sleep();
  copyout(happened, events, found * EventField.SIZEOF);
  return copyout32(found, ready);
}

function startEvent(event: usize, subscription: usize, type: EventType): usize {
  memory.fill(event, 0, EventField.SIZEOF);
  store<u64>(event + EventField.Userdata, load<u64>(subscription + SubscriptionField.Userdata));
  store<u8>(event + EventField.Type, type);
  return event;
}

function fail(event: usize, error: Errno): bool {
  store<u16>(event + EventField.Error, error);
  return true;
}

/** Both return whether the event has happened. If it has not, they arrange to be woken when it may have. */
function checkClock(subscription: usize, event: usize, now: i64): bool {
  const clock = load<i32>(subscription + SubscriptionField.ClockId);
  if (clock != Clock.Realtime && clock != Clock.Monotonic) return fail(event, Errno.EINVAL);

  // The monotonic time at which the timeout's own clock read zero.
  let origin = curthread.call.startedAt(now);
  if (load<u16>(subscription + SubscriptionField.ClockFlags) & SUBSCRIPTION_ABSTIME) {
    origin = clock == Clock.Realtime ? monotonic() - realtime() : 0;
  }
  const timeout = load<u64>(subscription + SubscriptionField.Timeout);
  const deadline = timeout < u64(NEVER - max(0, origin)) ? origin + i64(timeout) : NEVER;
  if (deadline <= now) return true;
  watchClock(deadline);
  return false;
}

function checkFile(proc: Process, subscription: usize, event: usize): bool {
  const file = proc.descriptors.file(load<i32>(subscription + SubscriptionField.Fd));
  const reading = load<u8>(event + EventField.Type) == EventType.FdRead;
  if (!file) return fail(event, Errno.EBADF);
  const happened = file.poll(reading ? POLLIN : POLLOUT);
  if (happened && reading) store<u64>(event + EventField.Bytes, file.available());
  if (happened & POLLHUP) store<u16>(event + EventField.Flags, EVENT_HANGUP);
  return happened != 0;
}
