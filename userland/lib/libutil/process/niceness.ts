/** Nice values, as nice and renice take them. */
import { NICE_MAX, NICE_MIN } from "../../../../abi/process";
import { integerArgument } from "../../libc/stdlib/number";

export function niceArgument(text: string): i64 {
  return integerArgument(text, "adjustment", i32.MIN_VALUE, i32.MAX_VALUE);
}

export function clampNice(value: i64): i32 {
  return i32(max<i64>(NICE_MIN, min<i64>(NICE_MAX, value)));
}
