/** The two clocks, in nanoseconds. */
import { Clock } from "../../abi/wasi";
import * as host from "./host";

export const NANOSECONDS_PER_MILLISECOND: i64 = 1_000_000;

/** Since 1970. */
export function realtime(): i64 {
  return toNanoseconds(host.clock(Clock.Realtime));
}

/** Since some moment in the past; never goes back. */
export function monotonic(): i64 {
  return toNanoseconds(host.clock(Clock.Monotonic));
}

function toNanoseconds(milliseconds: f64): i64 {
  return i64(milliseconds * f64(NANOSECONDS_PER_MILLISECOND));
}
