/** The 32-bit cyclic redundancy check, in gzip's order of bits and in cksum's. */
import { ByteBuffer } from "../libc/string/bytes";
import { setWord, word } from "./digest";

const POLYNOMIAL: u32 = 0x04c11db7;
const REVERSED_POLYNOMIAL: u32 = 0xedb88320;
/** Bytes taken in one step. */
const STRIDE = 8;
const TABLE_SIZE = 256;

export enum BitOrder {
  LowFirst,
  /** The remainder is then kept with its bytes swapped, so that one loop serves both orders. */
  HighFirst,
}

export class Crc {
  remainder: u32 = 0;
  /** Table n has the remainder of each byte followed by n zero bytes. */
  private readonly tables: ByteBuffer = new ByteBuffer(STRIDE * TABLE_SIZE * sizeof<u32>());

  constructor(order: BitOrder) {
    const tables = this.tables.address;
    for (let byte = 0; byte < TABLE_SIZE; byte++) setWord(tables, byte, remainderOf(byte, order));
    for (let i = TABLE_SIZE; i < STRIDE * TABLE_SIZE; i++)
      setWord(tables, i, step(tables, word(tables, i - TABLE_SIZE)));
  }

  update(address: usize, length: i32): void {
    const tables = this.tables.address;
    const end = address + length;
    let remainder = this.remainder;
    for (; address + STRIDE <= end; address += STRIDE) {
      const low = load<u32>(address) ^ remainder;
      remainder =
        word(tables, load<u8>(address, 7)) ^
        word(tables, TABLE_SIZE + load<u8>(address, 6)) ^
        word(tables, 2 * TABLE_SIZE + load<u8>(address, 5)) ^
        word(tables, 3 * TABLE_SIZE + load<u8>(address, 4)) ^
        word(tables, 4 * TABLE_SIZE + (low >> 24)) ^
        word(tables, 5 * TABLE_SIZE + ((low >> 16) & 0xff)) ^
        word(tables, 6 * TABLE_SIZE + ((low >> 8) & 0xff)) ^
        word(tables, 7 * TABLE_SIZE + (low & 0xff));
    }
    for (; address < end; address++) remainder = step(tables, remainder ^ load<u8>(address));
    this.remainder = remainder;
  }
}

function step(tables: usize, remainder: u32): u32 {
  return word(tables, remainder & 0xff) ^ (remainder >> 8);
}

function remainderOf(byte: u32, order: BitOrder): u32 {
  let value = order == BitOrder.LowFirst ? byte : byte << 24;
  for (let bit = 0; bit < 8; bit++) {
    if (order == BitOrder.LowFirst) value = (value >> 1) ^ ((value & 1) * REVERSED_POLYNOMIAL);
    else value = (value << 1) ^ ((value >> 31) * POLYNOMIAL);
  }
  return order == BitOrder.LowFirst ? value : bswap<u32>(value);
}
