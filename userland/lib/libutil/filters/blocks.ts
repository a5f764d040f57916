/** Several files read as one, in blocks of a fixed size, however the bytes arrive. */
import { SEEK_CUR } from "../../../../abi/fcntl";
import { errno, FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { Input } from "../../libc/stdio/input";
import { stdout } from "../../libc/stdio/output";
import { ByteBuffer } from "../../libc/string/bytes";
import { memcmp } from "../../libc/string/memory";
import { CHUNK_SIZE, lseek, read } from "../../libc/sys/files";
import { fstat } from "../../libc/sys/stat";

export class Blocks {
  status: i32 = EXIT_SUCCESS;
  /** Whether any file could be opened. */
  opened: bool = false;
  /** How many bytes came before the current block. After the last block, how many there were. */
  offset: i64 = 0;
  /** The most that is still to be read. No byte beyond it is taken from a pipe. */
  limit: i64 = i64.MAX_VALUE;
  /** Only the last block can be short. Zeros then fill it. */
  length: i32 = 0;

  private readonly buffer: ByteBuffer;
  /** Where in `buffer` the current block is. */
  private start: i32 = 0;
  private input: Input | null = null;
  private readonly previous: ByteBuffer = new ByteBuffer();

  constructor(
    private readonly paths: string[],
    private readonly size: i32,
  ) {
    this.buffer = new ByteBuffer(size + CHUNK_SIZE);
  }

  get address(): usize {
    return this.buffer.address + this.start;
  }

  /** Comes before the first block. False if the files are too short. */
  skip(count: i64): bool {
    for (let input = this.current(); input && this.offset < count; input = this.current()) {
      const stat = fstat(input.fd);
      const wanted = count - this.offset;
      const distance = stat && stat.isRegular ? min(wanted, stat.size - lseek(input.fd, 0, SEEK_CUR)) : 0;
      if (distance > 0 && lseek(input.fd, distance, SEEK_CUR) != FAILED) this.offset += distance;
      else this.offset += this.readSome(input, wanted);
    }
    return this.offset == count;
  }

  next(): bool {
    const buffer = this.buffer;
    this.offset += this.length;
    this.start += this.length;
    if (buffer.length - this.start < this.size) this.refill();
    this.length = min(this.size, buffer.length - this.start);
    if (this.length < this.size) memory.fill(this.address + this.length, 0, this.size - this.length);
    return this.length > 0;
  }

  /** Like `next`, but prints one line with a star in place of any blocks that repeat the one before. */
  nextDifferent(): bool {
    const previous = this.previous;
    previous.clear().append(this.address, this.length);
    for (let starred = false; this.next(); starred = true) {
      if (this.length != previous.length || memcmp(this.address, previous.address, this.length) != 0)
        return true;
      if (!starred) stdout.put("*\n");
    }
    return false;
  }

  private refill(): void {
    const buffer = this.buffer;
    buffer.length -= this.start;
    memory.copy(buffer.address, this.address, buffer.length);
    this.start = 0;
    while (buffer.length < this.size && this.limit > 0) {
      const input = this.current();
      if (!input) return;
      const count = this.readSome(input, this.limit);
      buffer.length += count;
      this.limit -= count;
    }
  }

  /** The file being read, or the next that can be opened. */
  private current(): Input | null {
    while (!this.input && this.paths.length > 0) {
      this.input = Input.open(this.paths.shift());
      if (this.input) this.opened = true;
      else this.status = EXIT_FAILURE;
    }
    return this.input;
  }

  /** Reads into the free part of the buffer. At the end of the file, closes it and returns 0. */
  private readSome(input: Input, most: i64): i32 {
    const count = read(input.fd, this.buffer.address + this.buffer.length, i32(min<i64>(most, CHUNK_SIZE)));
    if (count > 0) return count;
    if (count == FAILED) input.error = errno;
    if (!input.close()) this.status = EXIT_FAILURE;
    this.input = null;
    return 0;
  }
}
