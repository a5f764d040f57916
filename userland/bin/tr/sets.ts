/** The operands of tr: ranges, escapes, classes and repeats, expanded to lists of bytes. */
import { diex, quoted } from "../../lib/libc/stdio/err";
import { ANY_BASE, sizeArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { CharacterClass, iswctype, wctype } from "../../lib/libc/string/ctype";
import { Dialect, putEscape } from "../../lib/libc/string/escape";

export const BYTE_VALUES = 256;
const ASCII_VALUES = 128;
const MOST_REPEATS = 1 << 20;

export class ByteSet {
  bytes: i32[] = [];
  /** Whether it names a class other than the two of case. */
  hasOtherClass: bool = false;
  /** Where [c*] stands in `bytes`, and its c; or -1. */
  fillerIndex: i32 = -1;
  private filler: i32 = 0;
  private at: i32 = 0;

  constructor(private readonly text: string) {
    while (this.at < text.length) {
      if (text.charAt(this.at) != "[" || !(this.readClass() || this.readRepeat())) this.readRange();
    }
  }

  /** For each byte value, whether it is in the set. */
  get members(): StaticArray<bool> {
    const members = new StaticArray<bool>(BYTE_VALUES);
    for (let i = 0; i < this.bytes.length; i++) members[this.bytes[i]] = true;
    return members;
  }

  complement(): void {
    const members = this.members;
    this.bytes = [];
    for (let byte = 0; byte < BYTE_VALUES; byte++) if (!members[byte]) this.bytes.push(byte);
  }

  /** Lets [c*] grow until the set has `length` bytes. */
  fill(length: i32): void {
    if (this.fillerIndex < 0) return;
    const rest = this.bytes.splice(this.fillerIndex);
    while (this.bytes.length + rest.length < length) this.bytes.push(this.filler);
    this.bytes = this.bytes.concat(rest);
  }

  private readRange(): void {
    const start = this.at;
    const low = this.readByte();
    let high = low;
    if (this.text.charAt(this.at) == "-" && this.at + 1 < this.text.length) {
      this.at++;
      high = this.readByte();
    }
    if (high < low) diex(`the range ${quoted(this.text.substring(start, this.at))} is in reverse order`);
    for (let byte = low; byte <= high; byte++) this.bytes.push(byte);
  }

  /** [:name:], or [=c=], which is c alone. */
  private readClass(): bool {
    const mark = this.text.charAt(this.at + 1);
    const end = mark == ":" || mark == "=" ? this.text.indexOf(mark + "]", this.at + 2) : -1;
    if (end < 0) return false;
    this.at += 2;
    const name = this.text.substring(this.at, end);
    if (mark == "=") {
      this.bytes.push(this.readByte());
      if (this.at != end) diex(`an equivalence class must be one character: ${quoted(name)}`);
    } else {
      const kind = wctype(name);
      if (kind == CharacterClass.Unknown) diex(`invalid character class ${quoted(name)}`);
      if (kind != CharacterClass.Upper && kind != CharacterClass.Lower) this.hasOtherClass = true;
      for (let byte = 0; byte < ASCII_VALUES; byte++) if (iswctype(byte, kind)) this.bytes.push(byte);
    }
    this.at = end + 2;
    return true;
  }

  /** [c*count], or [c*]. */
  private readRepeat(): bool {
    const start = this.at++;
    const byte = this.readByte();
    const end = this.text.charAt(this.at) == "*" ? this.text.indexOf("]", this.at) : -1;
    if (end < 0) {
      this.at = start;
      return false;
    }
    const digits = this.text.substring(this.at + 1, end);
    const count = digits == "" ? 0 : sizeArgument(digits, "repeat count", 0, MOST_REPEATS, ANY_BASE);
    for (let i = 0; i < count; i++) this.bytes.push(byte);
    if (count == 0) {
      if (this.fillerIndex >= 0) diex("only one [c*] may appear in a set");
      this.fillerIndex = this.bytes.length;
      this.filler = byte;
    }
    this.at = end + 1;
    return true;
  }

  private readByte(): i32 {
    if (this.text.charAt(this.at) != "\\") return this.text.charCodeAt(this.at++);
    const escaped = new ByteBuffer();
    this.at = putEscape(escaped, this.text, this.at, Dialect.Tr);
    return load<u8>(escaped.address);
  }
}
