/** Regular expressions: those written in the program, and those made from strings as it runs. */
import { REG_AWK, Regex, regexError } from "../../libc/regex/regex";
import { fault } from "./fault";
import { number, REGEX, tagOf, toNumber, toString, UNSET, Value } from "./value";
import { tableIn } from "./variables";

const CACHED_MAX = 500;

const literals: Regex[] = [];
const cached: Regex[] = [];
/** The cell of an array that gives each cached pattern's index. */
const INDEX_CELL = memory.data<u64>([UNSET]);

function compile(pattern: string): Regex {
  const regex = Regex.compile(pattern, REG_AWK);
  if (!regex) fault(`invalid regular expression /${pattern}/: ${regexError}`);
  return regex ? regex : compile("");
}

export function regexLiteral(pattern: string): Value {
  return REGEX | (literals.push(compile(pattern)) - 1);
}

export function toRegex(value: Value): Regex {
  if (tagOf(value) == REGEX) return unchecked(literals[i32(value)]);
  const indexes = tableIn(INDEX_CELL);
  if (cached.length == CACHED_MAX) {
    cached.length = 0;
    indexes.clear();
  }
  const cell = indexes.cell(value);
  if (load<Value>(cell) == UNSET) store<Value>(cell, number(cached.push(compile(toString(value))) - 1));
  return cached[i32(toNumber(load<Value>(cell)))];
}

/** Like `find`, but passes over matches that are empty, which separate nothing. */
export function findSeparator(regex: Regex, address: usize, length: i32, from: i32): bool {
  for (; regex.find(address, length, from); from = regex.end + 1) if (regex.end > regex.start) return true;
  return false;
}
