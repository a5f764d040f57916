/** The order of sort -V and ls -v, as GNU's manual describes it: Debian's order of versions, adapted to names of files. */
import { digitValue } from "../../libc/stdlib/number";
import { code, isDigit } from "../../libc/string/bytes";
import { compareSpans, skipDigits } from "../../libc/string/span";

const DOT: u8 = 0x2e;
const TILDE = 0x7e;
const ALPHANUMERICS = 36;
const AFTER_LETTERS = 256;

export function compareVersions(left: usize, leftEnd: usize, right: usize, rightEnd: usize): i32 {
  let order = nameRank(left, leftEnd) - nameRank(right, rightEnd);
  if (order == 0) order = compareParts(left, stemEnd(left, leftEnd), right, stemEnd(right, rightEnd));
  return order != 0 ? order : compareParts(left, leftEnd, right, rightEnd);
}

/** The empty name is first, then ".", "..", other hidden names, and the rest. */
function nameRank(start: usize, end: usize): i32 {
  const length = i32(end - start);
  if (length == 0) return 0;
  if (load<u8>(start) != DOT) return 4;
  return length <= 2 && load<u8>(end - 1) == DOT ? length : 3;
}

function isExtensionByte(byte: i32): bool {
  return digitValue(byte) < ALPHANUMERICS || byte == TILDE;
}

/** Where extensions such as ".tar.gz" begin. Each starts with a letter or a tilde. */
function stemEnd(start: usize, end: usize): usize {
  while (true) {
    let at = end;
    while (at > start && isExtensionByte(load<u8>(at - 1))) at--;
    if (at == end || at == start || load<u8>(at - 1) != DOT || isDigit(load<u8>(at))) return end;
    end = at - 1;
  }
}

/** A tilde is before the end of a stretch of text, which is 0. Letters follow, and then other bytes. */
function byteRank(at: usize, end: usize): i32 {
  const byte: i32 = at < end ? load<u8>(at) : code("0");
  if (isDigit(byte)) return 0;
  return byte == TILDE ? -1 : digitValue(byte) < ALPHANUMERICS ? byte : byte + AFTER_LETTERS;
}

function skipZeros(at: usize, end: usize): usize {
  while (at < end && i32(load<u8>(at)) == code("0")) at++;
  return at;
}

/** Compares stretches of text and of digits by turns, the digits as numbers. */
function compareParts(left: usize, leftEnd: usize, right: usize, rightEnd: usize): i32 {
  while (left < leftEnd || right < rightEnd) {
    for (; ; left++, right++) {
      const rank = byteRank(left, leftEnd);
      if (rank != byteRank(right, rightEnd)) return rank - byteRank(right, rightEnd);
      if (rank == 0) break;
    }
    const leftNumber = skipZeros(left, leftEnd);
    const rightNumber = skipZeros(right, rightEnd);
    left = skipDigits(leftNumber, leftEnd);
    right = skipDigits(rightNumber, rightEnd);
    let order = i32(left - leftNumber) - i32(right - rightNumber);
    if (order == 0) order = compareSpans(leftNumber, left, rightNumber, right);
    if (order != 0) return order;
  }
  return 0;
}
