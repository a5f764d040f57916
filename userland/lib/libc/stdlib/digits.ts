/** Numbers that are nothing but decimal digits. For signs, bases and suffixes there is number.ts, which is slower. */
import { isDigit } from "../string/bytes";

const ZERO = 0x30;
const MOST_SAFE_DIGITS = 18;
export const NOT_DECIMAL = -1;

/** The value of a short run of digits, with nothing else in it; or NOT_DECIMAL. */
export function decimalValue(text: string): i64 {
  const length = text.length;
  if (length == 0 || length > MOST_SAFE_DIGITS) return NOT_DECIMAL;
  let value: i64 = 0;
  for (let i = 0; i < length; i++) {
    const byte = text.charCodeAt(i);
    if (!isDigit(byte)) return NOT_DECIMAL;
    value = 10 * value + (byte - ZERO);
  }
  return value;
}

/** The same, for a count or an id. One that is too large for an i32 becomes the largest that is not. */
export function countValue(text: string): i32 {
  return i32(min(decimalValue(text), i32.MAX_VALUE));
}
