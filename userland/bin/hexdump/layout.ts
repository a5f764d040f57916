/**
 * The language of hexdump's formats. A format is a row of units, such as 8/2 "%04x ": a number of
 * repeats, a number of bytes, and text with conversions. Every format is applied to each block of input.
 */
import { diex, quoted } from "../../lib/libc/stdio/err";
import { Conversion, formatInteger } from "../../lib/libc/stdio/format";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer, code, isDigit, stringAt } from "../../lib/libc/string/bytes";
import { isSpace } from "../../lib/libc/string/ctype";
import { Dialect, unescaped } from "../../lib/libc/string/escape";
import { memchr } from "../../lib/libc/string/memory";
import { Blocks } from "../../lib/libutil/filters/blocks";
import { byteOrDot, byteOrEscape, byteOrName, loadFloat, loadInteger } from "../../lib/libutil/text/dump";

const LARGEST_BLOCK = 1 << 20;
const FIRST_NON_ASCII = 0x80;

enum Shows {
  /** The kinds that are written with an underscore come first, in the order of SPECIAL_LETTERS. */
  Offset,
  FinalOffset,
  Escape,
  Printable,
  Name,
  Byte,
  Text,
  Integer,
  Float,
}
const SPECIAL_LETTERS = "aAcpu";

/** A conversion, and the text before it. */
class Field {
  readonly conversion: Conversion = new Conversion();
  shows: Shows = Shows.Byte;
  /** The bytes that it uses. */
  size: i32 = 1;

  constructor(readonly before: string) {}

  /** Reads what follows a %, and returns the index after it. `size` is the unit's, or 0. */
  parse(text: string, index: i32, size: i32): i32 {
    const conversion = this.conversion;
    index = conversion.parse(text, index);
    let isValid = !conversion.isTooLarge && !conversion.takesWidth && !conversion.takesPrecision;
    if (conversion.letter == code("_")) {
      this.shows = index < text.length ? SPECIAL_LETTERS.indexOf(text.charAt(index++)) : -1;
      if (this.shows < 0) isValid = false;
      else if (this.shows <= Shows.FinalOffset) {
        conversion.letter = text.charCodeAt(index++);
        this.size = 0;
        isValid = isValid && conversion.isInteger;
      }
    } else if (conversion.isInteger || conversion.isFloat) {
      const least = conversion.isFloat ? sizeof<f32>() : 1;
      this.shows = conversion.isFloat ? Shows.Float : Shows.Integer;
      this.size = size > 0 ? size : conversion.isFloat ? sizeof<f64>() : sizeof<i32>();
      isValid = isValid && popcnt(this.size) == 1 && this.size >= i32(least) && this.size <= sizeof<i64>();
    } else if (conversion.letter == code("s")) {
      this.shows = Shows.Text;
      this.size = size > 0 ? size : conversion.precision;
      isValid = isValid && this.size > 0;
    } else if (conversion.letter != code("c")) isValid = false;
    if (!isValid) diex(`bad conversion or byte count in ${quoted(text)}`);
    return index;
  }

  /** Shows what is `at` bytes into the block. Past the end of the input there are only blanks. */
  put(out: ByteBuffer, blocks: Blocks, at: i32): void {
    const conversion = this.conversion;
    const address = blocks.address + at;
    out.put(this.before);
    if (at >= blocks.length && blocks.length > 0) conversion.putString(out, "");
    else if (this.size == 0) conversion.putInteger(out, blocks.offset + at);
    else if (blocks.length == 0) return;
    else if (this.shows == Shows.Float) conversion.putFloat(out, loadFloat(address, this.size));
    else if (this.shows != Shows.Integer) conversion.putString(out, this.textAt(address));
    else conversion.putInteger(out, loadInteger(address, this.size, conversion.isSigned));
  }

  private textAt(address: usize): string {
    const byte: i32 = load<u8>(address);
    // prettier-ignore
    switch (this.shows) {
      case Shows.Escape: return byteOrEscape(byte);
      case Shows.Printable: return byteOrDot(byte);
      case Shows.Name: return byte < FIRST_NON_ASCII ? byteOrName(byte).replace("nl", "lf") : formatInteger("%x", byte);
      case Shows.Text: return stringAt(address, memchr(address, this.size, 0));
      default: return String.fromCharCode(byte);
    }
  }
}

export class Unit {
  size: i32 = 0;
  /** Whether it has %_A, and so is shown only once, after all the input. */
  isFinal: bool = false;
  private readonly fields: Field[] = [];
  private after: string = "";

  /** `repeats` is 0 if none was given. */
  constructor(
    public repeats: i32,
    size: i32,
    text: string,
  ) {
    let index = 0;
    for (let percent = text.indexOf("%"); percent >= 0; percent = text.indexOf("%", index)) {
      const field = new Field(text.substring(index, percent));
      index = field.parse(text, percent + 1, size);
      this.fields.push(field);
      this.size += field.size;
      if (field.shows == Shows.FinalOffset) this.isFinal = true;
    }
    this.after = text.substring(index);
    if (size > 0 && this.size > 0 && this.size != size) diex(`bad byte count for ${quoted(text)}`);
  }

  /** Returns how far into the block it has come. The last of several repeats loses a final blank. */
  put(out: ByteBuffer, blocks: Blocks, at: i32): i32 {
    for (let repeat = max(this.repeats, 1); repeat > 0; repeat--) {
      for (let i = 0; i < this.fields.length; i++) {
        this.fields[i].put(out, blocks, at);
        at += this.fields[i].size;
      }
      out.put(this.after);
    }
    if (this.repeats > 1 && isSpace(this.after.charCodeAt(this.after.length - 1))) out.length--;
    return at;
  }
}

export class Format {
  readonly units: Unit[] = [];
  size: i32 = 0;
  private index: i32 = 0;

  constructor(private readonly text: string) {
    while (this.peek() >= 0) {
      const repeats = this.readCount();
      if (this.peek() == code("/")) this.index++;
      const size = this.readCount();
      const unit = new Unit(repeats, size, this.readQuoted());
      const total = this.size + i64(unit.size) * max(repeats, 1);
      if (total > LARGEST_BLOCK) diex(`the format ${quoted(text)} takes too many bytes`);
      this.size = i32(total);
      this.units.push(unit);
    }
  }

  /** A last unit with no number of repeats goes on to the end of the block. */
  stretch(blockSize: i32): void {
    if (this.size == 0) return;
    const last = this.units[this.units.length - 1];
    if (last.repeats == 0 && last.size > 0) last.repeats = 1 + (blockSize - this.size) / last.size;
  }

  put(out: ByteBuffer, blocks: Blocks): void {
    for (let i = 0, at = 0; i < this.units.length && !this.units[i].isFinal; i++) {
      at = this.units[i].put(out, blocks, at);
    }
  }

  /** The next byte that is not white space, or -1. */
  private peek(): i32 {
    while (isSpace(this.text.charCodeAt(this.index))) this.index++;
    return this.text.charCodeAt(this.index);
  }

  private readCount(): i32 {
    if (!isDigit(this.peek())) return 0;
    const start = this.index;
    while (isDigit(this.text.charCodeAt(this.index))) this.index++;
    return i32(integerArgument(this.text.substring(start, this.index), "count", 1, LARGEST_BLOCK));
  }

  private readQuoted(): string {
    const end = this.peek() == code('"') ? this.text.indexOf('"', this.index + 1) : -1;
    if (end < 0) diex(`bad format ${quoted(this.text)}`);
    const inside = this.text.substring(this.index + 1, end);
    this.index = end + 1;
    return unescaped(inside, Dialect.Tr);
  }
}
