/**
 * The printf formatter, one conversion at a time. The caller walks the format and supplies the values:
 *
 *     index = conversion.parse(format, index + 1);    // format[index] was a %
 *     if (conversion.takesWidth) conversion.setWidth(nextInteger());
 *     if (conversion.takesPrecision) conversion.setPrecision(nextInteger());
 *     if (conversion.isInteger) conversion.putInteger(out, nextInteger());
 *
 * For a fixed format with one value, there are formatInteger, formatFloat and formatString.
 */
import { putMagnitude } from "../stdlib/float";
import { ByteBuffer, code, isDigit, SPACE } from "../string/bytes";
import { characterLength } from "../string/utf8";

/** The flags, each a bit in the order of FLAG_LETTERS. The last, for grouping, does nothing in this locale. */
export const FORMAT_LEFT = 0x1;
export const FORMAT_PLUS = 0x2;
export const FORMAT_SPACE = 0x4;
export const FORMAT_ALTERNATE = 0x8;
export const FORMAT_ZERO = 0x10;
const FLAG_LETTERS = "-+ #0'";
const LENGTH_LETTERS = "hlLjzt";

export const NO_PRECISION = -1;
/** The greatest width or precision. A field is built in memory. */
export const FIELD_MAX = 1 << 26;

const ZERO: u8 = 0x30;
const LOWER_CASE = 0x20;
const LETTER_A = 0x61;
const LETTER_O = 0x6f;
const LETTER_X = 0x78;

/** A bit for each of some letters, by its distance from A. */
function letterSet(letters: string): u64 {
  let set: u64 = 0;
  for (let i = 0; i < letters.length; i++) set |= u64(1) << (letters.charCodeAt(i) - (LETTER_A - LOWER_CASE));
  return set;
}

function isAmong(set: u64, letter: i32): bool {
  const distance = u32(letter - (LETTER_A - LOWER_CASE));
  return distance < 64 && ((set >> distance) & 1) != 0;
}

const INTEGER_LETTERS = letterSet("diouxX");
const SIGNED_LETTERS = letterSet("di");
const FLOAT_LETTERS = letterSet("aefg");

/** The value being formatted, without its padding. */
const body = new ByteBuffer(0);

/** Which of `letters` `byte` is, or -1. */
function indexIn(letters: string, byte: i32): i32 {
  let i = letters.length - 1;
  while (i >= 0 && letters.charCodeAt(i) != byte) i--;
  return i;
}

function putRepeated(out: ByteBuffer, byte: u8, count: i32): void {
  if (count <= 0) return;
  memory.fill(out.reserve(count), byte, count);
  out.length += count;
}

export class Conversion {
  flags: i32 = 0;
  width: i32 = 0;
  precision: i32 = NO_PRECISION;
  /** Whether the width or the precision was a `*`. */
  takesWidth: bool = false;
  takesPrecision: bool = false;
  /** The byte that ended the conversion, whatever it is; -1 if the format ended first. */
  letter: i32 = -1;
  private index: i32 = 0;

  /** Reads the conversion whose % is just before `index`, and returns the index after it. */
  parse(format: string, index: i32, skipsLengthLetters: bool = true): i32 {
    this.flags = 0;
    while (indexIn(FLAG_LETTERS, format.charCodeAt(index)) >= 0) {
      this.flags |= 1 << indexIn(FLAG_LETTERS, format.charCodeAt(index++));
    }
    this.index = index;
    this.takesWidth = this.accept(format, code("*"));
    this.width = this.takesWidth ? 0 : this.parseCount(format);
    const hasPrecision = this.accept(format, code("."));
    this.takesPrecision = hasPrecision && this.accept(format, code("*"));
    this.precision = hasPrecision && !this.takesPrecision ? this.parseCount(format) : NO_PRECISION;
    while (skipsLengthLetters && indexIn(LENGTH_LETTERS, format.charCodeAt(this.index)) >= 0) this.index++;
    this.letter = format.charCodeAt(this.index);
    return min(this.index + 1, format.length);
  }

  /** A negative width puts the value on the left. */
  setWidth(width: i64): void {
    if (width < 0) this.flags |= FORMAT_LEFT;
    this.width = i32(min<u64>(abs(width), FIELD_MAX + 1));
  }

  setPrecision(precision: i64): void {
    this.precision = precision < 0 ? NO_PRECISION : i32(min(precision, FIELD_MAX + 1));
  }

  /** The caller should refuse such a conversion, since its field would not be as long as was asked. */
  get isTooLarge(): bool {
    return max(this.width, this.precision) > FIELD_MAX;
  }

  get isInteger(): bool {
    return isAmong(INTEGER_LETTERS, this.letter);
  }

  get isSigned(): bool {
    return isAmong(SIGNED_LETTERS, this.letter);
  }

  get isFloat(): bool {
    return isAmong(FLOAT_LETTERS, this.letter | LOWER_CASE);
  }

