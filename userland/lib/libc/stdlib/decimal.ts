/**
 * Exact decimal numbers. Every double has a finite decimal expansion, since 2^-n is 5^n / 10^n.
 * Printing rounds that expansion, and reading compares against it, so neither is ever a digit out.
 */

/** The longest expansion of a double, or of the midpoint of two, has 768 digits. */
export const DIGITS_MAX = 800;

const LIMB_DIGITS = 9;
const LIMB_BASE: u64 = 1_000_000_000;
const LIMBS = memory.data(DIGITS_MAX, 4);
/** The highest power of 5 that a limb can be multiplied by in 64 bits. */
const POWER_STEP = 13;

export const FRACTION_BITS = 52;
export const HIDDEN_BIT: u64 = 1 << FRACTION_BITS;
/** The least bit of the least double is worth 2 to this power. */
export const LEAST_EXPONENT = -1074;

/** The double with these bits is, but for its sign, significandOf(bits) * 2^exponentOf(bits). */
export function significandOf(bits: u64): u64 {
  return (bits & (HIDDEN_BIT - 1)) | ((bits << 1) >> 1 >= HIDDEN_BIT ? HIDDEN_BIT : 0);
}

export function exponentOf(bits: u64): i32 {
  return max(i32((bits << 1) >> (FRACTION_BITS + 1)), 1) - 1 + LEAST_EXPONENT;
}

/** The number 0.DIGITS * 10^point. The first digit is not 0, so zero has none. */
@unmanaged
export class Decimal {
  count: i32 = 0;
  point: i32 = 0;

  /** `digits` is the address of DIGITS_MAX bytes, each of which holds a value from 0 to 9. */
  constructor(readonly digits: usize) {}

  /** 0 beyond either end. */
  digit(index: i32): i32 {
    return u32(index) < u32(this.count) ? load<u8>(this.digits + index) : 0;
  }

  /** Becomes significand * 2^exponent. */
  assign(significand: u64, exponent: i32): Decimal {
    this.count = 0;
    this.point = 1;
    if (significand == 0) return this;
    exponent += i32(ctz(significand));
    let limbs = appendLimbs(0, significand >> ctz(significand));
    for (let left = abs(exponent); left > 0; left -= POWER_STEP) {
      limbs = multiplyLimbs(limbs, u64(exponent > 0 ? 2 : 5) ** u64(min(left, POWER_STEP)));
    }

    this.count = (limbs - 1) * LIMB_DIGITS;
    for (let top = load<u32>(LIMBS + 4 * (limbs - 1)); top > 0; top /= 10) this.count++;
    for (let i = 0, limb: u32 = 0; i < this.count; i++, limb /= 10) {
      if (i % LIMB_DIGITS == 0) limb = load<u32>(LIMBS + 4 * (i / LIMB_DIGITS));
      store<u8>(this.digits + this.count - 1 - i, limb % 10);
    }
    this.point = this.count + min(exponent, 0);
    this.trim();
    return this;
  }

  /** Keeps `kept` digits. A tie goes to the even one. */
  round(kept: i32): void {
    if (kept >= this.count) return;
    const next = this.digit(kept);
    const isUp = next > 5 || (next == 5 && (this.count > kept + 1 || this.digit(kept - 1) % 2 == 1));
    this.count = max(kept, 0);
    if (isUp) this.increment();
    else this.trim();
  }

  /** For two numbers that are not zero. */
  compare(other: Decimal): i32 {
    let difference = this.point - other.point;
    for (let i = 0; difference == 0 && i < max(this.count, other.count); i++) {
      difference = this.digit(i) - other.digit(i);
    }
    return difference;
  }

  private trim(): void {
    while (this.count > 0 && this.digit(this.count - 1) == 0) this.count--;
  }

  private increment(): void {
    while (this.digit(this.count - 1) == 9) this.count--;
    const last = this.digit(this.count - 1) + 1;
    if (this.count == 0) this.point += ++this.count;
    store<u8>(this.digits + this.count - 1, last);
  }
}

/** LIMBS holds one large integer, its least limb first. Both functions return its new length. */
function appendLimbs(limbs: i32, value: u64): i32 {
  for (; value > 0; value /= LIMB_BASE) store<u32>(LIMBS + 4 * limbs++, u32(value % LIMB_BASE));
  return limbs;
}

function multiplyLimbs(limbs: i32, factor: u64): i32 {
  let carry: u64 = 0;
  for (let i = 0; i < limbs; i++, carry /= LIMB_BASE) {
    carry += factor * load<u32>(LIMBS + 4 * i);
    store<u32>(LIMBS + 4 * i, u32(carry % LIMB_BASE));
  }
  return appendLimbs(limbs, carry);
}
