/** dd's conversions. They work on a stream of bytes, whatever blocks it came in. */
import { ByteBuffer, NEWLINE, SPACE } from "../../lib/libc/string/bytes";
import { toLower, toUpper } from "../../lib/libc/string/ctype";
import { CHANGES_DATA, Flag, Plan } from "./plan";
import { Tally } from "./tally";

const NONE = -1;

export class Converter {
  /** The first byte of a pair that is to be swapped. */
  private held: i32 = NONE;
  /** How much of the current record has gone by. */
  private column: i32 = 0;
  /** Spaces that unblock will keep only if something follows them. */
  private spaces: i32 = 0;

  constructor(
    private readonly plan: Plan,
    private readonly tally: Tally,
    private readonly out: ByteBuffer,
  ) {}

  convert(block: ByteBuffer): void {
    if (!this.plan.has(CHANGES_DATA)) this.out.append(block.address, block.length);
    else for (let i = 0; i < block.length; i++) this.swap(load<u8>(block.address + i));
  }

  finish(): void {
    if (this.held != NONE) this.put(this.held);
    if (this.column == 0) return;
    if (this.plan.has(Flag.Block)) this.block(NEWLINE);
    else this.out.push(NEWLINE);
  }

  private swap(byte: i32): void {
    if (!this.plan.has(Flag.Swab)) this.put(byte);
    else if (this.held == NONE) this.held = byte;
    else {
      this.put(byte);
      this.put(this.held);
      this.held = NONE;
    }
  }

  private put(byte: i32): void {
    const plan = this.plan;
    if (byte <= i32(i8.MAX_VALUE))
      byte = plan.has(Flag.Lcase) ? toLower(byte) : plan.has(Flag.Ucase) ? toUpper(byte) : byte;
    if (plan.has(Flag.Block)) this.block(byte);
    else if (plan.has(Flag.Unblock)) this.unblock(byte);
    else this.out.push(byte);
  }

  /** Each line becomes a record, padded with spaces or cut short. */
  private block(byte: i32): void {
    const length = this.plan.recordLength;
    if (byte == NEWLINE) {
      for (; this.column < length; this.column++) this.out.push(SPACE);
      this.column = 0;
    } else if (this.column <= length) {
      if (this.column++ < length) this.out.push(byte);
      else this.tally.truncated++;
    }
  }

  /** Each record becomes a line, without its trailing spaces. */
  private unblock(byte: i32): void {
    if (byte == SPACE) this.spaces++;
    else {
      for (; this.spaces > 0; this.spaces--) this.out.push(SPACE);
      this.out.push(byte);
    }
    if (++this.column < this.plan.recordLength) return;
    this.out.push(NEWLINE);
    this.column = this.spaces = 0;
  }
}
