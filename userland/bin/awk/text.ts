/** awk's strings: bytes that never change, and that several strings may share. */
import { ByteBuffer, storeString, stringAt } from "../../lib/libc/string/bytes";
import { memcmp } from "../../lib/libc/string/memory";
import { characterWidth } from "../../lib/libregex/regex";
import { allocate, Counted } from "./heap";

/** From this length on, sharing bytes is better than copying them. */
const SHARED_MIN = 256;
const UNKNOWN = -1;
const ASCII_END: u8 = 0x80;
const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
const SHORT_COPY_MAX = 48;

@unmanaged
export class Text extends Counted {
  address: usize;
  length: i32;
  /** The text whose block holds the bytes, if this one's does not. */
  owner: Text | null;
  /** Unused bytes after the last. The first string to be made by appending to this one takes them over. */
  private room: i32;
  private characters: i32;
  /** The last character whose offset was asked for, and that offset. A loop over a line goes on from there. */
  private markedCharacter: i32;
  private markedOffset: i32;

  /** The caller fills in the bytes. */
  static blank(length: i32, room: i32 = 0): Text {
    const text = changetype<Text>(allocate(offsetof<Text>() + length + room, false));
    text.address = changetype<usize>(text) + offsetof<Text>();
    text.length = length;
    text.owner = null;
    text.room = room;
    text.characters = UNKNOWN;
    text.markedCharacter = text.markedOffset = 0;
    return text;
  }

  static copy(address: usize, length: i32): Text {
    const text = Text.blank(length);
    copyBytes(text.address, address, length);
    return text;
  }

  static fromBuffer(buffer: ByteBuffer): Text {
    return Text.copy(buffer.address, buffer.length);
  }

  static from(string: string): Text {
    const text = Text.blank(string.length);
    storeString(text.address, string);
    return text;
  }

  toString(): string {
    return stringAt(this.address, this.length);
  }

  byte(index: i32): i32 {
    return load<u8>(this.address + index);
  }

  slice(start: i32, end: i32): Text {
    if (end - start < SHARED_MIN) return Text.copy(this.address + start, end - start);
    const part = this.share(start, end);
    if (this.characters == this.length) part.characters = part.length;
    return part;
  }

  /** A longer text, whose last `count` bytes the caller fills in. Appending again and again takes linear time. */
  extended(count: i32): Text {
    const length = this.length + count;
    if (count > this.room || this.room == 0) {
      const text = Text.blank(length, length < SHARED_MIN ? 0 : length / 2);
      copyBytes(text.address, this.address, this.length);
      return text;
    }
    const text = this.share(0, length);
    text.room = this.room - count;
    this.room = 0;
    return text;
  }

  get characterCount(): i32 {
    if (this.characters == UNKNOWN) this.characters = countCharacters(this.address, this.length);
    return this.characters;
  }

  /** The offset that is `count` characters on from `offset`, or the end. */
  advance(offset: i32, count: i32): i32 {
    if (this.characterCount == this.length) return offset + min(count, this.length - offset);
    for (; count > 0 && offset < this.length; count--)
      offset += characterWidth(this.address, this.length, offset);
    return offset;
  }

  /** The offset of the character after the first `count`, or the end. */
  offsetOf(count: i32): i32 {
    if (count < this.markedCharacter) this.markedCharacter = this.markedOffset = 0;
    this.markedOffset = this.advance(this.markedOffset, count - this.markedCharacter);
    this.markedCharacter = count;
    return this.markedOffset;
  }

  compare(other: Text): i32 {
    const order = memcmp(this.address, other.address, min(this.length, other.length));
    return order != 0 ? order : this.length - other.length;
  }

  private share(start: i32, end: i32): Text {
    const owner = this.owner ? changetype<Text>(this.owner) : this;
    const text = Text.blank(0);
    owner.references++;
    text.owner = owner;
    text.address = this.address + start;
    text.length = end - start;
    return text;
  }
}

export function countCharacters(address: usize, length: i32): i32 {
  let count = 0;
  while (count + 8 <= length && !(load<u64>(address + count) & HIGH_BITS)) count += 8;
  for (let at = count; at < length; count++)
    at += load<u8>(address + at) < ASCII_END ? 1 : characterWidth(address, length, at);
  return count;
}

/** memory.copy leaves WebAssembly, which costs more than copying a few bytes does. */
export function copyBytes(to: usize, from: usize, length: i32): void {
  if (length > SHORT_COPY_MAX) return memory.copy(to, from, length);
  let i = 0;
  for (; i + 8 <= length; i += 8) store<u64>(to + i, load<u64>(from + i));
  for (; i < length; i++) store<u8>(to + i, load<u8>(from + i));
}
