/** Values as a trace shows them. The text is printable ASCII, whatever the bytes were. */
import { bytesToText, copyBytes } from "../bytes";

const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;
const TAB: u8 = 0x09;
const NEWLINE: u8 = 0x0a;
const RETURN: u8 = 0x0d;
const SPACE: u8 = 0x20;
const TILDE: u8 = 0x7e;

/** Bytes in kernel memory, with C's escapes. */
export function escapeBytes(address: usize, length: i32): string {
  let plain = 0;
  while (plain < length && isPlain(load<u8>(address + plain))) plain++;
  if (plain == length) return bytesToText(copyBytes(address, length));
  const parts = new Array<string>(length);
  for (let i = 0; i < length; i++) parts[i] = escapeByte(load<u8>(address + i));
  return parts.join("");
}

export function quote(address: usize, length: i32): string {
  return `"${escapeBytes(address, length)}"`;
}

function isPlain(byte: u8): bool {
  return byte >= SPACE && byte <= TILDE && byte != QUOTE && byte != BACKSLASH;
}

function escapeByte(byte: u8): string {
  if (isPlain(byte)) return String.fromCharCode(byte);
  if (byte == QUOTE || byte == BACKSLASH) return "\\" + String.fromCharCode(byte);
  if (byte == NEWLINE) return "\\n";
  if (byte == TAB) return "\\t";
  return byte == RETURN ? "\\r" : "\\" + u32(byte).toString(8).padStart(3, "0");
}

export function octal(value: i32): string {
  return value == 0 ? "0" : "0" + u32(value).toString(8);
}

export function hex(value: u64): string {
  return value == 0 ? "0" : "0x" + value.toString(16);
}

/** The name of `value`, or its number if it has none. Spaces separate the `names` of the `values`. */
export function choiceName(value: i32, names: string, values: StaticArray<i32>): string {
  for (let i = 0; i < values.length; i++) if (values[i] == value) return nthWord(names, i);
  return value.toString();
}

/** Like "O_WRONLY|O_CREAT". A name for several bits must come before theirs. */
export function flagNames(value: i32, names: string, values: StaticArray<i32>): string {
  const found = new Array<string>();
  for (let i = 0; i < values.length; i++) {
    if ((value & values[i]) != values[i]) continue;
    found.push(nthWord(names, i));
    value &= ~values[i];
  }
  if (value != 0 || found.length == 0) found.push(hex(u32(value)));
  return found.join("|");
}

function nthWord(words: string, index: i32): string {
  let start = 0;
  while (index-- > 0) start = words.indexOf(" ", start) + 1;
  const end = words.indexOf(" ", start);
  return words.substring(start, end < 0 ? words.length : end);
}
