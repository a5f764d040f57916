/** Dividing input into records. */
import { ByteBuffer, NEWLINE } from "../../libc/bytes";
import { CHUNK_SIZE } from "../../libc/files";
import { Input } from "../../libc/input";
import { findSeparator, toRegex } from "./patterns";
import { Text } from "./text";
import { fromString, stringValue, toText, Value } from "./value";
import { setSpecial, special, Special } from "./variables";

export class Reader {
  /** Only while RS is not one byte: what has been read ahead, of which the first `used` bytes are spent. */
  private readonly ahead: ByteBuffer = new ByteBuffer(0);
  private used: i32 = 0;

  constructor(readonly input: Input) {}

  /** The next record, or null. Sets RT to what ended it. */
  next(): Text | null {
    const separator = toText(special(Special.RS));
    if (separator.length != 1 || this.available > 0) return this.nextByPattern(separator);
    const input = this.input;
    if (!input.nextLine(u8(separator.byte(0)))) return null;
    setSpecial(Special.RT, stringValue(input.terminated ? separator : Text.blank(0)));
    return Text.copy(input.address, input.length);
  }

  private get address(): usize {
    return this.ahead.address + this.used;
  }

  private get available(): i32 {
    return this.ahead.length - this.used;
  }

  private nextByPattern(separator: Text): Text | null {
    const inParagraphs = separator.length == 0;
    const regex = toRegex(patternFor(separator));
    while (inParagraphs && (this.available > 0 || this.readMore()) && load<u8>(this.address) == NEWLINE)
      this.used++;
    let isFound: bool;
    // A match that reaches the end of what has been read might go on.
    do isFound = findSeparator(regex, this.address, this.available, 0);
    while ((!isFound || (regex.end == this.available && separator.length != 1)) && this.readMore());
    if (this.available == 0) return null;

    const end = isFound ? regex.end : this.available;
    let length = isFound ? regex.start : end;
    if (inParagraphs && load<u8>(this.address + length - 1) == NEWLINE) length--;
    setSpecial(Special.RT, stringValue(Text.copy(this.address + length, end - length)));
    const text = Text.copy(this.address, length);
    this.used += end;
    return text;
  }

  /** Each search starts again from the start of the record, so a long one must double between searches. */
  private readMore(): bool {
    const ahead = this.ahead;
    const kept = this.available;
    memory.copy(ahead.address, this.address, kept);
    ahead.length = kept;
    this.used = 0;
    const wanted = kept > CHUNK_SIZE ? 2 * kept : kept + 1;
    while (ahead.length < wanted && this.input.nextChunk())
      ahead.append(this.input.address, this.input.length);
    return ahead.length > kept;
  }
}

function patternFor(separator: Text): Value {
  if (separator.length > 1) return stringValue(separator);
  return fromString(separator.length == 0 ? "\n\n+" : `[\\${separator.byte(0).toString(8)}]`);
}
