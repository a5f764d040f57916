/**
 * Values, and the conversions between them.
 *
 * A value is 64 bits. A number is its own bits. Anything else hides in a NaN that arithmetic never
 * produces, with a tag in the upper half and an address or an index in the lower.
 */
import { decimalAt, strtodAt, strtodLength } from "../../lib/libc/stdlib/float";
import { ByteBuffer, code, isDigit } from "../../lib/libc/string/bytes";
import { isSpace } from "../../lib/libc/string/ctype";
import { fault } from "./fault";
import { Counted } from "./heap";
import { putNumberAs } from "./printf";
import { Table } from "./table";
import { Text } from "./text";
import { special, Special } from "./variables";

export type Value = u64;
export const VALUE_SIZE = 8;

/** Both 0 and "". */
export const UNSET: Value = 0xfff9_0000_0000_0000;
/** A regular expression that was written between slashes, as an argument. */
export const REGEX: Value = 0xfffa_0000_0000_0000;
// The rest are counted objects.
export const TABLE: Value = 0xfffb_0000_0000_0000;
/** A string from outside the program. If it looks like a number, it compares as one. */
export const INPUT: Value = 0xfffc_0000_0000_0000;
export const STRING: Value = 0xfffd_0000_0000_0000;
const TAG_MASK: Value = 0xffff_0000_0000_0000;

export function tagOf(value: Value): Value {
  return value & TAG_MASK;
}

export function isNumber(value: Value): bool {
  return value < UNSET;
}

export function isText(value: Value): bool {
  return value >= INPUT;
}

export function number(value: f64): Value {
  return reinterpret<u64>(value);
}

export function stringValue(text: Text): Value {
  return STRING | changetype<usize>(text);
}

export function fromString(string: string): Value {
  return stringValue(Text.from(string));
}

export function inputValue(text: Text): Value {
  return INPUT | changetype<usize>(text);
}

export function asText(value: Value): Text {
  return changetype<Text>(usize(value));
}

export function asTable(value: Value): Table {
  return changetype<Table>(usize(value));
}

export function retain(value: Value): Value {
  if (value >= TABLE) changetype<Counted>(usize(value)).references++;
  return value;
}

export function release(value: Value): void {
  if (value >= TABLE) changetype<Counted>(usize(value)).drop();
}

/** A cell is the address of a value that is counted: a variable or an element. */
export function assign(cell: usize, value: Value): void {
  retain(value);
  release(load<Value>(cell));
  store<Value>(cell, value);
}

export function toNumber(value: Value): f64 {
  return isNumber(value) ? reinterpret<f64>(value) : otherToNumber(value);
}

function otherToNumber(value: Value): f64 {
  if (isText(value)) return parseNumber(asText(value).address, asText(value).length);
  refuseTable(value);
  return 0;
}

function refuseTable(value: Value): void {
  if (tagOf(value) == TABLE) fault("attempt to use an array as a scalar");
}

/** Whether the text that parseNumber last saw was a number and nothing else. */
let wasNumeric = false;
const EXACT_DIGITS = 15;
const SIGNED_WORD_LENGTH = 4;

export function parseNumber(address: usize, length: i32): f64 {
  let integer: i64 = 0;
  let used = 0;
  for (; used < length && isDigit(load<u8>(address + used)); used++)
    integer = 10 * integer + (load<u8>(address + used) & 0xf);
  wasNumeric = used > 0;
  if (used == length && used <= EXACT_DIGITS) return f64(integer);

  let value = decimalAt(address, length);
  // Only +inf, -inf, +nan and -nan are numbers among words, so that "nancy" is none.
  const isSigned = load<u8>(address) == code("+") || load<u8>(address) == code("-");
  if (strtodLength == 0 && length == SIGNED_WORD_LENGTH && isSigned) value = strtodAt(address, length);
  for (used = strtodLength; used < length && isSpace(load<u8>(address + used));) used++;
  wasNumeric = strtodLength > 0 && used == length;
  return value;
}

export function toText(value: Value): Text {
  return isText(value) ? asText(value) : formatted(value, Special.CONVFMT);
}

export function toString(value: Value): string {
  return toText(value).toString();
}

const scratch = new ByteBuffer(0);
/** Integers below this fit in 64 bits. */
export const INTEGER_LIMIT: f64 = 9223372036854775808.0;

/** A value that is not text. An integer is written in full, and any other number in the format `format`. */
export function formatted(value: Value, format: Special): Text {
  refuseTable(value);
  if (!isNumber(value)) return Text.blank(0);
  const real = reinterpret<f64>(value);
  if (abs(real) < INTEGER_LIMIT && real == trunc(real)) return integerText(i64(real));
  const given = special(format);
  putNumberAs(scratch.clear(), real == trunc(real) ? "%.0f" : isText(given) ? toString(given) : "%.6g", real);
  return Text.fromBuffer(scratch);
}

function integerText(integer: i64): Text {
  let length = integer < 0 ? 2 : 1;
  for (let rest = u64(abs(integer)); rest >= 10; rest /= 10) length++;
  const text = Text.blank(length);
  for (let rest = u64(abs(integer)); length > 0; rest /= 10)
    store<u8>(text.address + --length, code("0") + i32(rest % 10));
  if (integer < 0) store<u8>(text.address, code("-"));
  return text;
}

/** The number that `value` counts as in a comparison, if it counts as one; and else `value`. */
export function numericIfPossible(value: Value): Value {
  if (tagOf(value) != INPUT) return value == UNSET ? number(0) : value;
  const real = toNumber(value);
  return wasNumeric ? number(real) : value;
}

export function isTrue(value: Value): bool {
  if (!isNumber(value)) value = numericIfPossible(value);
  return isNumber(value) ? reinterpret<f64>(value) != 0 : toText(value).length > 0;
}

/** How two values can be related. A comparison is a set of these. */
export const LESS = 0x1;
export const EQUAL = 0x2;
export const GREATER = 0x4;
const UNORDERED = 0x8;
export const ANY_RELATION = 0xf;

export function relation(left: Value, right: Value): i32 {
  if (!isNumber(left) || !isNumber(right)) return mixedRelation(left, right);
  const one = reinterpret<f64>(left);
  const other = reinterpret<f64>(right);
  return one < other ? LESS : one > other ? GREATER : one == other ? EQUAL : UNORDERED;
}

function mixedRelation(left: Value, right: Value): i32 {
  if (tagOf(left) != STRING && tagOf(right) != STRING) {
    const one = numericIfPossible(left);
    const other = numericIfPossible(right);
    if (isNumber(one) && isNumber(other)) return relation(one, other);
  }
  const order = toText(left).compare(toText(right));
  return order < 0 ? LESS : order > 0 ? GREATER : EQUAL;
}
