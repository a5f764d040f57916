/** Dividing input into records. */
import { SEEK_CUR, STDIN_FILENO } from "../../../abi/fcntl";
import { Input } from "../../lib/libc/stdio/input";
import { stdout } from "../../lib/libc/stdio/output";
import { ByteBuffer, NEWLINE } from "../../lib/libc/string/bytes";
import { memchr } from "../../lib/libc/string/memory";
import { CHUNK_SIZE, lseek } from "../../lib/libc/sys/files";
import { findSeparator, toRegex } from "./patterns";
import { Text } from "./text";
import { fromString, stringValue, toText } from "./value";
import { setSpecial, special, Special } from "./variables";

/** What has been read, and not yet used. */
@unmanaged
export class Window {
  address: usize = 0;
  length: i32 = 0;

  /** The next record, if it is here whole and ends in the one byte of `separator`. */
  takeLine(separator: Text): Text | null {
    const length = memchr(this.address, this.length, separator.byte(0));
    if (length == this.length) return null;
    if (special(Special.RT) != stringValue(separator)) setSpecial(Special.RT, stringValue(separator));
    const text = Text.copy(this.address, length);
    this.skip(length + 1);
    return text;
  }

  /** Takes a record of `length` bytes, and what ends it, which is as far as `end`. */
  take(length: i32, end: i32): Text {
    setSpecial(Special.RT, stringValue(Text.copy(this.address + length, end - length)));
    const text = Text.copy(this.address, length);
    this.skip(end);
    return text;
  }

  skip(count: i32): void {
    this.address += count;
    this.length -= count;
  }
}

export class Reader {
  readonly window: Window = new Window();
  private readonly buffer: ByteBuffer = new ByteBuffer(0);

  constructor(readonly input: Input) {}

  /** The next record, or null. Sets RT to what ended it. */
  next(): Text | null {
    const separator = toText(special(Special.RS));
    if (separator.length != 1) return this.nextByPattern(separator);
    const window = this.window;
    let text = window.takeLine(separator);
    while (!text && this.readMore()) text = window.takeLine(separator);
    return text || window.length == 0 ? text : window.take(window.length, window.length);
  }

  /** Leaves the descriptor open, and if it can seek, at the first byte that was not used. */
  finish(): void {
    if (this.window.length > 0) lseek(this.input.fd, -this.window.length, SEEK_CUR);
    heap.free(changetype<usize>(this.window));
  }

  private nextByPattern(separator: Text): Text | null {
    const window = this.window;
    const inParagraphs = separator.length == 0;
    const regex = toRegex(inParagraphs ? fromString("\n\n+") : stringValue(separator));
    while (inParagraphs && (window.length > 0 || this.readMore()) && load<u8>(window.address) == NEWLINE)
      window.skip(1);
    let isFound: bool;
    // A match that reaches the end of what has been read might go on.
    do isFound = findSeparator(regex, window.address, window.length, 0);
    while ((!isFound || regex.end == window.length) && this.readMore());
    if (isFound) return window.take(regex.start, regex.end);
    if (window.length == 0) return null;
    const endsLine = inParagraphs && load<u8>(window.address + window.length - 1) == NEWLINE;
    return window.take(window.length - i32(endsLine), window.length);
  }

  /** Each search starts again from the start of the record, so a long one must double between searches. */
  private readMore(): bool {
    // What has been printed may be a prompt.
    if (this.input.fd == STDIN_FILENO) stdout.flush();
    const buffer = this.buffer;
    const kept = this.window.length;
    memory.copy(buffer.address, this.window.address, kept);
    buffer.length = kept;
    const wanted = kept > CHUNK_SIZE ? 2 * kept : kept + 1;
    while (buffer.length < wanted && this.input.nextChunk())
      buffer.append(this.input.address, this.input.length);
    this.window.address = buffer.address;
    this.window.length = buffer.length;
    return buffer.length > kept;
  }
}
