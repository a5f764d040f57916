/** The orders of -n and -h. Numbers are compared digit by digit, so none is too long. */
import { code } from "../../lib/libc/string/bytes";
import { compareSpans, skipBlanks, skipDigits } from "../../lib/libc/string/span";

const ZERO: u8 = 0x30;
const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
const UNITS = "KMGTPEZY";

/** A summary has the count of whole digits above 13 digits of four bits each, and then INEXACT. */
const SUMMARY_DIGITS: usize = 13;
const LONGEST_SUMMARIZED: usize = 1000;
export const INEXACT: u64 = 1;
export const SUMMARY_OF_ZERO: u64 = 1 << 63;

/** The number that starts a key. Text that is no number counts as 0. */
export class Numeral {
  sign: i32 = 0;
  /** The digits before the point without leading zeros, and those after it without trailing zeros. */
  private whole: usize = 0;
  private wholeEnd: usize = 0;
  private fraction: usize = 0;
  private fractionEnd: usize = 0;
  /** The byte after the number, or 0. */
  private suffix: i32 = 0;

  parse(start: usize, end: usize): Numeral {
    let at = skipBlanks(start, end);
    const negative = at < end && load<u8>(at) == MINUS;
    if (negative) at++;
    while (at < end && load<u8>(at) == ZERO) at++;
    this.whole = at;
    this.wholeEnd = at = skipDigits(at, end);
    if (at < end && load<u8>(at) == POINT) at++;
    this.fraction = at;
    at = skipDigits(at, end);
    this.suffix = at < end ? load<u8>(at) : 0;
    while (at > this.fraction && load<u8>(at - 1) == ZERO) at--;
    this.fractionEnd = at;
    this.sign = this.whole == this.wholeEnd && this.fraction == at ? 0 : negative ? -1 : 1;
    return this;
  }

  /** 0 for no suffix, 1 for K and so on, with the number's sign. */
  get unit(): i32 {
    const letter = this.suffix == code("k") ? "K" : String.fromCharCode(this.suffix);
    return this.sign * (1 + UNITS.indexOf(letter));
  }

  compare(other: Numeral): i32 {
    if (this.sign != other.sign) return this.sign - other.sign;
    let order = i32(this.wholeEnd - this.whole) - i32(other.wholeEnd - other.whole);
    if (order == 0) order = compareSpans(this.whole, this.wholeEnd, other.whole, other.wholeEnd);
    if (order == 0) order = compareSpans(this.fraction, this.fractionEnd, other.fraction, other.fractionEnd);
    return this.sign * order;
  }

  /** See `Key.summarize`. */
  get summary(): u64 {
    const length = this.wholeEnd - this.whole;
    let magnitude = u64(min(length, LONGEST_SUMMARIZED));
    for (let i: usize = 0; i < SUMMARY_DIGITS; i++) {
      const at = i < length ? this.whole + i : this.fraction + i - length;
      magnitude <<= 4;
      if (at < this.fractionEnd && length < LONGEST_SUMMARIZED) magnitude |= load<u8>(at) - ZERO;
    }
    magnitude <<= 1;
    if (length + (this.fractionEnd - this.fraction) > SUMMARY_DIGITS) magnitude |= INEXACT;
    return this.sign < 0 ? SUMMARY_OF_ZERO - magnitude : SUMMARY_OF_ZERO + magnitude;
  }
}
