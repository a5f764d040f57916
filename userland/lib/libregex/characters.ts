/** The characters of a text, sets of them, and what holds between two of them. */
import { NEWLINE } from "../libc/string/bytes";
import { CharacterClass, isAlnum, iswctype, toLower, toUpper } from "../libc/string/ctype";
import { isContinuation } from "../libc/string/utf8";

export const ASCII_END = 0x80;
/** A byte that is part of no UTF-8 sequence is the character STRAY + byte, beyond every code point. */
export const STRAY = 0x110000;
/** In place of a character, beyond either end of the text. */
export const EDGE = -1;
export const UNDERSCORE = 0x5f;

export function widthOf(point: i32): i32 {
  return point < ASCII_END || point >= STRAY ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** The character that starts at offset `at`. */
export function characterAt(text: usize, length: i32, at: i32): i32 {
  if (at >= length) return EDGE;
  const lead: i32 = load<u8>(text + at);
  if (lead < ASCII_END) return lead;
  const width = i32(clz(~lead << 24));
  if (width < 2 || width > 4 || at + width > length) return STRAY + lead;
  let point = lead & (0x7f >> width);
  for (let i = 1; i < width; i++) {
    const byte: i32 = load<u8>(text + at + i);
    if (!isContinuation(byte)) return STRAY + lead;
    point = (point << 6) | (byte & 0x3f);
  }
  const isSurrogate = point >= 0xd800 && point <= 0xdfff;
  return widthOf(point) == width && !isSurrogate ? point : STRAY + lead;
}

/** The character that ends at offset `at`. */
export function characterBefore(text: usize, at: i32): i32 {
  if (at == 0) return EDGE;
  const last: i32 = load<u8>(text + at - 1);
  if (last < ASCII_END) return last;
  let start = at - 1;
  while (start > max(0, at - 4) && isContinuation(load<u8>(text + start))) start--;
  const point = characterAt(text, at, start);
  return start + widthOf(point) == at ? point : STRAY + last;
}

/** All that an assertion needs to know about a neighbouring character. */
export enum Side {
  Edge,
  Newline,
  Word,
  Other,
  COUNT,
}

export function sideOf(point: i32): Side {
  if (point == EDGE) return Side.Edge;
  if (point == i32(NEWLINE)) return Side.Newline;
  return point == UNDERSCORE || (point < STRAY && isAlnum(point)) ? Side.Word : Side.Other;
}

/** Those from WordBoundary on are about words. */
export enum Assertion {
  TextStart,
  TextEnd,
  LineStart,
  LineEnd,
  WordBoundary,
  NoWordBoundary,
  WordStart,
  WordEnd,
  NoWordBefore,
  NoWordAfter,
}

export function holds(assertion: Assertion, before: Side, after: Side): bool {
  const wordBefore = before == Side.Word;
  const wordAfter = after == Side.Word;
  // prettier-ignore
  switch (assertion) {
    case Assertion.TextStart: return before == Side.Edge;
    case Assertion.TextEnd: return after == Side.Edge;
    case Assertion.LineStart: return before <= Side.Newline;
    case Assertion.LineEnd: return after <= Side.Newline;
    case Assertion.WordBoundary: return wordBefore != wordAfter;
    case Assertion.NoWordBoundary: return wordBefore == wordAfter;
    case Assertion.WordStart: return !wordBefore && wordAfter;
    case Assertion.WordEnd: return wordBefore && !wordAfter;
    case Assertion.NoWordBefore: return !wordBefore;
    default: return !wordAfter;
  }
}

export function holdsAt(assertion: Assertion, text: usize, length: i32, at: i32): bool {
  if (assertion <= Assertion.TextEnd) return at == (assertion == Assertion.TextStart ? 0 : length);
  return holds(assertion, sideOf(characterBefore(text, at)), sideOf(characterAt(text, length, at)));
}

/** A bracket expression, a dot, or one of \w and \s. It is filled, then sealed, and then asked. */
export class CharacterSet {
  /** Pairs of first and last. */
  private readonly ranges: i32[] = [];
  /** A bit for each CharacterClass. */
  private classes: i32 = 0;
  /** The answers for ASCII, once it is sealed. */
  readonly ascii: StaticArray<bool> = new StaticArray<bool>(ASCII_END);

  constructor(
    private readonly negated: bool,
    private readonly foldsCase: bool,
    /** Whether a negated set has the stray bytes that it does not list. */
    private readonly takesStrays: bool,
  ) {}

  addRange(first: i32, last: i32): void {
    this.ranges.push(first);
    this.ranges.push(last);
  }

  addClass(kind: CharacterClass): void {
    this.classes |= 1 << kind;
  }

  seal(): void {
    for (let point = 0; point < ASCII_END; point++) this.ascii[point] = this.has(point);
  }

  has(point: i32): bool {
    if (point >= STRAY && this.negated && !this.takesStrays) return false;
    const listed =
      this.lists(point) || (this.foldsCase && (this.lists(toLower(point)) || this.lists(toUpper(point))));
    return listed != this.negated;
  }

  private lists(point: i32): bool {
    const ranges = this.ranges;
    for (let i = 0; i < ranges.length; i += 2) if (point >= ranges[i] && point <= ranges[i + 1]) return true;
    for (let rest = this.classes; rest != 0 && point < STRAY; rest &= rest - 1) {
      if (iswctype(point, ctz(rest))) return true;
    }
    return false;
  }
}
