/** A sort key: a part of each line, and a way to compare it. */
import { diex, quoted } from "../../lib/libc/stdio/err";
import { strtodAt, strtodLength } from "../../lib/libc/stdlib/float";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer, first, isDigit } from "../../lib/libc/string/bytes";
import { isAlnum } from "../../lib/libc/string/ctype";
import {
  compareSpans,
  compareSpansFolded,
  findByte,
  foldByte,
  isFieldBlank,
  skipBlanks,
  skipField,
} from "../../lib/libc/string/span";
import { isPrintable } from "../../lib/libc/string/utf8";
import { getrandom } from "../../lib/libc/sys/random";
import { MONTH_NAMES } from "../../lib/libc/time/time";
import { compareVersions } from "../../lib/libutil/text/versions";
import { INEXACT, Numeral, SUMMARY_OF_ZERO } from "./numbers";

/** The letters that can be options or can follow a key. */
export const MODIFIERS = "bdfghiMnRrV";
/** In place of a separator: a field is a run of blanks and the other bytes that follow. */
export const BLANKS = -1;
export const WHOLE_LINE = "1";
const END_OF_LINE = i32.MAX_VALUE;
const FIRST_NON_ASCII = 0x80;
const MONTH_ABBREVIATION: usize = 3;
const PART_BYTES: usize = 7;

export enum Tie {
  Equal,
  /** The next part of their text may tell them apart. */
  NextPart,
  /** Only `compare` can tell. */
  Unknown,
}

/** In the order of KIND_LETTERS. */
enum Kind {
  Text = -1,
  Numeric,
  Human,
  General,
  Month,
  Random,
  Version,
}
const KIND_LETTERS = "nhgMRV";

/** One end of a key, as in "2.3b". Both numbers count from 1; at the end, byte 0 is the field's last. */
class Position {
  field: i32 = END_OF_LINE;
  byte: i32 = 0;
  modifiers: string = "";
  skipsBlanks: bool = false;

  parse(text: string, leastByte: i32): void {
    let end = 0;
    while (isDigit(text.charCodeAt(end)) || text.charAt(end) == ".") end++;
    const dot = text.indexOf(".");
    this.field = parseCount(text.substring(0, dot < 0 ? end : dot), "field number", 1);
    this.byte = dot < 0 ? leastByte : parseCount(text.substring(dot + 1, end), "character offset", leastByte);
    this.modifiers = text.substring(end);
  }
}

function parseCount(text: string, what: string, least: i32): i32 {
  return i32(min<i64>(integerArgument(text, what, least), END_OF_LINE));
}

/** The key of one line. */
class Extract {
  start: usize = 0;
  end: usize = 0;
  /** Holds the key if it is not simply a part of the line. */
  readonly copy: ByteBuffer = new ByteBuffer();
  private readonly numeral: Numeral = new Numeral();

  get number(): Numeral {
    return this.numeral.parse(this.start, this.end);
  }
}

export class Key {
  private readonly from: Position = new Position();
  private readonly to: Position = new Position();
  private kind: Kind = Kind.Text;
  private reversed: bool = false;
  private foldsCase: bool = false;
  private onlyDictionary: bool = false;
  private onlyPrintable: bool = false;
  /** Whether the key is simply the bytes of the whole line. */
  private isPlainLine: bool = false;
  private salt: u64 = 0;
  private readonly left: Extract = new Extract();
  private readonly right: Extract = new Extract();

  /** `text` is the value of -k. A key with no modifiers of its own takes those in `inherited`. */
  constructor(
    text: string,
    inherited: string,
    private readonly separator: i32,
  ) {
    const comma = text.indexOf(",");
    this.from.parse(comma < 0 ? text : text.substring(0, comma), 1);
    if (comma >= 0) this.to.parse(text.substring(comma + 1), 0);
    const own = this.from.modifiers + this.to.modifiers;
    this.from.skipsBlanks = (own == "" ? inherited : this.from.modifiers).includes("b");
    this.to.skipsBlanks = (own == "" ? inherited : this.to.modifiers).includes("b");
    this.modify(own == "" ? inherited : own);
    this.isPlainLine = text == WHOLE_LINE && (inherited == "" || inherited == "r");
  }

