/** The built-in functions on strings and arrays. Positions count characters, from 1. */
import { BACKSLASH, ByteBuffer, code, isDigit, storeString } from "../../lib/libc/string/bytes";
import { toLower, toUpper } from "../../lib/libc/string/ctype";
import { memmem } from "../../lib/libc/string/memory";
import { encode, INVALID } from "../../lib/libc/string/utf8";
import { characterAt, widthOf } from "../../lib/libregex/characters";
import { characterWidth, NOWHERE, Regex } from "../../lib/libregex/regex";
import { Vector } from "./heap";
import { toRegex } from "./patterns";
import { record } from "./record";
import { ALL_FIELDS, Fields } from "./split";
import { Table } from "./table";
import { countCharacters, Text } from "./text";
import {
  assign,
  asTable,
  fromString,
  GREATER,
  inputValue,
  isNumber,
  LESS,
  number,
  numericIfPossible,
  relation,
  stringValue,
  toNumber,
  toString,
  toText,
  UNSET,
  Value,
} from "./value";
import { Arguments, setSpecial, special, Special, stack } from "./variables";

const AMPERSAND = 0x26;
const ASCII_END = 0x80;
const CASE_BIT = 0x20;
const LETTER_COUNT: u32 = 26;

const result = new ByteBuffer(0);

export function substring(text: Text, position: f64, count: f64): Value {
  const start = text.offsetOf(max(i32(position), 1) - 1);
  return stringValue(text.slice(start, text.advance(start, max(i32(count), 0))));
}

/** 0 for NOWHERE. */
function positionAt(text: Text, offset: i32): i32 {
  return offset == NOWHERE ? 0 : countCharacters(text.address, offset) + 1;
}

export function indexOf(text: Text, sought: Text): i32 {
  return positionAt(text, memmem(text.address, text.length, sought.address, sought.length));
}

export function changeCase(text: Text, isUpper: bool): Value {
  const firstLetter = code(isUpper ? "a" : "A");
  const changed = Text.blank(text.length);
  for (let i = 0; i < text.length; i++) {
    const byte = text.byte(i);
    const point = byte < ASCII_END ? INVALID : characterAt(text.address, text.length, i);
    store<u8>(changed.address + i, u32(byte - firstLetter) < LETTER_COUNT ? byte ^ CASE_BIT : byte);
    if (point == INVALID || widthOf(point) == 1) continue;
    // The two cases of every letter that ctype knows are of one length.
    storeString(changed.address + i, encode(isUpper ? toUpper(point) : toLower(point)));
    i += widthOf(point) - 1;
  }
  return stringValue(changed);
}

const pieces = new Fields();

export function split(args: Arguments): i32 {
  const text = toText(args.get(0));
  const table = asTable(args.get(1));
  pieces.start(text, args.length > 2 ? args.get(2) : special(Special.FS), false);
  table.clear();
  for (let i = 0, count = pieces.reach(ALL_FIELDS); i < count; i++)
    assign(table.cell(number(i + 1)), pieces.value(text, i));
  return table.count;
}

export function match(args: Arguments): i32 {
  const text = toText(args.get(0));
  const regex = toRegex(args.get(1));
  const wantsGroups = args.length > 2;
  const isFound = wantsGroups
    ? regex.match(text.address, text.length)
    : regex.find(text.address, text.length);
  const position = isFound ? positionAt(text, regex.start) : 0;
  setSpecial(Special.RSTART, number(position));
  setSpecial(
    Special.RLENGTH,
    number(isFound ? countCharacters(text.address + regex.start, regex.end - regex.start) : -1),
  );
  if (wantsGroups) asTable(args.get(2)).clear();
  if (wantsGroups && isFound) storeGroups(asTable(args.get(2)), regex, text);
  return position;
}

function storeGroups(table: Table, regex: Regex, text: Text): void {
  for (let group = 0; group <= regex.groups; group++) {
    if (regex.groupStart(group) == NOWHERE) continue;
    const part = text.slice(regex.groupStart(group), regex.groupEnd(group));
    const prefix = group.toString() + toString(special(Special.SUBSEP));
    assign(table.cell(number(group)), inputValue(part));
    assign(table.cell(fromString(prefix + "start")), number(positionAt(text, regex.groupStart(group))));
    assign(table.cell(fromString(prefix + "length")), number(part.characterCount));
  }
}

const EVERY_MATCH = 0;

