/** Exact decimal numbers of any length. They are kept as text, so that printing one is a copy. */
import { diex, quoted } from "../../lib/libc/stdio/err";
import { ANY_BASE, BAD_NUMBER, parseInteger } from "../../lib/libc/stdlib/number";
import { ByteBuffer, isDigit, storeString } from "../../lib/libc/string/bytes";
import { memcmp } from "../../lib/libc/string/memory";
import { trimStart } from "../../lib/libc/string/trim";

const ZERO = 0x30;
const BASE = 10;
const LARGEST_EXPONENT = 5000;

/** A number as it was written, with any exponent worked in. */
export class Numeral {
  negative: bool = false;
  whole: string = "";
  fraction: string = "";

  /** Exits if `text` is no number. */
  constructor(text: string) {
    const trimmed = trimStart(text);
    this.negative = trimmed.startsWith("-");
    const unsigned = trimmed.substring(this.negative || trimmed.startsWith("+") ? 1 : 0);
    const isHexadecimal = unsigned.startsWith("0x") || unsigned.startsWith("0X");
    if (!this.parse(isHexadecimal ? parseInteger(unsigned, ANY_BASE).toString() : unsigned)) {
      diex(`invalid number: ${quoted(text)}`);
    }
  }

  /** The columns before the point. */
  get width(): i32 {
    return i32(this.negative) + max(this.whole.length, 1);
  }

  private parse(text: string): bool {
    const mark = max(text.indexOf("e"), text.indexOf("E"));
    const exponent = mark < 0 ? 0 : parseInteger(text.substring(mark + 1));
    if (exponent == BAD_NUMBER || abs(exponent) > LARGEST_EXPONENT) return false;
    const mantissa = mark < 0 ? text : text.substring(0, mark);
    const digits = mantissa.replace(".", "");
    for (let i = 0; i < digits.length; i++) if (!isDigit(digits.charCodeAt(i))) return false;

    const point = (mantissa.includes(".") ? mantissa.indexOf(".") : digits.length) + i32(exponent);
    this.whole = digits.substring(0, max(point, 0)).padEnd(max(point, 0), "0");
    this.fraction = "0".repeat(max(-point, 0)) + digits.substring(max(point, 0));
    return digits != "";
  }
}

/** A sign and a row of digits. Numbers that are used together have rows of one length, with the point in one place. */
export class Decimal {
  negative: bool;
  readonly digits: usize;
  readonly length: i32;
  /** The index of the first digit that is not 0; `length` for the number 0. */
  start: i32 = 0;
  private readonly storage: ByteBuffer;

  constructor(numeral: Numeral, wholeDigits: i32, fractionDigits: i32) {
    const storage = new ByteBuffer(wholeDigits + fractionDigits);
    storeString(
      storage.address,
      numeral.whole.padStart(wholeDigits, "0") + numeral.fraction.padEnd(fractionDigits, "0"),
    );
    this.storage = storage;
    this.digits = storage.address;
    this.length = wholeDigits + fractionDigits;
    this.negative = numeral.negative;
    this.findStart(0);
  }

  @inline
  get sign(): i32 {
    return this.start == this.length ? 0 : this.negative ? -1 : 1;
  }

  @inline
  compare(other: Decimal): i32 {
    const sign = this.sign;
    return sign != other.sign ? sign - other.sign : sign * this.compareMagnitude(other);
  }

  /** The row must have room for the sum. */
  @inline
  add(other: Decimal): void {
    if (this.negative == other.negative) return this.addMagnitude(other);
    const order = this.compareMagnitude(other);
    const larger = order > 0 ? this : other;
    this.setToDifference(larger, order > 0 ? other : this);
    this.negative = larger.negative && order != 0;
  }

  /** Whether it is 1 in the last place. */
  get isUnit(): bool {
    return this.start == this.length - 1 && this.digit(this.start) == 1 && !this.negative;
  }

  /** How often the last digit can go up without a carry, and without passing `limit`, which must not be less. */
  @inline
  roomInLastDigit(limit: Decimal): i32 {
    const last = this.length - 1;
    const isNear = memcmp(this.digits, limit.digits, last) == 0;
    return (isNear ? limit.digit(last) : BASE - 1) - this.digit(last);
  }

  @inline
  raiseLastDigit(): void {
    const last = this.digits + this.length - 1;
    store<u8>(last, load<u8>(last) + 1);
    this.start = min(this.start, this.length - 1);
  }

  @inline
  private digit(index: i32): i32 {
    return load<u8>(this.digits + index) - ZERO;
  }

  @inline
  private compareMagnitude(other: Decimal): i32 {
    if (this.start != other.start) return other.start - this.start;
    let i = this.start;
    while (i < this.length - 1 && this.digit(i) == other.digit(i)) i++;
    return i < this.length ? this.digit(i) - other.digit(i) : 0;
  }

  @inline
  private addMagnitude(other: Decimal): void {
    let i = this.length;
    for (let carry = 0; i > other.start || carry > 0;) {
      const sum = this.digit(--i) + other.digit(i) + carry;
      carry = i32(sum >= BASE);
      store<u8>(this.digits + i, ZERO + sum - carry * BASE);
    }
    this.start = min(this.start, i);
  }

  private setToDifference(larger: Decimal, smaller: Decimal): void {
    for (let i = this.length - 1, borrow = 0; i >= larger.start; i--) {
      const difference = larger.digit(i) - smaller.digit(i) - borrow;
      borrow = i32(difference < 0);
      store<u8>(this.digits + i, ZERO + difference + borrow * BASE);
    }
    this.findStart(larger.start);
  }

  private findStart(from: i32): void {
    while (from < this.length && this.digit(from) == 0) from++;
    this.start = from;
  }
}
