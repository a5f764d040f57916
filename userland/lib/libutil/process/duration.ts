/** Lengths of time in arguments. */
import { diex, quoted } from "../../libc/stdio/err";
import { strtod, strtodLength } from "../../libc/stdlib/float";
import { DAY, SECOND } from "../../libc/time/time";

/** Longer than anyone will wait, yet safe to add to the time. */
const FOREVER: i64 = 100 * 365 * DAY;
const SUFFIXES: StaticArray<string> = ["", "s", "m", "h", "d"];
const SECONDS_IN: StaticArray<f64> = [1, 1, 60, 3600, 86400];

/** Nanoseconds, from a number of seconds that may have a fraction and end in s, m, h or d. Exits if it is none. */
export function durationArgument(text: string): i64 {
  const number = strtod(text);
  const unit = SUFFIXES.indexOf(text.substring(strtodLength));
  if (strtodLength == 0 || unit < 0 || !(number >= 0)) diex(`invalid time interval ${quoted(text)}`);
  return i64(min(ceil(number * SECONDS_IN[unit] * f64(SECOND)), f64(FOREVER)));
}
