/** Bitmaps, in which a set bit stands for a block or an inode that is in use. */

const WORD_BITS = 64;

export function isSet(bitmap: usize, bit: i32): bool {
  return (i32(load<u8>(bitmap + (bit >> 3))) & (1 << (bit & 7))) != 0;
}

export function flip(bitmap: usize, bit: i32): void {
  const address = bitmap + (bit >> 3);
  store<u8>(address, i32(load<u8>(address)) ^ (1 << (bit & 7)));
}

/** The bits from `bit` to the end of its word, inverted, so that a 1 is a free one. */
function freeBitsFrom(bitmap: usize, bit: i32): u64 {
  return ~load<u64>(bitmap + (bit / WORD_BITS) * sizeof<u64>()) >> (bit % WORD_BITS);
}

export function countClear(bitmap: usize, bits: i32): i32 {
  let count = 0;
  for (let bit = 0; bit < bits; bit += WORD_BITS)
    count += i32(popcnt(freeBitsFrom(bitmap, bit) << max(0, bit + WORD_BITS - bits)));
  return count;
}

/** The first bit from `from` on that is clear in both bitmaps, or `end` if there is none before that. */
export function findClear(first: usize, second: usize, from: i32, end: i32): i32 {
  for (let bit = from; bit < end; bit += WORD_BITS - (bit % WORD_BITS)) {
    const free = freeBitsFrom(first, bit) & freeBitsFrom(second, bit);
    if (free) return min(bit + i32(ctz(free)), end);
  }
  return end;
}
