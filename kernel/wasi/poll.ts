/** poll_oneoff: WASI's subscriptions turned into a poll, and its answers into WASI's events. */
import { Errno } from "../../abi/errno";
import { POLLHUP, POLLIN, POLLNVAL, POLLOUT } from "../../abi/poll";
import {
  Clock,
  EVENT_HANGUP,
  EventField,
  EventType,
  SUBSCRIPTION_ABSTIME,
  SubscriptionField,
} from "../../abi/wasi";
import { monotonic, realtime } from "../base/clock";
import { copyin, copyout, copyout32, isUserRange } from "../base/io/usermem";
import { POLL_MAX } from "../base/limits";
import { onlySleep } from "../base/sched/sleep";
import { curthread } from "../base/sched/thread";
import { NEVER } from "../base/sched/timer";
import { alloca, blankRecord } from "../base/stack";
import { pollcommon, Pollfd } from "../file/poll";
import { Process } from "../process/process";

/** For a clock, `pollfd` is null. */
class Subscription {
  pollfd: Pollfd | null = null;
  deadline: i64 = NEVER;
  error: Errno = Errno.OK;

  constructor(
    readonly userdata: u64,
    readonly type: EventType,
  ) {}
}

/** Errors: EINVAL for no subscriptions, too many or an unknown kind; EFAULT. A bad descriptor or clock is an event. */
export function sys_poll_oneoff(
  proc: Process,
  wanted: usize,
  events: usize,
  count: u32,
  ready: usize,
): Errno {
  if (count == 0 || count > u32(POLL_MAX)) return Errno.EINVAL;
  if (!isUserRange(events, count * EventField.SIZEOF)) return Errno.EFAULT;
  const records = alloca(count * SubscriptionField.SIZEOF);
  let error = copyin(wanted, records, count * SubscriptionField.SIZEOF);
  if (error) return error;

  const subscriptions = new Array<Subscription>();
  const entries = new Array<Pollfd>();
  let deadline = NEVER;
  for (let i: u32 = 0; i < count; i++) {
    const subscription = parse(records + i * SubscriptionField.SIZEOF);
    if (!subscription) return Errno.EINVAL;
    subscriptions.push(subscription);
    if (subscription.pollfd) entries.push(subscription.pollfd!);
    deadline = min(deadline, subscription.deadline);
  }
  error = pollcommon(curthread, proc.descriptors, entries, deadline);
  return error || copyoutEvents(proc, subscriptions, events, ready);
}

/** Null if it is of no known kind. */
function parse(record: usize): Subscription | null {
  const type: EventType = load<u8>(record + SubscriptionField.Type);
  if (type > EventType.FdWrite) return null;
  const subscription = new Subscription(load<u64>(record + SubscriptionField.Userdata), type);
  if (type == EventType.Timeout) parseClock(record, subscription);
  else
    subscription.pollfd = new Pollfd(
      load<i32>(record + SubscriptionField.Fd),
      type == EventType.FdRead ? POLLIN : POLLOUT,
    );
  return subscription;
}

function parseClock(record: usize, subscription: Subscription): void {
  const clock = load<i32>(record + SubscriptionField.ClockId);
  if (clock != Clock.Realtime && clock != Clock.Monotonic) {
    subscription.error = Errno.EINVAL;
    subscription.deadline = 0;
    return;
  }
  // The monotonic time at which the timeout's own clock read zero.
  let origin = curthread.call.startedAt(monotonic());
  if (load<u16>(record + SubscriptionField.ClockFlags) & SUBSCRIPTION_ABSTIME) {
    origin = clock == Clock.Realtime ? monotonic() - realtime() : 0;
  }
  const timeout = load<u64>(record + SubscriptionField.Timeout);
  if (timeout < u64(NEVER - max(0, origin))) subscription.deadline = origin + i64(timeout);
}

function copyoutEvents(proc: Process, subscriptions: Subscription[], events: usize, ready: usize): Errno {
  const now = monotonic();
  const records = blankRecord(subscriptions.length * EventField.SIZEOF);
  let found = 0;
  for (let i = 0; i < subscriptions.length; i++) {
    const subscription = subscriptions[i];
    const pollfd = subscription.pollfd;
    if (pollfd ? pollfd.revents == 0 : subscription.deadline > now) continue;
    const record = records + found++ * EventField.SIZEOF;
    store<u64>(record + EventField.Userdata, subscription.userdata);
    store<u8>(record + EventField.Type, subscription.type);
    store<u16>(record + EventField.Error, subscription.error);
    const error = pollfd ? describeReadiness(proc, pollfd, record) : Errno.OK;
    if (error) return error;
  }
  return copyout(records, events, found * EventField.SIZEOF) || copyout32(found, ready);
}

/** The only error is WouldSleep. A file whose size cannot be had is left for the read to complain of. */
function describeReadiness(proc: Process, pollfd: Pollfd, record: usize): Errno {
  if (pollfd.revents & POLLNVAL) store<u16>(record + EventField.Error, Errno.EBADF);
  if (pollfd.revents & POLLHUP) store<u16>(record + EventField.Flags, EVENT_HANGUP);
  const file = proc.descriptors.file(pollfd.fd);
  if (!file || pollfd.events != POLLIN) return Errno.OK;
  const error = file.refresh();
  if (!error) store<u64>(record + EventField.Bytes, file.available());
  return onlySleep(error);
}
