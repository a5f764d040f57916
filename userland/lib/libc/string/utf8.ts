/** Characters within byte strings. The encoding is always UTF-8. */

export const INVALID = -1;

/** The bytes in the character at `index`: 1 for a byte that begins no valid sequence. */
export function characterLength(text: string, index: i32): i32 {
  const point = decode(text, index);
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** Whether `byte` is of the kind that follows the first of a character. */
export function isContinuation(byte: i32): bool {
  return (byte & 0xc0) == 0x80;
}

/** The code point at `index`, or INVALID. */
export function decode(text: string, index: i32): i32 {
  const lead = text.charCodeAt(index);
  if (lead < 0x80) return lead;
  if (lead < 0xc2 || lead > 0xf4) return INVALID;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let point = lead & (0xff >> (length + 1));
  for (let i = 1; i < length; i++) {
    const byte = text.charCodeAt(index + i);
    if (!isContinuation(byte)) return INVALID;
    point = (point << 6) | (byte & 0x3f);
  }
  const overlong = point < (length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000);
  const surrogate = point >= 0xd800 && point <= 0xdfff;
  return overlong || surrogate || point > 0x10ffff ? INVALID : point;
}

/** The byte string of one character. */
export function encode(point: i32): string {
  if (point < 0x80) return String.fromCharCode(point);
  const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  let text = String.fromCharCode(((0xff80 >> trailing) & 0xff) | (point >> (6 * trailing)));
  for (let i = trailing - 1; i >= 0; i--) text += String.fromCharCode(0x80 | ((point >> (6 * i)) & 0x3f));
  return text;
}

export function isPrintable(point: i32): bool {
  return point >= 0x20 && !(point >= 0x7f && point < 0xa0);
}

/** Pairs of first and last code points: the common combining marks, and the wide scripts and emoji. */
const ZERO_WIDTH: StaticArray<i32> = [
  0x300, 0x36f, 0x1ab0, 0x1aff, 0x200b, 0x200f, 0x20d0, 0x20ff, 0xfe00, 0xfe0f, 0xfeff, 0xfeff,
];
const DOUBLE_WIDTH: StaticArray<i32> = [
  0x1100, 0x115f, 0x2e80, 0xa4cf, 0xac00, 0xd7a3, 0xf900, 0xfaff, 0xfe30, 0xfe6f, 0xff00, 0xff60, 0xffe0,
  0xffe6, 0x1f300, 0x1f64f, 0x1f680, 0x1f6ff, 0x1f900, 0x1faff, 0x20000, 0x3fffd,
];

function inRanges(ranges: StaticArray<i32>, point: i32): bool {
  for (let i = 0; i < ranges.length && ranges[i] <= point; i += 2) if (point <= ranges[i + 1]) return true;
  return false;
}

/** The terminal columns that a character takes. */
export function wcwidth(point: i32): i32 {
  return inRanges(ZERO_WIDTH, point) ? 0 : inRanges(DOUBLE_WIDTH, point) ? 2 : 1;
}

export function displayWidth(text: string): i32 {
  let width = 0;
  for (let i = 0; i < text.length; i += characterLength(text, i)) width += wcwidth(decode(text, i));
  return width;
}
