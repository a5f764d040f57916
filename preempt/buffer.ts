/** A growing buffer, and writing the primitives of the binary format into one. */
import { NUMBER_SIZE_MAX, Op } from "../abi/wasm";
import { BITS_PER_BYTE, MORE_BYTES } from "./reader";

const SIGN_BIT = 0x40;

export class Buffer {
  /** It moves when the buffer grows. */
  address: usize = heap.alloc(0);
  length: usize = 0;
  private capacity: usize = 0;

  /** Returns the address of `count` new bytes. */
  extend(count: usize): usize {
    this.length += count;
    if (this.length > this.capacity) {
      this.capacity = 2 * this.length;
      this.address = heap.realloc(this.address, this.capacity);
    }
    return this.address + this.length - count;
  }

  copy(start: usize, end: usize): void {
    memory.copy(this.extend(end - start), start, end - start);
  }

  byte(value: i32): Buffer {
    store<u8>(this.extend(1), value);
    return this;
  }

  /** As LEB128. Its last byte is below `limit`, which for a signed number must be the sign bit. */
  number(value: u32, limit: u32 = MORE_BYTES): Buffer {
    for (; value >= limit; value >>= BITS_PER_BYTE) this.byte(value | MORE_BYTES);
    return this.byte(value);
  }

  /** An instruction with one operand. */
  op(opcode: Op, operand: u32): Buffer {
    return this.byte(opcode).number(operand);
  }

  constant(value: u32): Buffer {
    return this.byte(Op.I32Const).number(value, SIGN_BIT);
  }

  /** Leaves room for the size of what follows. Give the result to `endSized` when that has been written. */
  startSized(): usize {
    this.extend(NUMBER_SIZE_MAX);
    return this.length;
  }

  endSized(start: usize): void {
    let size = this.length - start;
    for (let left = NUMBER_SIZE_MAX; left > 0; left--) {
      store<u8>(this.address + start - left, left > 1 ? size | MORE_BYTES : size);
      size >>= BITS_PER_BYTE;
    }
  }
}
