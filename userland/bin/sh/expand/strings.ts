/** What parameter expansion does to a value with a pattern: trimming, replacing and changing case. */
import { fnmatch, hasWildcards, matchRange } from "../../../lib/libc/fs/fnmatch";
import { unescape } from "../../../lib/libc/fs/glob";
import { ByteBuffer, replaceAll } from "../../../lib/libc/string/bytes";
import { toLower, toUpper } from "../../../lib/libc/string/ctype";
import { characterLength, decode, encode, INVALID } from "../../../lib/libc/string/utf8";
import { yieldPoint } from "../../../lib/libc/sys/sched";
import { Char, LONGEST_CHARACTER } from "../characters";
import { Operation, Parameter } from "../syntax/word";
import { expandPattern, expandString } from "./word";

const NOT_FOUND = -1;

export function characterCount(text: string): i32 {
  let count = 0;
  for (let i = 0; i < text.length; count++) {
    i += text.charCodeAt(i) < Char.FirstNonAscii ? 1 : characterLength(text, i);
  }
  return count;
}

/** Where the character after the first `count` begins. */
export function characterOffset(text: string, count: i32): i32 {
  let offset = 0;
  for (; count > 0; count--) offset += characterLength(text, offset);
  return offset;
}

/** Whether `index` is not in the middle of a character. */
export function isBoundary(text: string, index: i32): bool {
  if (text.charCodeAt(index) < Char.FirstNonAscii) return true;
  for (let back = 1; back < LONGEST_CHARACTER && back <= index; back++) {
    if (characterLength(text, index - back) > back) return false;
  }
  return true;
}

export function edit(value: string, parameter: Parameter): string {
  const operation = parameter.operation;
  const pattern = expandPattern(parameter.operand!);
  if (operation == Operation.Upper || operation == Operation.Lower)
    return changeCase(value, pattern, parameter);
  const replacement = parameter.secondOperand ? expandString(parameter.secondOperand!) : "";
  if (operation == Operation.Replace) return replace(value, pattern, replacement, parameter.isDoubled);

  const isLongest = parameter.isDoubled || operation >= Operation.Replace;
  if (operation == Operation.TrimPrefix || operation == Operation.ReplacePrefix) {
    const end = matchEnd(pattern, value, 0, isLongest);
    return end == NOT_FOUND ? value : replacement + value.substring(end);
  }
  const start = suffixStart(pattern, value, isLongest);
  return start == NOT_FOUND ? value : value.substring(0, start) + replacement;
}

/** The byte that every match of `pattern` has where the pattern has the one at `index`; or NOT_FOUND. */
function fixedByte(pattern: string, index: i32): i32 {
  const byte = pattern.charCodeAt(index);
  const isWild =
    byte == Char.Star || byte == Char.Question || byte == Char.OpenBracket || byte == Char.CloseBracket;
  return isWild || byte == Char.Backslash ? NOT_FOUND : byte;
}

/** How far a match that begins at `start` could go. With no star, each byte of the pattern matches at most one character. */
function reachOf(pattern: string, text: string, start: i32): i32 {
  return pattern.includes("*") ? text.length : min(text.length, start + LONGEST_CHARACTER * pattern.length);
}

/** Where a match that begins at `start` ends. */
function matchEnd(pattern: string, text: string, start: i32, isLongest: bool): i32 {
  const first = fixedByte(pattern, 0);
  if (first != NOT_FOUND && text.charCodeAt(start) != first) return NOT_FOUND;
  const last = fixedByte(pattern, pattern.length - 1);
  const limit = reachOf(pattern, text, start);
  for (let step = 0; step <= limit - start; step++) {
    const end = isLongest ? limit - step : start + step;
    if (last != NOT_FOUND && text.charCodeAt(end - 1) != last) continue;
    yieldPoint();
    if (isBoundary(text, end) && matchRange(pattern, text, start, end)) return end;
  }
  return NOT_FOUND;
}

function suffixStart(pattern: string, text: string, isLongest: bool): i32 {
  const first = fixedByte(pattern, 0);
  for (let step = 0; step <= text.length; step++) {
    const start = isLongest ? step : text.length - step;
    if (first != NOT_FOUND && text.charCodeAt(start) != first) continue;
    yieldPoint();
    if (isBoundary(text, start) && matchRange(pattern, text, start, text.length)) return start;
  }
  return NOT_FOUND;
}

function replace(text: string, pattern: string, replacement: string, isGlobal: bool): string {
  if (pattern == "") return text;
  if (!hasWildcards(pattern)) {
    return isGlobal
      ? replaceAll(text, unescape(pattern), replacement)
      : text.replace(unescape(pattern), replacement);
  }
  if (text == "") return fnmatch(pattern, text) ? replacement : text;
  const result = new ByteBuffer();
  const hasStar = pattern.includes("*");
  const openEnded = pattern + "*";
  let copied = 0;
  for (let start = 0; start < text.length;) {
    yieldPoint();
    // One test of whether anything matches here saves trying each end.
    const mayMatch = matchRange(openEnded, text, start, reachOf(pattern, text, start));
    const end = mayMatch ? matchEnd(pattern, text, start, hasStar) : NOT_FOUND;
    if (end <= start) {
      start += characterLength(text, start);
      continue;
    }
    result.put(text.substring(copied, start)).put(replacement);
    copied = start = end;
    if (!isGlobal) break;
  }
  return result.put(text.substring(copied)).toString();
}

function changeCase(text: string, pattern: string, parameter: Parameter): string {
  const result = new ByteBuffer(text.length);
  for (let i = 0; i < text.length; i += characterLength(text, i)) {
    const character = text.substring(i, i + characterLength(text, i));
    const point = decode(text, i);
    const changes =
      point != INVALID && (i == 0 || parameter.isDoubled) && (pattern == "" || fnmatch(pattern, character));
    result.put(
      changes ? encode(parameter.operation == Operation.Upper ? toUpper(point) : toLower(point)) : character,
    );
  }
  return result.toString();
}
