/**
 * The deflate format (RFC 1951). Data is a series of blocks. A coded block is a series of literal
 * bytes and of matches, each of which repeats `length` bytes from `distance` bytes back. Literals and
 * lengths share one Huffman code, and distances have another.
 */

export const WINDOW_SIZE = 32 << 10;
export const MATCH_MIN = 3;
export const MATCH_MAX = 258;
export const STORED_MAX = 0xffff;
export const CODE_BITS_MAX = 15;

export enum BlockType {
  Stored,
  Fixed,
  Dynamic,
}

export const END_OF_BLOCK = 256;
export const FIRST_LENGTH = 257;
export const LITERAL_SYMBOLS = 286;
export const DISTANCE_SYMBOLS = 30;
/** The fixed code has two more, which never occur. */
export const FIXED_LITERAL_SYMBOLS = 288;
export const FIXED_DISTANCE_BITS = 5;

/** A dynamic block starts with the lengths of its codes, themselves coded: 0 to 15, and these three runs. */
export const REPEAT_PREVIOUS = 16;
export const FEW_ZEROS = 17;
export const MANY_ZEROS = 18;
export const HEADER_SYMBOLS = 19;
export const HEADER_SYMBOLS_MIN = 4;
export const HEADER_CODE_BITS_MAX = 7;
/** Before them come three counts, and then the lengths of the header's own code, in HEADER_ORDER. */
export const LITERAL_COUNT_BITS = 5;
export const DISTANCE_COUNT_BITS = 5;
export const HEADER_COUNT_BITS = 4;
export const HEADER_LENGTH_BITS = 3;
export const HEADER_ORDER: StaticArray<u8> = [
  16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
];

export function runExtraBits(symbol: i32): i32 {
  return symbol < REPEAT_PREVIOUS ? 0 : symbol == REPEAT_PREVIOUS ? 2 : symbol == FEW_ZEROS ? 3 : 7;
}

export function shortestRun(symbol: i32): i32 {
  return symbol == MANY_ZEROS ? 11 : 3;
}

export function fixedLiteralBits(symbol: i32): i32 {
  return symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8;
}

/**
 * Lengths and distances, less their minimum, are written like floating-point numbers. The symbol
 * gives the position of the top bit and the `precision` bits after it; the rest follow as extra bits.
 */
export const LENGTH_PRECISION = 2;
export const DISTANCE_PRECISION = 1;
/** The exception: MATCH_MAX has a symbol to itself. */
export const LONGEST_LENGTH = 285;

export function extraBits(symbol: i32, precision: i32): i32 {
  return max((symbol >> precision) - 1, 0);
}

export function baseOf(symbol: i32, precision: i32): i32 {
  const extra = extraBits(symbol, precision);
  return (symbol - (extra << precision)) << extra;
}

export function symbolOf(value: i32, precision: i32): i32 {
  const extra = max(31 - clz(value) - precision, 0);
  return (extra << precision) + (value >> extra);
}

export function lowBits(bits: i32, count: i32): i32 {
  return bits & ((1 << count) - 1);
}
