/**
 * The current record. Until a field is assigned, fields are only places in $0. From then on they
 * are values of their own, and $0 is rebuilt from them when it is next wanted.
 */
import { fault } from "./fault";
import { Vector } from "./heap";
import { ALL_FIELDS, Fields } from "./split";
import { copyBytes, Text } from "./text";
import {
  assign,
  asText,
  inputValue,
  isText,
  release,
  retain,
  stringValue,
  toNumber,
  toText,
  UNSET,
  Value,
} from "./value";
import { special, Special } from "./variables";

/** The most fields that an assignment may make. */
const FIELDS_MAX = 1 << 24;

/** The cells of $0, and of what OFS was when a field was last assigned. */
const WHOLE = memory.data<u64>([UNSET]);
const JOINER = memory.data<u64>([UNSET]);
const places = new Fields();
const values = new Vector();
let hasValues = false;
let isStale = false;

function replaceWhole(value: Value): void {
  assign(WHOLE, value);
  if (hasValues) resize(0);
  hasValues = isStale = false;
}

export function setRecord(value: Value): void {
  const text = toText(value);
  replaceWhole(isText(value) ? value : inputValue(text));
  places.start(text, special(Special.FS), toText(special(Special.RS)).length == 0);
}

/** The usual case, which needs no system call: RS is one byte, and `separator` is no regular expression. */
export function setPlainRecord(text: Text, separator: Text): void {
  replaceWhole(inputValue(text));
  places.startPlain(text, separator, false);
}

export function record(): Value {
  if (isStale) assign(WHOLE, stringValue(joined(values, toText(load<Value>(JOINER)))));
  isStale = false;
  return load<Value>(WHOLE);
}

export function fieldCount(): i32 {
  return hasValues ? values.length : places.reach(ALL_FIELDS);
}

function indexFrom(value: Value): i32 {
  const real = toNumber(value);
  if (real <= -1) fault("attempt to use a negative field number");
  return max(i32(real), 0);
}

export function field(subscript: Value): Value {
  const index = indexFrom(subscript);
  if (index == 0) return record();
  if (index > (hasValues ? values.length : places.reach(index))) return stringValue(Text.blank(0));
  return hasValues ? values.get(index - 1) : places.value(asText(load<Value>(WHOLE)), index - 1);
}

/** Reads the number where it lies, without making a string. */
export function fieldAsNumber(subscript: Value): f64 {
  const index = indexFrom(subscript);
  return !hasValues && index > 0 && index <= places.reach(index)
    ? places.number(index - 1)
    : toNumber(field(subscript));
}

export function setField(subscript: Value, value: Value): void {
  const index = indexFrom(subscript);
  if (index == 0) return setRecord(value);
  if (change(max(index, fieldCount()))) assign(values.at(index - 1), value);
}

export function setFieldCount(value: Value): void {
  change(indexFrom(value));
}

/** Gives the record `count` fields, as values. Returns whether it could. */
function change(count: i32): bool {
  if (count > max(FIELDS_MAX, fieldCount())) {
    fault(`more than ${FIELDS_MAX} fields`);
    return false;
  }
  if (!hasValues) {
    for (let i = 0, found = fieldCount(); i < found; i++)
      values.push(retain(places.value(asText(load<Value>(WHOLE)), i)));
  }
  hasValues = isStale = true;
  assign(JOINER, special(Special.OFS));
  resize(count);
  return true;
}

function resize(count: i32): void {
  while (values.length > count) release(values.pop());
  while (values.length < count) values.push(retain(stringValue(Text.blank(0))));
}

const pieces = new Vector();

/** The texts of `list`, with any `separator` between them and any `terminator` after them. */
export function joined(list: Vector, separator: Text | null, terminator: Text | null = null): Text {
  if (list.length == 0) return Text.blank(0);
  const first = toText(list.get(0));
  let length = 0;
  pieces.length = 0;
  for (let i = 1; i < list.length; i++) length += addPiece(separator) + addPiece(toText(list.get(i)));
  const result = first.extended(length + addPiece(terminator));
  for (let i = 0, at = result.address + first.length; i < pieces.length; i++) {
    const piece = asText(pieces.get(i));
    copyBytes(at, piece.address, piece.length);
    at += piece.length;
  }
  return result;
}

/** Returns its length. */
function addPiece(piece: Text | null): i32 {
  if (!piece) return 0;
  pieces.push(stringValue(piece));
  return piece.length;
}
