/**
 * Bytes, in the two forms that programs hold them.
 *
 * A `string` here is always a byte string: each of its code units is one byte, from 0 to 255. Names
 * and arguments so survive whatever their encoding, and still have every method of String. Bulk data
 * stays out of strings, in a ByteBuffer.
 */

export const NEWLINE: u8 = 0x0a;
export const SPACE: u8 = 0x20;
export const RETURN = 0x0d;
export const BACKSLASH = 0x5c;
export const DELETE = 0x7f;

export function code(character: string): i32 {
  return character.charCodeAt(0);
}

export function isDigit(byte: i32): bool {
  return u32(byte - 0x30) <= 9;
}

/** A byte string with a copy of memory. */
export function stringAt(address: usize, length: i32): string {
  const text = changetype<string>(__new(length << 1, idof<string>()));
  let i = 0;
  for (; i + 8 <= length; i += 8) v128.store(changetype<usize>(text) + (i << 1), v128.load8x8_u(address + i));
  for (; i < length; i++) store<u16>(changetype<usize>(text) + (i << 1), load<u8>(address + i));
  return text;
}

/** Copies a byte string to memory. */
export function storeString(address: usize, text: string): void {
  for (let i = 0; i < text.length; i++) store<u8>(address + i, load<u16>(changetype<usize>(text) + (i << 1)));
}

/** Bytes that can grow. `address` changes when they do. */
export class ByteBuffer {
  length: i32 = 0;
  private storage: ArrayBuffer;

  constructor(capacity: i32 = 64) {
    this.storage = new ArrayBuffer(capacity);
  }

  get address(): usize {
    return changetype<usize>(this.storage);
  }

  get capacity(): i32 {
    return this.storage.byteLength;
  }

  /** Makes room for `count` more bytes, and returns where they go. */
  reserve(count: i32): usize {
    if (count > this.capacity - this.length) {
      const larger = new ArrayBuffer(max(this.length + count, 2 * this.length));
      memory.copy(changetype<usize>(larger), this.address, this.length);
      this.storage = larger;
    }
    return this.address + this.length;
  }

  push(byte: i32): void {
    store<u8>(this.reserve(1), byte);
    this.length++;
  }

  append(address: usize, length: i32): void {
    memory.copy(this.reserve(length), address, length);
    this.length += length;
  }

  put(text: string): ByteBuffer {
    storeString(this.reserve(text.length), text);
    this.length += text.length;
    return this;
  }

  clear(): ByteBuffer {
    this.length = 0;
    return this;
  }

  toString(): string {
    return stringAt(this.address, this.length);
  }
}

/** Room for the two strings that one system call may take. */
const firstArgument = new ByteBuffer(256);
const secondArgument = new ByteBuffer(256);

/** The address of the bytes of `text`, until the next call of this function. */
export function first(text: string): usize {
  return firstArgument.clear().put(text).address;
}

export function second(text: string): usize {
  return secondArgument.clear().put(text).address;
}

/** Orders byte strings as strcmp does. */
export function compareStrings(left: string, right: string): i32 {
  return left == right ? 0 : left < right ? -1 : 1;
}

/** String's own method writes past the end of its result if the text more than doubles. `search` is not empty. */
export function replaceAll(text: string, search: string, replacement: string): string {
  if (replacement.length > 2 * search.length) return text.split(search).join(replacement);
  // eslint-disable-next-line no-restricted-syntax
  return text.replaceAll(search, replacement);
}
