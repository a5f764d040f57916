/** Searching and comparing raw memory, sixteen bytes at a time. None of these makes a system call. */

const LANES = 16;

/** One bit for each of the sixteen bytes at `address` that equals those of `pattern`. */
function matches(address: usize, pattern: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(address), pattern));
}

/** The index of the first `byte`, or `length` if there is none. */
export function memchr(address: usize, length: i32, byte: i32): i32 {
  const pattern = i8x16.splat(i8(byte));
  let i = 0;
  for (; i + LANES <= length; i += LANES) {
    const found = matches(address + i, pattern);
    if (found) return i + ctz(found);
  }
  while (i < length && load<u8>(address + i) != u8(byte)) i++;
  return i;
}

/** The index of the last `byte`, or -1 if there is none. */
export function memrchr(address: usize, length: i32, byte: i32): i32 {
  const pattern = i8x16.splat(i8(byte));
  for (; length >= LANES; length -= LANES) {
    const found = matches(address + length - LANES, pattern);
    if (found) return length - LANES + (31 - clz(found));
  }
  while (length > 0 && load<u8>(address + length - 1) != u8(byte)) length--;
  return length - 1;
}

export function countByte(address: usize, length: i32, byte: i32): i32 {
  const pattern = i8x16.splat(i8(byte));
  let count = 0;
  let i = 0;
  for (; i + LANES <= length; i += LANES) count += popcnt(matches(address + i, pattern));
  for (; i < length; i++) if (load<u8>(address + i) == u8(byte)) count++;
  return count;
}

/** How many bytes are equal, from the start. */
export function commonLength(left: usize, right: usize, length: i32): i32 {
  const ALL_LANES = (1 << LANES) - 1;
  let i = 0;
  while (i + LANES <= length && matches(left + i, v128.load(right + i)) == ALL_LANES) i += LANES;
  while (i < length && load<u8>(left + i) == load<u8>(right + i)) i++;
  return i;
}

/** Negative, zero or positive, as the first bytes that differ compare. */
export function memcmp(left: usize, right: usize, length: i32): i32 {
  const i = commonLength(left, right, length);
  return i < length ? i32(load<u8>(left + i)) - i32(load<u8>(right + i)) : 0;
}

/** The index of the first `needle`, or -1 if there is none. Its first and last bytes pick the candidates. */
export function memmem(address: usize, length: i32, needle: usize, needleLength: i32): i32 {
  if (needleLength == 0) return 0;
  const starts = length - needleLength + 1;
  const first = i8x16.splat(load<i8>(needle));
  const last = i8x16.splat(load<i8>(needle + needleLength - 1));
  let i = 0;
  for (; i + LANES <= starts; i += LANES) {
    let candidates = matches(address + i, first) & matches(address + i + needleLength - 1, last);
    for (; candidates; candidates &= candidates - 1) {
      if (memcmp(address + i + ctz(candidates), needle, needleLength) == 0) return i + ctz(candidates);
    }
  }
  for (; i < starts; i++) if (memcmp(address + i, needle, needleLength) == 0) return i;
  return -1;
}
