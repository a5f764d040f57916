/**
 * The two clocks, in nanoseconds.
 *
 * In a seeded machine they are virtual: time passes only as programs do work, and jumps ahead when
 * every process is asleep.
 */
import * as host from "./host";
import { isSeeded } from "./random";

export const NANOSECONDS_PER_MILLISECOND: i64 = 1_000_000;
export const SECOND: i64 = 1_000_000_000;

/** 2033-05-18. It is in the future so that no host file seems newer than what is made from it. */
const VIRTUAL_EPOCH: i64 = 2_000_000_000_000_000_000;
/** Reading the virtual real time moves it on, so that no two changes have the same time. */
const VIRTUAL_READ_TIME = 1000;

let virtualTime: i64 = 0;

/** Since 1970. */
export function realtime(): i64 {
  if (!isSeeded) return toNanoseconds(host.clock(false));
  virtualTime += VIRTUAL_READ_TIME;
  return VIRTUAL_EPOCH + virtualTime;
}

/** Since the machine booted; never goes back. */
export function monotonic(): i64 {
  return isSeeded ? virtualTime : toNanoseconds(host.clock(true));
}

/** Two centuries. A sleep that would end later never does, because the real time would overflow. */
export const VIRTUAL_TIME_MAX: i64 = 200 * 365 * i64(86_400_000) * NANOSECONDS_PER_MILLISECOND;

export function passVirtualTime(nanoseconds: i64): void {
  virtualTime += nanoseconds;
}

function toNanoseconds(milliseconds: f64): i64 {
  return i64(milliseconds * f64(NANOSECONDS_PER_MILLISECOND));
}
