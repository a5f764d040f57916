/** Floating-point numbers as text, in both directions, and always correctly rounded. */
import { ByteBuffer, code, isDigit } from "../string/bytes";
import { isSpace } from "../string/ctype";
import {
  Decimal,
  DIGITS_MAX,
  exponentOf,
  FRACTION_BITS,
  HIDDEN_BIT,
  LEAST_EXPONENT,
  significandOf,
} from "./decimal";
import { digitValue } from "./number";

const ZERO = 0x30;
const POINT = 0x2e;
const PLUS = 0x2b;
const MINUS = 0x2d;
const LETTER_A = 0x61;
const LETTER_F = 0x66;
const LETTER_G = 0x67;
const LOWER_CASE = 0x20;
const DEFAULT_PRECISION = 6;
/** %g writes an exponent below this one. */
const LEAST_PLAIN_EXPONENT = -4;
const FRACTION_NIBBLES = FRACTION_BITS / 4;
const INFINITY_BITS: u64 = 0x7ff << FRACTION_BITS;

const exact = new Decimal(memory.data(DIGITS_MAX));

/**
 * Appends a finite `value`, without sign or "0x", in the style of `letter`: a, e, f or g. A negative
 * `precision` means the default. `alternate` is printf's # flag. Most callers want format.ts.
 */
export function putMagnitude(
  out: ByteBuffer,
  value: f64,
  letter: i32,
  precision: i32,
  alternate: bool,
): void {
  const bits = reinterpret<u64>(value);
  if (letter == LETTER_A) return putHexadecimal(out, bits, precision, alternate);
  exact.assign(significandOf(bits), exponentOf(bits));
  if (precision < 0) precision = DEFAULT_PRECISION;
  let isPlain = letter == LETTER_F;
  if (letter == LETTER_G) {
    const significant = max(precision, 1);
    exact.round(significant);
    isPlain = exact.point > LEAST_PLAIN_EXPONENT && exact.point <= significant;
    precision = max(0, (alternate ? significant : exact.count) - (isPlain ? exact.point : 1));
  }
  exact.round((isPlain ? exact.point : 1) + precision);

  const point = isPlain ? exact.point : 1;
  for (let i = min(point - 1, 0); i < point; i++) out.push(ZERO + exact.digit(i));
  if (precision > 0 || alternate) out.push(POINT);
  for (let i = 0; i < precision; i++) out.push(ZERO + exact.digit(point + i));
  if (!isPlain) putExponent(out, "e", exact.point - 1, 2);
}

function putExponent(out: ByteBuffer, letter: string, exponent: i32, width: i32): void {
  out.put(letter).push(exponent < 0 ? MINUS : PLUS);
  out.put(abs(exponent).toString().padStart(width, "0"));
}

/** value / 2^count, to the nearest integer. A tie goes to the even one. */
function shiftRounding(value: u64, count: i32): u64 {
  if (count <= 0) return value << -count;
  if (count >= 64) return 0;
  const half: u64 = u64(1) << (count - 1);
  return (value + half - 1 + ((value >> count) & 1)) >> count;
}

function putHexadecimal(out: ByteBuffer, bits: u64, precision: i32, alternate: bool): void {
  const significand = significandOf(bits);
  if (precision < 0) precision = FRACTION_NIBBLES - i32(ctz(significand | HIDDEN_BIT)) / 4;
  const nibbles = min(precision, FRACTION_NIBBLES);
  const digits = shiftRounding(significand, FRACTION_BITS - 4 * nibbles)
    .toString(16)
    .padStart(nibbles + 1, "0");
  out.put(digits.charAt(0)).put(precision > 0 || alternate ? "." : "");
  out.put(digits.substring(1).padEnd(precision, "0"));
  putExponent(out, "p", significand == 0 ? 0 : exponentOf(bits) + FRACTION_BITS, 1);
}

/** How many bytes the last strtod, strtodAt or decimalAt used. 0 if there was no number. */
export let strtodLength = 0;

const copy = new ByteBuffer(0);

/** The number that `text` starts with, after any white space: decimal, hexadecimal, inf or nan. Else 0. */
export function strtod(text: string): f64 {
  return strtodAt(copy.clear().put(text).address, text.length);
}

export function strtodAt(address: usize, length: i32): f64 {
  return scan(address, length, true);
}

/** Like strtodAt, but knows only decimal numbers. */
export function decimalAt(address: usize, length: i32): f64 {
  return scan(address, length, false);
}

/** Where the text being scanned ends, and how far the scan has come. */
let limit: usize = 0;
let cursor: usize = 0;

function peek(ahead: usize = 0): i32 {
  return cursor + ahead < limit ? load<u8>(cursor + ahead) : 0;
}

/** Passes a sign, if there is one, and says whether it was a minus. */
function scanSign(): bool {
  const sign = peek();
  if (sign == PLUS || sign == MINUS) cursor++;
  return sign == MINUS;
}

function scanWord(word: string): bool {
  for (let i = 0; i < word.length; i++) if ((peek(i) | LOWER_CASE) != word.charCodeAt(i)) return false;
  cursor += word.length;
  return true;
}