  /** Signed for d and i. Any other letter takes the same 64 bits as unsigned: o, x, X, or else decimal. */
  putInteger(out: ByteBuffer, value: i64): void {
    const base: u64 = this.letter == LETTER_O ? 8 : (this.letter | LOWER_CASE) == LETTER_X ? 16 : 10;
    const magnitude = u64(this.isSigned ? abs(value) : value);
    let count = 0;
    for (let rest = magnitude; rest > 0; rest /= base) count++;
    const digits = body.clear().reserve(count);
    body.length = count;
    for (let rest = magnitude; rest > 0; rest /= base) {
      const digit = i32(rest % base);
      store<u8>(digits + --count, digit < 10 ? ZERO + digit : LETTER_A + digit - 10);
    }

    const isMarked = (this.flags & FORMAT_ALTERNATE) != 0;
    const zeros = max((this.precision < 0 ? 1 : this.precision) - body.length, i32(isMarked && base == 8));
    const prefix = this.isSigned ? this.sign(value < 0) : isMarked && base == 16 && value != 0 ? "0x" : "";
    this.putNumber(out, prefix, zeros, this.precision < 0);
  }

  /** For the letters a, e, f and g, and their capitals. */
  putFloat(out: ByteBuffer, value: f64): void {
    const style = this.letter | LOWER_CASE;
    const sign = this.sign(reinterpret<i64>(value) < 0);
    body.clear();
    if (!isFinite(value)) body.put(isNaN(value) ? "nan" : "inf");
    else putMagnitude(body, value, style, this.precision, (this.flags & FORMAT_ALTERNATE) != 0);
    this.putNumber(out, style == LETTER_A && isFinite(value) ? sign + "0x" : sign, 0, isFinite(value));
  }

  /** As %s does: the width and the precision count bytes, unless `byCharacter`. */
  putString(out: ByteBuffer, text: string, byCharacter: bool = false): void {
    let end = 0;
    let count = 0;
    for (; end < text.length && count != this.precision; count++) {
      end += byCharacter ? characterLength(text, end) : 1;
    }
    this.putBytes(out, body.clear().put(text).address, end, count);
  }

  /** As %c does: `character` may be several bytes, and no precision cuts it. */
  putCharacter(out: ByteBuffer, character: string): void {
    this.putBytes(out, body.clear().put(character).address, character.length, 1);
  }

  /** Pads `length` bytes, which count as `count` towards the width. */
  putBytes(out: ByteBuffer, address: usize, length: i32, count: i32): void {
    if (!(this.flags & FORMAT_LEFT)) putRepeated(out, SPACE, this.width - count);
    out.append(address, length);
    if (this.flags & FORMAT_LEFT) putRepeated(out, SPACE, this.width - count);
  }

  /** Appends `prefix`, `zeros` zeros and `body`, padded to the width. */
  private putNumber(out: ByteBuffer, prefix: string, zeros: i32, mayPadWithZeros: bool): void {
    const start = out.length;
    const isLeft = (this.flags & FORMAT_LEFT) != 0;
    const room = this.width - prefix.length - body.length;
    if (mayPadWithZeros && !isLeft && this.flags & FORMAT_ZERO) zeros = max(zeros, room);
    if (!isLeft) putRepeated(out, SPACE, room - zeros);
    putRepeated(out.put(prefix), ZERO, zeros);
    out.append(body.address, body.length);
    if (isLeft) putRepeated(out, SPACE, room - zeros);
    if (this.letter & LOWER_CASE) return;
    for (let at = out.address + start; at < out.address + out.length; at++) {
      if (i32(load<u8>(at)) >= LETTER_A) store<u8>(at, load<u8>(at) - LOWER_CASE);
    }
  }

  private sign(isNegative: bool): string {
    return isNegative ? "-" : this.flags & FORMAT_PLUS ? "+" : this.flags & FORMAT_SPACE ? " " : "";
  }

  private accept(format: string, byte: i32): bool {
    const found = format.charCodeAt(this.index) == byte;
    if (found) this.index++;
    return found;
  }

  private parseCount(format: string): i32 {
    let count = 0;
    while (isDigit(format.charCodeAt(this.index))) {
      count = min(10 * count + format.charCodeAt(this.index++) - ZERO, FIELD_MAX + 1);
    }
    return count;
  }
}

const fixed = new Conversion();
const result = new ByteBuffer(0);

/** Starts `result` with the text before the first % of `format`, and returns the text after that conversion. */
function begin(format: string): string {
  const percent = format.indexOf("%");
  result.clear().put(format.substring(0, percent));
  return format.substring(fixed.parse(format, percent + 1));
}

/** Each takes a format with exactly one conversion, such as "%05d" or "%.1f s". */
export function formatInteger(format: string, value: i64): string {
  const rest = begin(format);
  fixed.putInteger(result, value);
  return result.put(rest).toString();
}

export function formatFloat(format: string, value: f64): string {
  const rest = begin(format);
  fixed.putFloat(result, value);
  return result.put(rest).toString();
}

export function formatString(format: string, value: string): string {
  const rest = begin(format);
  fixed.putString(result, value);
  return result.put(rest).toString();
}
