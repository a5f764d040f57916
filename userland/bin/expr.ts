import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { diex, quoted } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { BAD_NUMBER, parseInteger } from "../lib/libc/stdlib/number";
import { compareStrings, isDigit } from "../lib/libc/string/bytes";
import { characterLength } from "../lib/libc/string/utf8";
import { yieldPoint } from "../lib/libc/sys/sched";
import { NOWHERE, Regex, regexError } from "../lib/libregex/regex";

const HELP = `usage: expr EXPRESSION

Evaluates an expression. Each operator and operand is an argument of its own.

  A | B                  A unless it is empty or 0, else B
  A & B                  A unless either is empty or 0, else 0
  A < B                  also <= = != >= >; compares numbers, or else strings
  A + B                  also A - B, and then A * B, A / B and A % B
  TEXT : PATTERN         the first group of a match at the start, or else its length
  match TEXT PATTERN     the same
  substr TEXT FROM COUNT part of TEXT; the first character is number 1
  index TEXT CHARACTERS  where the first of any of CHARACTERS is, or 0
  length TEXT            how many characters TEXT has
  + WORD                 WORD, even if it is an operator
  ( EXPRESSION )         groups

Lacks: integers of more than 64 bits, which are reported.
`;

const EXIT_INVALID = 2;
const NESTING_MAX = 200;

/** From the loosest to the tightest. */
enum Level {
  Or,
  And,
  Comparison,
  Sum,
  Product,
  Match,
  Operand,
}

const OPERATORS: StaticArray<string> = ["|", "&", "< <= = == != >= >", "+ -", "* / %", ":"];

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_INVALID);
  if (args.length == 1 && args[0] == "--help") {
    stdout.put(HELP);
    return EXIT_SUCCESS;
  }
  if (args.length > 0 && args[0] == "--") args.shift();
  if (args.length == 0) diex("missing operand");
  const value = new Evaluator(args).evaluate();
  stdout.putLine(value);
  return isNull(value) ? EXIT_FAILURE : EXIT_SUCCESS;
}

/** Evaluates as it parses. Where the value cannot matter, `isLive` is false and only the syntax is checked. */
class Evaluator {
  private next: i32 = 0;
  private depth: i32 = 0;

  constructor(private readonly words: string[]) {}

  evaluate(): string {
    const value = this.expression(Level.Or, true);
    if (this.next < this.words.length) diex(`syntax error: unexpected argument ${quoted(this.upcoming)}`);
    return value;
  }

  private get upcoming(): string {
    return this.next < this.words.length ? this.words[this.next] : "";
  }

  private take(): string {
    if (this.next == this.words.length)
      diex(`syntax error: missing argument after ${quoted(this.words[this.next - 1])}`);
    return this.words[this.next++];
  }

  private expression(level: Level, isLive: bool): string {
    if (level == Level.Operand) return this.operand(isLive);
    let left = this.expression(level + 1, isLive);
    while (OPERATORS[level].split(" ").includes(this.upcoming)) {
      const operator = this.take();
      const isDecided = level <= Level.And && isNull(left) == (level == Level.And);
      const right = this.expression(level + 1, isLive && !isDecided);
      if (isLive) left = apply(level, operator, left, right);
    }
    return left;
  }

  private operand(isLive: bool): string {
    if (++this.depth > NESTING_MAX) diex("expression nested too deeply");
    let value = this.take();
    if (value == "+") {
      value = this.take();
    } else if (value == "(") {
      value = this.expression(Level.Or, isLive);
      if (this.upcoming != ")") diex("syntax error: expecting ')'");
      this.next++;
    } else if (value == ")") {
      diex("syntax error: unexpected ')'");
    } else if (["length", "match", "index", "substr"].includes(value)) {
      value = this.call(value, isLive);
    }
    this.depth--;
    return value;
  }

  private call(name: string, isLive: bool): string {
    const text = this.operand(isLive);
    if (name == "length") return charactersOf(text).length.toString();
    const second = this.operand(isLive);
    if (name == "substr") return substring(text, second, this.operand(isLive));
    if (name == "index") return indexOfAny(text, second).toString();
    return isLive ? match(text, second) : "";
  }
}

function apply(level: Level, operator: string, left: string, right: string): string {
  if (level == Level.Or) return !isNull(left) ? left : !isNull(right) ? right : "0";
  if (level == Level.And) return isNull(left) || isNull(right) ? "0" : left;
  if (level == Level.Match) return match(left, right);
  if (level == Level.Comparison) return compares(operator, left, right) ? "1" : "0";
  if (!isInteger(left) || !isInteger(right)) diex("non-integer argument");
  return calculate(operator, integerOf(left), integerOf(right)).toString();
}

function isInteger(text: string): bool {
  let at = text.startsWith("-") ? 1 : 0;
  do if (!isDigit(text.charCodeAt(at))) return false;
  while (++at < text.length);
  return true;
}

function isNull(text: string): bool {
  return text == "" || (isInteger(text) && parseInteger(text) == 0);
}

function integerOf(text: string): i64 {
  const value = parseInteger(text);
  if (value == BAD_NUMBER) diex(`${text}: integer is too large`);
  return value;
}

function compares(operator: string, left: string, right: string): bool {
  let order = compareStrings(left, right);
  if (order != 0 && isInteger(left) && isInteger(right)) {
    order = i32(integerOf(left) > integerOf(right)) - i32(integerOf(left) < integerOf(right));
  }
  return operator == "!=" ? order != 0 : operator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
}

function calculate(operator: string, left: i64, right: i64): i64 {
  if (operator == "/" || operator == "%") {
    if (right == 0) diex("division by zero");
    return operator == "/" ? left / right : left % right;
  }
  if (operator == "-") right = -right;
  const isProduct = operator == "*";
  const fits = isProduct
    ? right == 0 || abs(left) <= i64.MAX_VALUE / abs(right)
    : (left ^ right) < 0 || abs(left) <= i64.MAX_VALUE - abs(right);
  if (!fits) diex("result is too large");
  return isProduct ? left * right : left + right;
}

function charactersOf(text: string): string[] {
  const characters = new Array<string>();
  for (let at = 0; at < text.length; at += characterLength(text, at))
    characters.push(text.substr(at, characterLength(text, at)));
  return characters;
}

function match(text: string, pattern: string): string {
  const regex = Regex.compile(pattern);
  if (!regex) diex(regexError);
  const found = regex!.matchString(text) && regex!.start == 0;
  if (regex!.groups == 0) return charactersOf(text.substring(0, found ? regex!.end : 0)).length.toString();
  return found && regex!.groupStart(1) != NOWHERE
    ? text.substring(regex!.groupStart(1), regex!.groupEnd(1))
    : "";
}

function substring(text: string, from: string, count: string): string {
  if (!isInteger(from) || !isInteger(count)) return "";
  const start = min(integerOf(from), text.length + 1) - 1;
  const length = min(integerOf(count), text.length);
  return start < 0 || length < 0
    ? ""
    : charactersOf(text)
        .slice(i32(start), i32(start + length))
        .join("");
}

function indexOfAny(text: string, wanted: string): i32 {
  const characters = charactersOf(text);
  const choices = charactersOf(wanted);
  for (let i = 0; i < characters.length; i++) {
    if (choices.includes(characters[i])) return i + 1;
    yieldPoint();
  }
  return 0;
}
