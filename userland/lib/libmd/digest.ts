/** What MD5 and the SHA family share: a state, into which the padded message is mixed a block at a time. */
import { ByteBuffer } from "../libc/string/bytes";

const END_MARK = 0x80;
/** The length of the message takes up the last eighth of the last block. */
const LENGTH_FRACTION = 8;

/** The digest of one message. */
export abstract class Digest {
  protected readonly state: ByteBuffer = new ByteBuffer(64);
  private readonly partial: ByteBuffer = new ByteBuffer();
  private total: u64 = 0;

  constructor(
    /** The bytes of the result. */
    readonly size: i32,
    private readonly blockSize: i32,
    private readonly wordSize: i32,
    private readonly isBigEndian: bool,
  ) {}

  protected abstract mix(block: usize): void;

  update(address: usize, length: i32): void {
    const partial = this.partial;
    const blockSize = this.blockSize;
    this.total += length;
    let used = 0;
    if (partial.length > 0) {
      used = min(length, blockSize - partial.length);
      partial.append(address, used);
      if (partial.length < blockSize) return;
      this.mix(partial.address);
    }
    for (; length - used >= blockSize; used += blockSize) this.mix(address + used);
    partial.clear().append(address + used, length - used);
  }

  /** Ends the message, and returns its digest in hexadecimal. */
  finish(): string {
    const blockSize = this.blockSize;
    const bits = 8 * this.total;
    const tail = this.partial.length + 1 + blockSize / LENGTH_FRACTION;
    const length = (tail > blockSize ? 2 * blockSize : blockSize) - this.partial.length;
    const padding = new ByteBuffer(length);
    padding.push(END_MARK);
    store<u64>(padding.address + length - sizeof<u64>(), this.isBigEndian ? bswap<u64>(bits) : bits);
    this.update(padding.address, length);

    const reversal = this.isBigEndian ? this.wordSize - 1 : 0;
    let text = "";
    for (let i = 0; i < this.size; i++) {
      text += i32(load<u8>(this.state.address + (i ^ reversal)))
        .toString(16)
        .padStart(2, "0");
    }
    return text;
  }
}

export function word(words: usize, index: i32): u32 {
  return load<u32>(words + (index << 2));
}

export function setWord(words: usize, index: i32, value: u32): void {
  store<u32>(words + (index << 2), value);
}

export function addToWord(words: usize, index: i32, value: u32): void {
  setWord(words, index, word(words, index) + value);
}

export function bigEndianWord(words: usize, index: i32): u32 {
  const value = word(words, index);
  return rotl<u32>(value & 0xff00ff00, 8) | rotr<u32>(value & 0x00ff00ff, 8);
}

/** Each bit comes from `ifSet` or `ifClear`, as that bit of `mask` says. */
export function choose(mask: u32, ifSet: u32, ifClear: u32): u32 {
  return ifClear ^ (mask & (ifSet ^ ifClear));
}

export function majority(x: u32, y: u32, z: u32): u32 {
  return (x & (y | z)) | (y & z);
}
