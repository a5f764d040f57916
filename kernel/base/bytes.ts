/** Byte strings. Names and paths are bytes throughout the kernel, and are never decoded. */

export type Bytes = StaticArray<u8>;

export const SLASH: u8 = 0x2f;
export const DOT: u8 = 0x2e;

export function addressOf(bytes: Bytes): usize {
  return changetype<usize>(bytes);
}

export function copyBytes(address: usize, length: i32): Bytes {
  const bytes = new StaticArray<u8>(length);
  memory.copy(addressOf(bytes), address, length);
  return bytes;
}

/** For text that the kernel makes up. Each code unit is one byte. */
export function textToBytes(text: string): Bytes {
  const bytes = new StaticArray<u8>(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = u8(text.charCodeAt(i));
  return bytes;
}

/** The reverse of textToBytes. */
export function bytesToText(bytes: Bytes): string {
  const units = new Array<i32>(bytes.length);
  for (let i = 0; i < bytes.length; i++) units[i] = bytes[i];
  return String.fromCharCodes(units);
}

export function sameBytes(left: usize, right: usize, length: i32): bool {
  let i = 0;
  for (; i + 8 <= length; i += 8) if (load<u64>(left + i) != load<u64>(right + i)) return false;
  for (; i < length; i++) if (load<u8>(left + i) != load<u8>(right + i)) return false;
  return true;
}

const EACH_BYTE: u64 = 0x0101010101010101;

/** The index of the first `byte`, or `length` if there is none. */
export function findByte(address: usize, length: i32, byte: u8): i32 {
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    // Where the word has the byte this has a zero, and the lowest zero is the lowest to borrow.
    const difference = load<u64>(address + i) ^ (EACH_BYTE * byte);
    const matches = (difference - EACH_BYTE) & ~difference & (EACH_BYTE << 7);
    if (matches) return i + i32(ctz(matches) >> 3);
  }
  while (i < length && load<u8>(address + i) != byte) i++;
  return i;
}

const FNV_OFFSET_BASIS: u32 = 0x811c9dc5;
const FNV_PRIME: u32 = 0x01000193;

/** FNV-1a, with the high bits folded in because tables use the low ones. */
export function hashBytes(address: usize, length: i32): u32 {
  let hash = FNV_OFFSET_BASIS;
  for (let i = 0; i < length; i++) hash = (hash ^ load<u8>(address + i)) * FNV_PRIME;
  return hash ^ (hash >> 15);
}

export function alignUp(value: i32, powerOfTwo: i32): i32 {
  return (value + powerOfTwo - 1) & -powerOfTwo;
}
