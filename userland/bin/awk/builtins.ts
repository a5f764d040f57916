/** The built-in functions: what each takes, and which code carries it out. */
import { strtod } from "../../lib/libc/stdlib/float";
import { BAD_NUMBER, parseInteger } from "../../lib/libc/stdlib/number";
import { toLower } from "../../lib/libc/string/ctype";
import { strftime } from "../../lib/libc/time/strftime";
import { clock_gettime, SECOND } from "../../lib/libc/time/time";
import { localZone, mktime, Zone } from "../../lib/libc/time/timezone";
import { fault } from "./fault";
import { sprintf } from "./printf";
import { Streams } from "./streams";
import { changeCase, gensub, indexOf, match, sortArray, split, substitute, substring } from "./strings";
import {
  asTable,
  fromString,
  isNumber,
  isTrue,
  number,
  stringValue,
  TABLE,
  tagOf,
  toNumber,
  toString,
  toText,
  UNSET,
  Value,
} from "./value";
import { Arguments, stack } from "./variables";

// prettier-ignore
export enum Builtin {
  None = -1,
  // These make no system call.
  Length, Substr, Index, Sprintf, Tolower, Toupper, Int, Sqrt, Exp, Log, Sin, Cos, Atan2, Rand,
  // These may.
  Srand, Split, Sub, Gsub, Match, Close, Fflush, System,
  // These are not POSIX's, so a program may use their names for its own ends.
  Gensub, Asort, Asorti, Systime, Strftime, Mktime, Strtonum, And, Or, Xor, Lshift, Rshift,
}

export const FIRST_IMPURE = Builtin.Srand;
export const FIRST_EXTENSION = Builtin.Gensub;

/**
 * In the same order: each name, and a letter for each parameter. v is a value, r a regular expression,
 * a an array, e either a value or an array, and t the target of an assignment. A capital is optional,
 * and after * come any number of values.
 */
const SIGNATURES =
  "length:E substr:vvV index:vv sprintf:v* tolower:v toupper:v int:v sqrt:v exp:v log:v sin:v cos:v atan2:vv rand: " +
  "srand:V split:vaR sub:rvT gsub:rvT match:vrA close:v fflush:V system:v " +
  "gensub:rvvV asort:aA asorti:aA systime: strftime:VVV mktime:v strtonum:v and:vv* or:vv* xor:vv* lshift:vv rshift:vv";

let signatures: string[] = [];

export function builtinNamed(name: string): Builtin {
  if (signatures.length == 0) signatures = SIGNATURES.split(" ");
  const prefix = name + ":";
  for (let i = 0; i < signatures.length; i++) if (signatures[i].startsWith(prefix)) return i;
  return Builtin.None;
}

export function parametersOf(builtin: Builtin): string {
  return signatures[builtin].substring(signatures[builtin].indexOf(":") + 1);
}

/** As a small letter, whether it is optional or not. */
export function parameterOf(builtin: Builtin, index: i32): string {
  const parameters = parametersOf(builtin);
  return index < parameters.length ? String.fromCharCode(toLower(parameters.charCodeAt(index))) : "v";
}

export function callPure(builtin: Builtin, args: Arguments): Value {
  const first = args.get(0);
  // prettier-ignore
  switch (builtin) {
    case Builtin.Length: return number(tagOf(first) == TABLE ? asTable(first).count : toText(first).characterCount);
    case Builtin.Substr: return substring(toText(first), toNumber(args.get(1)), args.length > 2 ? toNumber(args.get(2)) : Infinity);
    case Builtin.Index: return number(indexOf(toText(first), toText(args.get(1))));
    case Builtin.Sprintf: return stringValue(sprintf(args));
    case Builtin.Tolower:
    case Builtin.Toupper: return changeCase(toText(first), builtin == Builtin.Toupper);
    case Builtin.Int: return number(trunc(toNumber(first)));
    case Builtin.Sqrt: return number(sqrt(toNumber(first)));
    case Builtin.Exp: return number(Math.exp(toNumber(first)));
    case Builtin.Log: return number(Math.log(toNumber(first)));
    case Builtin.Sin: return number(Math.sin(toNumber(first)));
    case Builtin.Cos: return number(Math.cos(toNumber(first)));
    case Builtin.Atan2: return number(Math.atan2(toNumber(first), toNumber(args.get(1))));
    default: return number(random());
  }
}

