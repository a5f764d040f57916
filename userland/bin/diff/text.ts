/** Files as lines, and lines as numbers that are equal when the lines count as equal. */
import { ByteBuffer, code, NEWLINE, RETURN, SPACE, stringAt } from "../../lib/libc/string/bytes";
import { isSpace } from "../../lib/libc/string/ctype";
import { memchr, memcmp } from "../../lib/libc/string/memory";
import { Settings, Spacing } from "./settings";

const LOWER_CASE = 0x20;

export class Text {
  /** Where each line starts, and last, where the text ends. A line includes its newline. */
  private readonly starts: i32[] = [0];

  constructor(readonly bytes: ByteBuffer) {}

  static split(bytes: ByteBuffer): Text {
    const text = new Text(bytes);
    for (let at = 0; at < bytes.length;) {
      at = min(at + memchr(bytes.address + at, bytes.length - at, NEWLINE) + 1, bytes.length);
      text.starts.push(at);
    }
    return text;
  }

  get count(): i32 {
    return this.starts.length - 1;
  }

  address(line: i32): usize {
    return this.bytes.address + this.starts[line];
  }

  length(line: i32): i32 {
    return this.starts[line + 1] - this.starts[line];
  }

  hasNewline(line: i32): bool {
    return load<u8>(this.address(line + 1) - 1) == NEWLINE;
  }

  /** Without its newline. */
  content(line: i32): string {
    return stringAt(this.address(line), this.length(line) - i32(this.hasNewline(line)));
  }

  sameLine(line: i32, other: Text, otherLine: i32): bool {
    const length = this.length(line);
    return (
      length == other.length(otherLine) && memcmp(this.address(line), other.address(otherLine), length) == 0
    );
  }

  /** The same lines, less whatever `settings` say to overlook. */
  canonical(settings: Settings): Text {
    if (settings.spacing == Spacing.Exact && !settings.ignoresCase) return this;
    const result = new Text(new ByteBuffer(this.bytes.length));
    for (let line = 0; line < this.count; line++) {
      putCanonical(result.bytes, this.address(line), this.address(line + 1), settings);
      result.starts.push(result.bytes.length);
    }
    return result;
  }
}

function putCanonical(out: ByteBuffer, start: usize, end: usize, settings: Settings): void {
  while (settings.spacing != Spacing.Exact && end > start && isSpace(load<u8>(end - 1))) end--;
  for (let at = start; at < end; at++) {
    const byte: i32 = load<u8>(at);
    if (settings.spacing < Spacing.Amount || !isSpace(byte)) {
      out.push(settings.ignoresCase && byte >= code("A") && byte <= code("Z") ? byte | LOWER_CASE : byte);
    } else if (settings.spacing == Spacing.Amount && !isSpace(load<u8>(at + 1))) out.push(SPACE);
  }
}

export function stripTrailingReturns(bytes: ByteBuffer): void {
  let kept = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = load<u8>(bytes.address + i);
    const endsLine = i + 1 < bytes.length && load<u8>(bytes.address + i + 1) == NEWLINE;
    if (byte != RETURN || !endsLine) store<u8>(bytes.address + kept++, byte);
  }
  bytes.length = kept;
}

const FNV_BASIS: u32 = 0x811c9dc5;
const FNV_PRIME: u32 = 0x01000193;

/** Gives each distinct line a number: its slot in a hash table. */
export class LineNumbering {
  readonly size: i32;
  /** For each slot in use, the first such line that was seen. */
  private readonly addresses: StaticArray<i32>;
  private readonly lengths: StaticArray<i32>;

  constructor(lineCount: i32) {
    const size = 4 << (31 - clz(lineCount + 1));
    this.size = size;
    this.addresses = new StaticArray<i32>(size);
    this.lengths = new StaticArray<i32>(size);
  }

  numbers(text: Text, start: i32, end: i32): StaticArray<i32> {
    const numbers = new StaticArray<i32>(end - start);
    for (let line = start; line < end; line++)
      numbers[line - start] = this.slot(text.address(line), text.length(line));
    return numbers;
  }

  private slot(address: usize, length: i32): i32 {
    let hash = FNV_BASIS;
    for (let i = 0; i < length; i++) hash = (hash ^ load<u8>(address + i)) * FNV_PRIME;
    let slot = i32(hash ^ (hash >> 16)) & (this.size - 1);
    for (; this.addresses[slot] != 0; slot = (slot + 1) & (this.size - 1)) {
      if (this.lengths[slot] == length && memcmp(this.addresses[slot], address, length) == 0) return slot;
    }
    this.addresses[slot] = i32(address);
    this.lengths[slot] = length;
    return slot;
  }
}