function startsDigits(ahead: usize, base: i32): bool {
  return digitValue(peek(peek(ahead) == POINT ? ahead + 1 : ahead)) < base;
}

function scan(address: usize, length: i32, knowsAllForms: bool): f64 {
  limit = address + length;
  cursor = address;
  while (isSpace(peek())) cursor++;
  const isNegative = scanSign();
  let value: f64;
  if (knowsAllForms && peek() == ZERO && (peek(1) | LOWER_CASE) == code("x") && startsDigits(2, 16)) {
    value = scanHexadecimal();
  } else if (startsDigits(0, 10)) value = scanDecimal();
  else if (knowsAllForms && (scanWord("infinity") || scanWord("inf"))) value = Infinity;
  else if (knowsAllForms && scanWord("nan")) value = NaN;
  else return (strtodLength = 0);
  strtodLength = i32(cursor - address);
  return isNegative ? -value : value;
}

/** Any greater exponent gives zero or infinity. */
const EXPONENT_MAX = 100_000_000;
const DECIMAL_MARK = 0x65;
const BINARY_MARK = 0x70;

function scanExponent(mark: i32): i32 {
  if ((peek() | LOWER_CASE) != mark || !isDigit(peek(peek(1) == PLUS || peek(1) == MINUS ? 2 : 1))) return 0;
  cursor++;
  const isNegative = scanSign();
  let exponent = 0;
  for (; isDigit(peek()); cursor++) exponent = min(10 * exponent + peek() - ZERO, EXPONENT_MAX);
  return isNegative ? -exponent : exponent;
}

function scanHexadecimal(): f64 {
  let significand: u64 = 0;
  let exponent = 0;
  let inFraction = false;
  for (cursor += 2; digitValue(peek()) < 16 || (peek() == POINT && !inFraction); cursor++) {
    if (peek() == POINT) {
      inFraction = true;
      continue;
    }
    // Of the digits that do not fit, it matters only whether any is not zero.
    const isFull = clz(significand) <= 4;
    significand = isFull ? significand | u64(peek() != ZERO) : 16 * significand + digitValue(peek());
    exponent += 4 * (i32(isFull) - i32(inFraction));
  }
  exponent += scanExponent(BINARY_MARK);
  if (significand == 0) return 0;
  const dropped = max(63 - i32(clz(significand)) - FRACTION_BITS, LEAST_EXPONENT - exponent);
  const biased = u64(min(exponent + dropped - LEAST_EXPONENT, i32(INFINITY_BITS >> FRACTION_BITS)));
  return reinterpret<f64>(
    min((biased << FRACTION_BITS) + shiftRounding(significand, dropped), INFINITY_BITS),
  );
}

const written = new Decimal(memory.data(DIGITS_MAX));
/** A double holds any integer of this many digits exactly, and any power of ten up to the next limit. */
const EXACT_DIGITS = 15;
const EXACT_POWER = 22;
const U64_DIGITS = 19;
/** Beyond this power of ten, in either direction, there are no doubles. */
const POWER_MAX = 400;

function scanDecimal(): f64 {
  const digits = written.digits;
  let count = 0;
  let point = 0;
  let leading: u64 = 0;
  for (let inFraction = false; ; cursor++) {
    const digit = peek() - ZERO;
    if (u32(digit) > 9) {
      if (digit != POINT - ZERO || inFraction) break;
      inFraction = true;
    } else if (count == 0 && digit == 0) point -= i32(inFraction);
    else {
      if (count < U64_DIGITS) leading = 10 * leading + digit;
      if (count < DIGITS_MAX) store<u8>(digits + count++, digit);
      else if (digit != 0) store<u8>(digits + count - 1, digit);
      point += i32(!inFraction);
    }
  }
  point += scanExponent(DECIMAL_MARK);
  if (count == 0 || point < -POWER_MAX) return 0;
  if (point > POWER_MAX) return Infinity;

  const power = point - min(count, U64_DIGITS);
  const estimate = scale(f64(i64(leading >> 1)) * 2 + f64(i32(leading & 1)), power);
  if (count <= EXACT_DIGITS && abs(power) <= EXACT_POWER) return estimate;
  written.count = count;
  written.point = point;
  let bits = reinterpret<u64>(estimate);
  while (bits < INFINITY_BITS && roundsAbove(bits)) bits++;
  while (bits > 0 && !roundsAbove(bits - 1)) bits--;
  return reinterpret<f64>(bits);
}

/** value * 10^power, with one rounding for each EXACT_POWER of `power`. */
function scale(value: f64, power: i32): f64 {
  for (let left = abs(power); left > 0; left -= EXACT_POWER) {
    let factor: f64 = 1;
    for (let i = min(left, EXACT_POWER); i > 0; i--) factor *= 10;
    value = power > 0 ? value * factor : value / factor;
  }
  return value;
}

/** Whether the number that was written is beyond the midpoint between this double and the next. */
function roundsAbove(bits: u64): bool {
  const order = written.compare(exact.assign(2 * significandOf(bits) + 1, exponentOf(bits) - 1));
  return order > 0 || (order == 0 && (bits & 1) != 0);
}