/** Pushes the result. sub and gsub push the new text as well. */
export function callBuiltin(builtin: Builtin, args: Arguments, streams: Streams): void {
  if (builtin == Builtin.Sub || builtin == Builtin.Gsub) substitute(args, builtin == Builtin.Gsub);
  else if (builtin == Builtin.Gensub) stack.push(gensub(args));
  else if (builtin == Builtin.Strftime) stack.push(timeAsText(args));
  else stack.push(number(numericResult(builtin, args, streams)));
}

function numericResult(builtin: Builtin, args: Arguments, streams: Streams): f64 {
  const first = args.get(0);
  // prettier-ignore
  switch (builtin) {
    case Builtin.Srand: return reseed(args.length > 0 ? toNumber(first) : now());
    case Builtin.Split: return split(args);
    case Builtin.Match: return match(args);
    case Builtin.Close: return streams.close(first);
    case Builtin.Fflush: return streams.flush(args.length > 0 ? first : UNSET);
    case Builtin.System: return streams.system(toString(first));
    case Builtin.Asort:
    case Builtin.Asorti: return sortArray(asTable(first), asTable(args.get(args.length - 1)), builtin == Builtin.Asorti);
    case Builtin.Systime: return now();
    case Builtin.Mktime: return timeFrom(toString(first));
    case Builtin.Strtonum: return isNumber(first) ? toNumber(first) : numberInAnyBase(toString(first));
    default: return combineBits(builtin, args);
  }
}

let seed: f64 = 1;
let randomState: u64 = 1;

function reseed(value: f64): f64 {
  const previous = seed;
  seed = trunc(value);
  randomState = i64(value);
  return previous;
}

/** The SplitMix64 generator. */
function random(): f64 {
  randomState += 0x9e37_79b9_7f4a_7c15;
  let bits = (randomState ^ (randomState >> 30)) * 0xbf58_476d_1ce4_e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d0_49bb_1331_11eb;
  return f64((bits ^ (bits >> 31)) >> 11) / f64(u64(1) << 53);
}

function now(): f64 {
  return f64(clock_gettime() / SECOND);
}

function timeAsText(args: Arguments): Value {
  const format = args.length > 0 ? toString(args.get(0)) : "%a %b %e %H:%M:%S %Z %Y";
  const seconds = i64(args.length > 1 ? toNumber(args.get(1)) : now());
  const zone = args.length > 2 && isTrue(args.get(2)) ? new Zone("GMT0") : localZone();
  return fromString(strftime(format, zone.at(seconds, 0)));
}

const TIME_FIELDS = 6;

/** From "YYYY MM DD HH MM SS". */
function timeFrom(text: string): f64 {
  const words = text.split(" ");
  const fields = new Array<i32>();
  for (let i = 0; i < words.length; i++) if (words[i] != "") fields.push(i32(strtod(words[i])));
  if (fields.length < TIME_FIELDS) return -1;
  return f64(mktime(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]).seconds);
}

function numberInAnyBase(text: string): f64 {
  const octal = text.startsWith("0") ? parseInteger(text, 8) : BAD_NUMBER;
  return octal != BAD_NUMBER ? f64(octal) : strtod(text);
}

function combineBits(builtin: Builtin, args: Arguments): f64 {
  let bits: u64 = 0;
  for (let i = 0; i < args.length; i++) {
    if (toNumber(args.get(i)) < 0) fault("a bitwise function cannot take a negative number");
    const operand = u64(toNumber(args.get(i)));
    if (i == 0 || builtin == Builtin.Or) bits |= operand;
    else if (builtin == Builtin.And) bits &= operand;
    else if (builtin == Builtin.Xor) bits ^= operand;
    else bits = builtin == Builtin.Lshift ? bits << operand : bits >> operand;
  }
  return f64(bits);
}
