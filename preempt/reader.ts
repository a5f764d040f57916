/** Reading the primitives of the binary format, from bytes that nobody has validated yet. */
import { Refusal, TypeCode } from "../abi/wasm";
import { refuse } from "./host";

/** In a byte of a LEB128 number. */
export const MORE_BYTES = 0x80;
export const BITS_PER_BYTE = 7;

export class Reader {
  /** The addresses of the next byte, and of the one after the last. */
  position: usize = 0;
  end: usize = 0;

  open(start: usize, length: usize): Reader {
    this.position = start;
    this.end = start + length;
    return this;
  }

  get left(): usize {
    return this.end - this.position;
  }

  skip(length: usize): void {
    if (length > this.left) refuse(Refusal.Truncated, 0, 0);
    this.position += length;
  }

  byte(): i32 {
    this.skip(1);
    return load<u8>(this.position - 1);
  }

  /** An unsigned LEB128 number. It also serves to pass over a signed one. */
  number(): u32 {
    let value: u32 = 0;
    let byte = MORE_BYTES;
    for (let shift = 0; byte >= MORE_BYTES; shift += BITS_PER_BYTE) {
      byte = this.byte();
      value |= (byte & ~MORE_BYTES) << shift;
    }
    return value;
  }

  /** A value type, or a block type. Returns its first byte. */
  type(): i32 {
    const first = this.byte();
    if (startsLongType(first)) this.number();
    return first;
  }
}

export function startsLongType(byte: i32): bool {
  return byte >= MORE_BYTES || byte == TypeCode.Ref || byte == TypeCode.NullableRef;
}
