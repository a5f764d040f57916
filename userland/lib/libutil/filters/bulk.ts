/**
 * Input and output for the filters whose work on a line costs less than a call of `nextLine` or `write`.
 * They take many lines at once, and their inner loops deal only in addresses.
 */
import { Input } from "../../libc/stdio/input";
import { Output } from "../../libc/stdio/output";
import { ByteBuffer } from "../../libc/string/bytes";
import { memrchr } from "../../libc/string/memory";

/** Hands out all the whole lines that have arrived. A last line that lacks its delimiter is given one. */
export class BulkReader {
  start: usize = 0;
  end: usize = 0;
  private readonly buffer: ByteBuffer = new ByteBuffer();

  constructor(
    private readonly input: Input,
    private readonly delimiter: u8,
  ) {}

  next(): bool {
    const input = this.input;
    const buffer = this.buffer;
    buffer.length -= i32(this.end - this.start);
    memory.copy(buffer.address, this.end, buffer.length);

    let length = 0;
    while (length == 0 && input.nextChunk()) {
      const last = memrchr(input.address, input.length, this.delimiter);
      if (last >= 0) length = buffer.length + last + 1;
      buffer.append(input.address, input.length);
    }
    if (length == 0 && buffer.length > 0) {
      buffer.push(this.delimiter);
      length = buffer.length;
    }
    this.start = buffer.address;
    this.end = buffer.address + length;
    return length > 0;
  }
}

const WRITER_SIZE = 16 << 10;

/** Gathers small pieces for an Output. Nothing reaches that until it is full, or `pass` is called. */
export class BulkWriter {
  private readonly buffer: ByteBuffer = new ByteBuffer(WRITER_SIZE);
  private to: usize = 0;
  private limit: usize = 0;

  constructor(readonly output: Output) {
    this.to = this.buffer.address;
    this.limit = this.to + WRITER_SIZE;
  }

  @inline
  put(start: usize, end: usize): void {
    if (end - start < this.limit - this.to) this.to = copySpan(this.to, start, end);
    else this.overflow(start, end);
  }

  @inline
  putByte(byte: i32): void {
    store<u8>(this.to++, byte);
    if (this.to == this.limit) this.pass();
  }

  pass(): void {
    const start = this.buffer.address;
    this.output.write(start, i32(this.to - start));
    this.to = start;
  }

  private overflow(start: usize, end: usize): void {
    this.pass();
    this.output.write(start, i32(end - start));
  }
}

/** For a few bytes this is much quicker than memory.copy, which leaves WebAssembly. Returns the end of the copy. */
function copySpan(to: usize, start: usize, end: usize): usize {
  for (; start + sizeof<u64>() <= end; start += sizeof<u64>(), to += sizeof<u64>())
    store<u64>(to, load<u64>(start));
  while (start < end) store<u8>(to++, load<u8>(start++));
  return to;
}
