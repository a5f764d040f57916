/** Spans of memory, each given by its start and the address just past its end. */
import { isDigit, NEWLINE } from "./bytes";
import { isBlank } from "./ctype";
import { memchr, memcmp } from "./memory";

/** The address of the first `byte`, or `end`. */
export function findByte(start: usize, end: usize, byte: i32): usize {
  return start + memchr(start, i32(end - start), byte);
}

/** Orders by bytes. A span comes before any longer one that starts with it. */
export function compareSpans(left: usize, leftEnd: usize, right: usize, rightEnd: usize): i32 {
  const order = memcmp(left, right, i32(min(leftEnd - left, rightEnd - right)));
  return order != 0 ? order : i32(leftEnd - left) - i32(rightEnd - right);
}

/** A capital for a small ASCII letter. No other byte is a letter by itself. */
export function foldByte(byte: i32): i32 {
  return u32(byte - 0x61) < 26 ? byte - 0x20 : byte;
}

export function compareSpansFolded(left: usize, leftEnd: usize, right: usize, rightEnd: usize): i32 {
  for (; left < leftEnd && right < rightEnd; left++, right++) {
    const order = foldByte(load<u8>(left)) - foldByte(load<u8>(right));
    if (order != 0) return order;
  }
  return i32(leftEnd - left) - i32(rightEnd - right);
}

/** Whether a byte comes between fields. A newline can be inside a line that ends with NUL. */
export function isFieldBlank(byte: i32): bool {
  return isBlank(byte) || byte == NEWLINE;
}

export function skipBlanks(start: usize, end: usize): usize {
  while (start < end && isFieldBlank(load<u8>(start))) start++;
  return start;
}

/** Skips any blanks, and the field that follows them. */
export function skipField(start: usize, end: usize): usize {
  start = skipBlanks(start, end);
  while (start < end && !isFieldBlank(load<u8>(start))) start++;
  return start;
}

export function skipDigits(at: usize, end: usize): usize {
  while (at < end && isDigit(load<u8>(at))) at++;
  return at;
}
