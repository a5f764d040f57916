/** Three bytes as four digits of six bits. Base64 and uuencode differ only in their digits. */
import { stdout } from "../../libc/stdio/output";
import { ByteBuffer, NEWLINE } from "../../libc/string/bytes";

/** The 64 digits, and then what pads a short group. */
export const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
export const UUENCODE = "`!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`";

export const GROUP_BYTES = 3;
const GROUP_DIGITS = 4;
const DIGIT_BITS = 6;
export const DIGIT_MASK = 0x3f;
const PADDING = 64;
const BYTE_VALUES = 256;
const NO_DIGIT = -1;

export function encode64(out: ByteBuffer, address: usize, length: i32, digits: string): void {
  const groups = (length + GROUP_BYTES - 1) / GROUP_BYTES;
  let to = out.reserve(GROUP_DIGITS * groups);
  out.length += GROUP_DIGITS * groups;
  for (let left = length; left > 0; left -= GROUP_BYTES, address += GROUP_BYTES) {
    let group = 0;
    for (let i = 0; i < GROUP_BYTES; i++) group = (group << 8) | (i < left ? load<u8>(address + i) : 0);
    for (let i = 0; i < GROUP_DIGITS; i++) {
      const digit = (group >> (DIGIT_BITS * (GROUP_BYTES - i))) & DIGIT_MASK;
      store<u8>(to++, digits.charCodeAt(i <= left ? digit : PADDING));
    }
  }
}

/** Takes its text in pieces of any size. */
export class Decoder {
  readonly bytes: ByteBuffer = new ByteBuffer();
  private readonly values: StaticArray<i32> = new StaticArray<i32>(BYTE_VALUES);
  private bits: i32 = 0;
  /** How many digits of the current group have come, and whether the last was padding. */
  private position: i32 = 0;
  private padded: bool = false;

  constructor(private readonly ignoresGarbage: bool = false) {
    this.values.fill(NO_DIGIT);
    for (let i = 0; i <= PADDING; i++) this.values[BASE64.charCodeAt(i)] = i;
  }

  /** Whether the text so far is whole groups. */
  get isComplete(): bool {
    return this.position == 0;
  }

  /** Adds to `bytes` what some base64 stands for. False if it stopped at a byte that has no place there. */
  addText(address: usize, length: i32): bool {
    for (let i = 0; i < length; i++) {
      const byte = load<u8>(address + i);
      const digit = unchecked(this.values[byte]);
      if (digit == NO_DIGIT) {
        if (byte != NEWLINE && !this.ignoresGarbage) return false;
      } else if (digit == PADDING ? this.position < 2 : this.padded) return false;
      else this.addDigit(digit);
    }
    return true;
  }

  /** Each digit but the first of its group completes a byte. */
  addDigit(digit: i32): void {
    this.bits = (this.bits << DIGIT_BITS) | digit;
    if (this.position > 0 && digit != PADDING)
      this.bytes.push(this.bits >> (2 * (GROUP_BYTES - this.position)));
    this.position = (this.position + 1) % GROUP_DIGITS;
    this.padded = digit == PADDING && this.position > 0;
  }

  /** Prints `bytes`, and empties it. */
  print(): void {
    stdout.write(this.bytes.address, this.bytes.length);
    this.bytes.clear();
  }
}
