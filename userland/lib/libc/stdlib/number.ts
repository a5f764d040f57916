/** Numbers in arguments. One parser serves every count, size and offset. */
import { Errno } from "../../../../abi/errno";
import { errno, fail } from "../crt/errno";
import { diex, quoted } from "../stdio/err";
import { code, isDigit } from "../string/bytes";
import { toUpper } from "../string/ctype";

/** What the parsers return for bad text, with `errno` EINVAL, or ERANGE if it overflows. */
export const BAD_NUMBER: i64 = i64.MIN_VALUE;

/** As a base: 0x starts a hexadecimal number, and 0 an octal one. */
export const ANY_BASE = 0;

function refuse(error: Errno): i64 {
  fail(error);
  return BAD_NUMBER;
}

/** The value of a digit in any base up to 36; 36 for anything else. */
export function digitValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - code("0");
  const letter = (byte | 0x20) - code("a");
  return u32(letter) < 26 ? letter + 10 : 36;
}

/** A whole string as an integer, with an optional sign. */
export function parseInteger(text: string, base: i32 = 10): i64 {
  let i = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
  if (base == ANY_BASE) {
    base = text.charAt(i) != "0" ? 10 : "xX".includes(text.charAt(i + 1)) && i + 1 < text.length ? 16 : 8;
    if (base == 16) i += 2;
  }
  if (i == text.length) return refuse(Errno.EINVAL);
  let value: i64 = 0;
  for (; i < text.length; i++) {
    const digit = digitValue(text.charCodeAt(i));
    if (digit >= base) return refuse(Errno.EINVAL);
    if (value > (i64.MAX_VALUE - digit) / base) return refuse(Errno.ERANGE);
    value = value * base + digit;
  }
  return text.startsWith("-") ? -value : value;
}

const POWERS = "KMGTPE";
const BLOCK_SIZE = 512;

/** What a suffix multiplies by, or 0 if it is none: c, w, b; K, KiB and KB (1000), and so on up to E. */
function suffixValue(suffix: string): i64 {
  if (suffix == "" || suffix == "c") return 1;
  if (suffix == "w" || suffix == "b") return suffix == "w" ? 2 : BLOCK_SIZE;
  const power = 1 + POWERS.indexOf(String.fromCharCode(toUpper(suffix.charCodeAt(0))));
  const rest = suffix.substring(1);
  if (power == 0 || (rest != "" && rest != "iB" && rest != "B")) return 0;
  return i64(rest == "B" ? 1000 : 1024) ** i64(power);
}

/** A size or an offset, such as 10, 4K or 1MB. It is never negative. */
export function parseSize(text: string, base: i32 = 10): i64 {
  const isHexadecimal = base == ANY_BASE && (text.startsWith("0x") || text.startsWith("0X"));
  let end = isHexadecimal ? 2 : text.startsWith("+") ? 1 : 0;
  while (digitValue(text.charCodeAt(end)) < (isHexadecimal ? 16 : 10)) end++;
  const factor = suffixValue(text.substring(end));
  if (factor == 0 || text == "") return refuse(Errno.EINVAL);
  const number = end == 0 ? 1 : parseInteger(text.substring(0, end), base);
  if (number == BAD_NUMBER) return number;
  return number > i64.MAX_VALUE / factor ? refuse(Errno.ERANGE) : number * factor;
}

function accept(value: i64, text: string, what: string, least: i64, most: i64): i64 {
  if (value == BAD_NUMBER && errno == Errno.EINVAL) diex(`invalid ${what}: ${quoted(text)}`);
  if (value == BAD_NUMBER || value < least || value > most)
    diex(`invalid ${what}: ${quoted(text)}: out of range`);
  return value;
}

/** Both exit with "invalid WHAT: 'text'" unless it is a number from `least` to `most`. */
export function integerArgument(text: string, what: string, least: i64 = 0, most: i64 = i64.MAX_VALUE): i64 {
  return accept(parseInteger(text), text, what, least, most);
}

export function sizeArgument(
  text: string,
  what: string,
  least: i64 = 0,
  most: i64 = i64.MAX_VALUE,
  base: i32 = 10,
): i64 {
  return accept(parseSize(text, base), text, what, least, most);
}
