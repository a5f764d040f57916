/** Streams of bits, the lowest of each byte first. */
import { strerror } from "../../../abi/errno";
import { errno, FAILED } from "../libc/crt/errno";
import { ByteBuffer } from "../libc/string/bytes";
import { CHUNK_SIZE, read } from "../libc/sys/files";
import { lowBits } from "./format";

/** At least 57 bits from bit `position` on. The buffer needs eight bytes to spare. */
export function peekBits(buffer: usize, position: i32): u64 {
  return load<u64>(buffer + (position >> 3)) >> u64(position & 7);
}

export class BitReader {
  readonly buffer: ByteBuffer = new ByteBuffer(CHUNK_SIZE + sizeof<u64>());
  /** In bits, within the buffer. */
  position: i32 = 0;
  /** The bytes read from the file so far. */
  total: i64 = 0;
  /** The first thing that went wrong, in this layer or one above it. After it, nothing more is read. */
  problem: string = "";
  private ended: bool = false;

  constructor(private readonly fd: i32) {}

  /** The bits that are in the buffer and not yet taken. */
  get available(): i32 {
    return (this.buffer.length << 3) - this.position;
  }

  get address(): usize {
    return this.buffer.address + (this.position >> 3);
  }

  /** Returns false. */
  fail(problem: string): bool {
    if (this.problem == "") this.problem = problem;
    return false;
  }

  /** Reads until `count` bits are available. False if the file ends first. */
  has(count: i32): bool {
    const buffer = this.buffer;
    while (this.available < count) {
      if (this.ended || this.problem != "") return false;
      buffer.length -= this.position >> 3;
      memory.copy(buffer.address, this.address, buffer.length);
      this.position &= 7;
      const length = read(this.fd, buffer.address + buffer.length, CHUNK_SIZE - buffer.length);
      if (length == FAILED) return this.fail(strerror(errno));
      this.ended = length == 0;
      buffer.length += length;
      this.total += length;
    }
    return true;
  }

  /** Like `has`, where the end of the file is a problem. */
  need(count: i32): bool {
    return this.has(count) || this.fail("unexpected end of file");
  }

  /** The next bits, of which only those that are available mean anything. */
  peek(): i32 {
    return i32(peekBits(this.buffer.address, this.position));
  }

  /** Takes up to 16 bits. Gives 0 if there are not enough. */
  take(count: i32): i32 {
    if (!this.need(count)) return 0;
    const value = lowBits(this.peek(), count);
    this.position += count;
    return value;
  }

  alignToByte(): void {
    this.position = (this.position + 7) & ~7;
  }
}

export class BitWriter {
  /** Whole bytes, for the owner to take away. */
  readonly bytes: ByteBuffer = new ByteBuffer();
  private pending: u64 = 0;
  private pendingCount: i32 = 0;

  /** Must come before the bits are put. */
  reserve(bits: i32): void {
    this.bytes.reserve((bits >> 3) + 2 * sizeof<u64>());
  }

  put(value: i32, count: i32): void {
    const bytes = this.bytes;
    const pending = this.pending | (u64(value) << u64(this.pendingCount));
    const total = this.pendingCount + count;
    store<u64>(bytes.address + bytes.length, pending);
    bytes.length += total >> 3;
    this.pending = pending >> u64(total & ~7);
    this.pendingCount = total & 7;
  }

  alignToByte(): void {
    this.put(0, -this.pendingCount & 7);
  }
}
