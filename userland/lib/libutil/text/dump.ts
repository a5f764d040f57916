/** How od, hexdump and cat -v show bytes. */
import { formatInteger } from "../../libc/stdio/format";
import { DELETE, SPACE } from "../../libc/string/bytes";
import { BELL, CONTROL_LETTERS } from "../../libc/string/escape";
import { trimStart } from "../../libc/string/trim";

/** Three columns for each control character. */
const CONTROL_NAMES =
  "nulsohstxetxeotenqackbel bs ht nl vt ff cr so sidledc1dc2dc3dc4naksynetbcan emsubesc fs gs rs us";
const NAME_WIDTH = 3;
const META = 0x80;
/** Turns a control character into the letter that follows ^. */
const CONTROL = 0x40;

export function isPrintableAscii(byte: i32): bool {
  return byte >= i32(SPACE) && byte < DELETE;
}

export function byteOrDot(byte: i32): string {
  return isPrintableAscii(byte) ? String.fromCharCode(byte) : ".";
}

/** The byte itself, its escape in C, or its octal value. */
export function byteOrEscape(byte: i32): string {
  if (isPrintableAscii(byte)) return String.fromCharCode(byte);
  if (byte == 0) return "\\0";
  const letter = CONTROL_LETTERS.charAt(byte - BELL);
  return letter != "" ? "\\" + letter : formatInteger("%03o", byte);
}

/** An ASCII character, or its name if it is a control character. */
export function byteOrName(byte: i32): string {
  if (isPrintableAscii(byte)) return String.fromCharCode(byte);
  return byte == DELETE ? "del" : trimStart(CONTROL_NAMES.substr(NAME_WIDTH * byte, NAME_WIDTH));
}

/** Printable ASCII is itself. A control character has ^ before it, and a byte with its top bit set M-. */
export function caretNotation(byte: i32): string {
  const low = byte & ~META;
  const isControl = !isPrintableAscii(low);
  const marks = (byte & META ? "M-" : "") + (isControl ? "^" : "");
  return marks + String.fromCharCode(isControl ? low ^ CONTROL : low);
}

/** The integer of `size` bytes at `address`, least significant first. */
export function loadInteger(address: usize, size: i32, isSigned: bool): i64 {
  let value: i64 = isSigned ? load<i8>(address + size - 1) : load<u8>(address + size - 1);
  for (let i = size - 2; i >= 0; i--) value = (value << 8) | load<u8>(address + i);
  return value;
}

export function loadFloat(address: usize, size: i32): f64 {
  return size == sizeof<f32>() ? load<f32>(address) : load<f64>(address);
}
