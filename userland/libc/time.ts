/** Clocks and the calendar. Times are nanoseconds since 1970, and the time zone is UTC. */
import { Clock } from "../../abi/wasi";
import * as wasi from "../generated/wasi_snapshot_preview1";
import { RESULT } from "./errno";

export const SECOND: i64 = 1_000_000_000;
export const MILLISECOND: i64 = 1_000_000;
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

/** The part of a time that is less than a second: never negative, even before 1970. */
export function nanosecondsOf(time: i64): i64 {
  return ((time % SECOND) + SECOND) % SECOND;
}

export function gmtime(time: i64): Date {
  return new Date((time - nanosecondsOf(time)) / MILLISECOND);
}
