/** Regular expressions: those written in the program, and those made from strings as it runs. */
import { REG_AWK, Regex, regexError } from "../../lib/libregex/regex";
import { Cache } from "./cache";
import { fault } from "./fault";
import { REGEX, tagOf, toString, Value } from "./value";

const literals: Regex[] = [];
const computed = new Cache<Regex>();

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
  const regex = computed.find(value);
  return regex ? regex : computed.add(value, compile(toString(value)));
}

/** Like `find`, but passes over matches that are empty, which separate nothing. */
export function findSeparator(regex: Regex, address: usize, length: i32, from: i32): bool {
  for (; regex.find(address, length, from); from = regex.end + 1) if (regex.end > regex.start) return true;
  return false;
}