  compare(leftLine: usize, leftEnd: usize, rightLine: usize, rightEnd: usize): i32 {
    if (this.isPlainLine)
      return (this.reversed ? -1 : 1) * compareSpans(leftLine, leftEnd, rightLine, rightEnd);
    const left = this.extract(this.left, leftLine, leftEnd);
    const right = this.extract(this.right, rightLine, rightEnd);
    return this.reversed ? this.compareExtracts(right, left) : this.compareExtracts(left, right);
  }

  /**
   * A number that orders two lines as `compare` does whenever their numbers differ. Text is summarized
   * a few bytes at a time, and `part` says which; the earlier parts must be known to be equal.
   */
  @inline
  summarize(line: usize, end: usize, part: i32 = 0): u64 {
    const summary = this.isPlainLine
      ? textSummary(line, end, part)
      : this.summarizeExtract(this.extract(this.left, line, end), part);
    return this.reversed ? ~summary : summary;
  }

  /** What is known of keys that share a summary. */
  tieAt(summary: u64): Tie {
    if (this.reversed) summary = ~summary;
    if (this.kind == Kind.Text) return usize(u8(summary)) > PART_BYTES ? Tie.NextPart : Tie.Equal;
    if (this.kind == Kind.Numeric) return summary & INEXACT ? Tie.Unknown : Tie.Equal;
    return this.kind == Kind.General || this.kind == Kind.Month ? Tie.Equal : Tie.Unknown;
  }

  private modify(letters: string): void {
    for (let i = 0; i < letters.length; i++) {
      if (!MODIFIERS.includes(letters.charAt(i)))
        diex(`invalid letter in a key: ${quoted(letters.charAt(i))}`);
      const kind = KIND_LETTERS.indexOf(letters.charAt(i));
      if (kind == Kind.Text) continue;
      const leavesOutBytes = letters.includes("d") || letters.includes("i");
      if ((this.kind != Kind.Text && this.kind != kind) || (leavesOutBytes && kind < Kind.Random)) {
        diex(`options '-${letters}' are incompatible`);
      }
      this.kind = kind;
    }
    this.reversed = letters.includes("r");
    this.foldsCase = letters.includes("f");
    this.onlyDictionary = letters.includes("d");
    this.onlyPrintable = letters.includes("i");
    if (this.kind == Kind.Random) this.salt = randomWord();
  }

  private compareExtracts(left: Extract, right: Extract): i32 {
    if (this.kind == Kind.Numeric) return left.number.compare(right.number);
    if (this.kind == Kind.Version) return compareVersions(left.start, left.end, right.start, right.end);
    if (this.kind != Kind.Text) {
      const leftSummary = this.summarizeExtract(left);
      const rightSummary = this.summarizeExtract(right);
      if (leftSummary != rightSummary) return leftSummary < rightSummary ? -1 : 1;
      if (this.kind == Kind.Human) return left.number.compare(right.number);
      if (this.kind != Kind.Random) return 0;
    }
    return compareSpans(left.start, left.end, right.start, right.end);
  }

  private summarizeExtract(key: Extract, part: i32 = 0): u64 {
    // prettier-ignore
    switch (this.kind) {
      case Kind.Text: return textSummary(key.start, key.end, part);
      case Kind.Numeric: return key.number.summary;
      case Kind.Human: return SUMMARY_OF_ZERO + i64(key.number.unit);
      case Kind.General: return floatRank(key.start, key.end);
      case Kind.Month: return monthNumber(skipBlanks(key.start, key.end), key.end);
      case Kind.Random: return hash(key.start, key.end, this.salt);
      default: return 0;
    }
  }