/** sub and gsub. Pushes the number of replacements, and then the new text. */
export function substitute(args: Arguments, isGlobal: bool): void {
  const count = replace(
    toRegex(args.get(0)),
    toText(args.get(1)),
    toText(args.get(2)),
    isGlobal ? EVERY_MATCH : 1,
    false,
  );
  stack.push(number(count));
  stack.push(count > 0 ? stringValue(Text.fromBuffer(result)) : UNSET);
}

export function gensub(args: Arguments): Value {
  const how = toString(args.get(2));
  const which = how.startsWith("g") || how.startsWith("G") ? EVERY_MATCH : max(1, i32(toNumber(args.get(2))));
  const text = toText(args.length > 3 ? args.get(3) : record());
  return stringValue(
    replace(toRegex(args.get(0)), toText(args.get(1)), text, which, true) > 0
      ? Text.fromBuffer(result)
      : text,
  );
}

/** Returns the number of matches that it saw. Unless that is 0, the new text is in `result`. */
function replace(regex: Regex, replacement: Text, text: Text, which: i32, hasGroups: bool): i32 {
  let count = 0;
  let copied = 0;
  result.clear();
  for (let from = 0, previousEnd = NOWHERE; which == EVERY_MATCH || count < which; previousEnd = regex.end) {
    if (
      !(hasGroups
        ? regex.match(text.address, text.length, from)
        : regex.find(text.address, text.length, from))
    )
      break;
    from = regex.end + (regex.end == regex.start ? characterWidth(text.address, text.length, regex.end) : 0);
    // An empty match does not count just after another match.
    if (regex.end == previousEnd || (++count != which && which != EVERY_MATCH)) continue;
    result.append(text.address + copied, regex.start - copied);
    if (hasGroups) putWithGroups(replacement, regex, text);
    else putReplacement(replacement, regex, text);
    copied = regex.end;
  }
  if (count > 0) result.append(text.address + copied, text.length - copied);
  return count;
}

function putGroup(regex: Regex, text: Text, group: i32): void {
  result.append(text.address + regex.groupStart(group), regex.groupEnd(group) - regex.groupStart(group));
}

/** & is the match. Backslashes quote in pairs before an &, and when there are four together. Others are plain. */
function putReplacement(replacement: Text, regex: Regex, text: Text): void {
  for (let i = 0; i < replacement.length; i++) {
    let run = 0;
    while (i + run < replacement.length && replacement.byte(i + run) == BACKSLASH) run++;
    i += run;
    const isAmpersand = i < replacement.length && replacement.byte(i) == AMPERSAND;
    for (let kept = isAmpersand ? run / 2 : run - 2 * (run / 4); kept > 0; kept--) result.push(BACKSLASH);
    if (isAmpersand && run % 2 == 0) putGroup(regex, text, 0);
    else if (i < replacement.length) result.push(replacement.byte(i));
  }
}

/** For gensub: a backslash and a digit are a group, and a backslash quotes anything else. */
function putWithGroups(replacement: Text, regex: Regex, text: Text): void {
  for (let i = 0; i < replacement.length; i++) {
    const isEscape = replacement.byte(i) == BACKSLASH && i + 1 < replacement.length;
    const byte = replacement.byte(isEscape ? ++i : i);
    if (isEscape ? isDigit(byte) : byte == AMPERSAND) putGroup(regex, text, isEscape ? byte - code("0") : 0);
    else result.push(byte);
  }
}

/** Numbers come before strings. */
function order(left: Value, right: Value): i32 {
  const isLeftNumeric = isNumber(numericIfPossible(left));
  if (isLeftNumeric != isNumber(numericIfPossible(right))) return isLeftNumeric ? -1 : 1;
  const found = relation(left, right);
  return found == LESS ? -1 : i32(found == GREATER);
}

export function sortedValues(values: Vector): Value[] {
  const sorted = new Array<Value>(values.length);
  for (let i = 0; i < values.length; i++) sorted[i] = values.get(i);
  return sorted.sort(order);
}

const unsorted = new Vector();

/** asort and asorti: `to` gets the values or the keys of `from`, in order, with subscripts from 1. */
export function sortArray(from: Table, to: Table, byKey: bool): i32 {
  unsorted.length = 0;
  for (let i = 0; i < from.used; i++) {
    if (from.keyAt(i) != UNSET) unsorted.push(byKey ? stringValue(toText(from.keyAt(i))) : from.valueAt(i));
  }
  const sorted = sortedValues(unsorted);
  to.clear();
  for (let i = 0; i < sorted.length; i++) assign(to.cell(number(i + 1)), sorted[i]);
  return sorted.length;
}
