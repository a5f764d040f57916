/** Dividing a text into fields, no further than is needed. */
import { NEWLINE, SPACE } from "../../lib/libc/string/bytes";
import { characterWidth, Regex } from "../../lib/libregex/regex";
import { Vector } from "./heap";
import { findSeparator, toRegex } from "./patterns";
import { Text } from "./text";
import { fromString, inputValue, parseNumber, REGEX, tagOf, toString, toText, Value } from "./value";

const TAB: u8 = 0x09;
/** In place of a byte: runs of blanks separate fields, or each character is one. */
const BLANKS = -1;
const NOTHING = -2;
export const ALL_FIELDS = i32.MAX_VALUE;

function isSeparatingBlank(byte: u8): bool {
  return byte <= SPACE && (byte == SPACE || byte == TAB || byte == NEWLINE);
}

@unmanaged
export class Fields {
  /** The caller keeps it alive. */
  private address: usize = 0;
  /** For each field found so far, its start, and in the upper half, its end. */
  private readonly bounds: Vector = new Vector();
  /** Where the next field is to be sought. Beyond the end when there are no more. */
  private position: i32 = 1;
  private length: i32 = 0;
  private separator: i32 = BLANKS;
  private otherSeparator: i32 = BLANKS;

  /**
   * Starts on `text`, with a value of FS. With `inParagraphs`, a newline separates too. A regular
   * expression is applied at once, because matching can make system calls, and `reach` must not.
   */
  start(text: Text, separator: Value, inParagraphs: bool): void {
    const isLiteral = tagOf(separator) == REGEX;
    if (!isLiteral && toText(separator).length <= 1)
      return this.startPlain(text, toText(separator), inParagraphs);
    this.reset(text);
    this.splitAt(toRegex(inParagraphs && !isLiteral ? fromString(`(${toString(separator)})|\n`) : separator));
  }

  /** For a separator of one byte or none. */
  startPlain(text: Text, separator: Text, inParagraphs: bool): void {
    this.reset(text);
    this.separator =
      separator.length == 0 ? NOTHING : separator.byte(0) == SPACE ? BLANKS : separator.byte(0);
    this.otherSeparator = inParagraphs ? NEWLINE : this.separator;
  }

  /** Finds the first `count` fields, if there are so many, and returns how many have been found. */
  reach(count: i32): i32 {
    const address = this.address;
    const length = this.length;
    const separator = this.separator;
    const other = this.otherSeparator;
    let at = this.position;
    while (this.bounds.length < count && at <= length) {
      if (separator == BLANKS) while (at < length && isSeparatingBlank(load<u8>(address + at))) at++;
      if (at == length && separator < 0) break;
      const start = at;
      if (separator == BLANKS) while (at < length && !isSeparatingBlank(load<u8>(address + at))) at++;
      else if (separator == NOTHING) at += characterWidth(address, length, at);
      else while (at < length && load<u8>(address + at) != separator && load<u8>(address + at) != other) at++;
      this.add(start, at);
      if (separator != NOTHING) at++;
    }
    this.position = at;
    return this.bounds.length;
  }

  /** Both take the index, from 0, of a field that has been found. */
  value(text: Text, index: i32): Value {
    const bounds = this.bounds.get(index);
    return inputValue(text.slice(i32(bounds), i32(bounds >> 32)));
  }

  number(index: i32): f64 {
    const bounds = this.bounds.get(index);
    return parseNumber(this.address + i32(bounds), i32(bounds >> 32) - i32(bounds));
  }

  private reset(text: Text): void {
    this.address = text.address;
    this.length = text.length;
    this.bounds.length = 0;
    this.position = text.length == 0 ? 1 : 0;
  }

  private add(start: i32, end: i32): void {
    this.bounds.push(u64(start) | (u64(end) << 32));
  }

  private splitAt(regex: Regex): void {
    for (; findSeparator(regex, this.address, this.length, this.position); this.position = regex.end) {
      this.add(this.position, regex.start);
    }
    if (this.length > 0) this.add(this.position, this.length);
    this.position = this.length + 1;
  }
}