  private extract(key: Extract, line: usize, end: usize): Extract {
    key.start = this.locate(this.from, this.from.byte - 1, line, end);
    if (this.to.field == END_OF_LINE) key.end = end;
    else if (this.to.byte == 0) key.end = this.fieldEnd(this.fieldStart(this.to.field, line, end), end);
    else key.end = this.locate(this.to, this.to.byte, line, end);
    key.end = max(key.start, key.end);
    if (this.foldsCase || this.onlyDictionary || this.onlyPrintable) this.translate(key);
    return key;
  }

  private locate(position: Position, offset: usize, line: usize, end: usize): usize {
    let at = this.fieldStart(position.field, line, end);
    if (position.skipsBlanks) at = skipBlanks(at, end);
    return at + min(offset, end - at);
  }

  private fieldStart(field: i32, at: usize, end: usize): usize {
    for (; field > 1 && at < end; field--) {
      at = this.fieldEnd(at, end);
      if (this.separator != BLANKS && at < end) at++;
    }
    return at;
  }

  private fieldEnd(start: usize, end: usize): usize {
    return this.separator == BLANKS ? skipField(start, end) : findByte(start, end, this.separator);
  }

  private translate(key: Extract): void {
    const copy = key.copy.reserve(i32(key.end - key.start));
    let copyEnd = copy;
    for (let at = key.start; at < key.end; at++) {
      const byte: i32 = load<u8>(at);
      if (this.keeps(byte)) store<u8>(copyEnd++, this.foldsCase ? foldByte(byte) : byte);
    }
    key.start = copy;
    key.end = copyEnd;
  }

  private keeps(byte: i32): bool {
    if (this.onlyDictionary) return byte < FIRST_NON_ASCII && (isAlnum(byte) || isFieldBlank(byte));
    return !this.onlyPrintable || (byte < FIRST_NON_ASCII && isPrintable(byte));
  }
}

/** Seven bytes, padded with zeros, above a count of how many there were: eight if more follow. */
function textSummary(start: usize, end: usize, part: i32): u64 {
  start += PART_BYTES * part;
  if (end - start > PART_BYTES) return (bswap(load<u64>(start)) & ~0xff) | (PART_BYTES + 1);
  let word: u64 = 0;
  for (let at = start; at < start + PART_BYTES; at++) word = (word << 8) | (at < end ? load<u8>(at) : 0);
  return (word << 8) | (end - start);
}

/** Text that is no number is first, then NaN. The bits of other floats order them, once the negative ones are inverted. */
function floatRank(start: usize, end: usize): u64 {
  const value = strtodAt(start, i32(end - start));
  if (strtodLength == 0) return 0;
  if (isNaN(value)) return 1;
  const bits = value == 0 ? 0 : reinterpret<u64>(value);
  return value < 0 ? ~bits : bits | SUMMARY_OF_ZERO;
}

/** From 1; 0 for text that is no month. */
function monthNumber(start: usize, end: usize): i32 {
  for (let month = 0; month < MONTH_NAMES.length; month++) {
    const name = first(MONTH_NAMES[month]);
    const order = compareSpansFolded(
      start,
      min(end, start + MONTH_ABBREVIATION),
      name,
      name + MONTH_ABBREVIATION,
    );
    if (order == 0) return month + 1;
  }
  return 0;
}

function randomWord(): u64 {
  const word = memory.data(sizeof<u64>(), 8);
  getrandom(word, sizeof<u64>());
  return load<u64>(word);
}

/** 2^64 divided by the golden ratio: multiplying by it spreads each bit over those above. */
const SPREADER: u64 = 0x9e3779b97f4a7c15;

function stir(state: u64): u64 {
  return (state ^ (state >> 32)) * SPREADER;
}

function hash(start: usize, end: usize, salt: u64): u64 {
  let state = salt;
  for (let at = start; at < end; at++) state = stir(state + load<u8>(at));
  return stir(stir(state));
}
