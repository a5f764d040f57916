/** Clocks and sleeping. Times are nanoseconds since 1970. */
import { Clock, EventField, EventType, SubscriptionField } from "../../../../abi/wasi";
import * as wasi from "../../../generated/wasi_snapshot_preview1";
import { check, counted, FAILED, RESULT } from "../crt/errno";

export const SECOND: i64 = 1_000_000_000;
export const MILLISECOND: i64 = 1_000_000;
export const MINUTE: i64 = 60 * SECOND;
export const DAY: i64 = 86400 * SECOND;

export const MONTH_NAMES: StaticArray<string> = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];

export function clock_gettime(clock: Clock = Clock.Realtime): i64 {
  wasi.clock_time_get(clock, 0, RESULT);
  return load<i64>(RESULT);
}

const SUBSCRIPTIONS = memory.data(2 * SubscriptionField.SIZEOF, 8);
const EVENTS = memory.data(2 * EventField.SIZEOF, 8);

/** Fails with EINTR if a signal's handler runs first. */
export function nanosleep(duration: i64): i32 {
  return check(pollOnce(duration, 1));
}

/** Waits at most `timeout` for `fd` to have input. Returns 1 if it has, 0 if not, or FAILED. */
export function waitForInput(fd: i32, timeout: i64): i32 {
  const subscription = SUBSCRIPTIONS + SubscriptionField.SIZEOF;
  store<u8>(subscription + SubscriptionField.Type, EventType.FdRead);
  store<i32>(subscription + SubscriptionField.Fd, fd);
  const count = counted(pollOnce(timeout, 2));
  return count == FAILED ? FAILED : i32(count == 2 || load<u8>(EVENTS + EventField.Type) == EventType.FdRead);
}

function pollOnce(timeout: i64, count: i32): i32 {
  store<i32>(SUBSCRIPTIONS + SubscriptionField.ClockId, Clock.Monotonic);
  store<i64>(SUBSCRIPTIONS + SubscriptionField.Timeout, max(0, timeout));
  return wasi.poll_oneoff(SUBSCRIPTIONS, EVENTS, count, RESULT);
}

/** The part of a time that is less than a second: never negative, even before 1970. */
export function nanosecondsOf(time: i64): i64 {
  return ((time % SECOND) + SECOND) % SECOND;
}

/** A length of time in seconds, as in 1.50. It is rounded down, so what is left of a minute never shows as 60. */
export function formatSeconds(duration: i64, decimals: i32): string {
  // Adding a second keeps the leading zeros of the fraction.
  return `${duration / SECOND}.${(SECOND + (duration % SECOND)).toString().substr(1, decimals)}`;
}
