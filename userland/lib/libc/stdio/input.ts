/** Buffered input, by chunk or by line. */
import { Errno } from "../../../../abi/errno";
import { O_CLOEXEC, O_RDONLY, SEEK_CUR, STDIN_FILENO } from "../../../../abi/fcntl";
import { errno, fail, FAILED } from "../crt/errno";
import { ByteBuffer, NEWLINE, stringAt } from "../string/bytes";
import { memchr } from "../string/memory";
import { CHUNK_SIZE, close, lseek, open, read } from "../sys/files";
import { shown, warn } from "./err";

const FIRST_READ_SIZE = 4 << 10;

export class Input {
  /** The piece that `nextChunk` or `nextLine` found. It lasts until either is called again. */
  address: usize = 0;
  length: i32 = 0;
  /** Whether the line had its delimiter, which `length` does not count. Only the last can lack it. */
  terminated: bool = false;
  error: Errno = Errno.OK;

  private readonly buffer: ByteBuffer = new ByteBuffer(0);
  /** Where the bytes not yet handed out begin. */
  private start: i32 = 0;
  private ended: bool = false;

  constructor(
    readonly fd: i32,
    /** For diagnostics. */
    readonly name: string,
  ) {}

  /** Opens an operand; "-" is standard input. Reports a failure, and returns null. */
  static open(path: string): Input | null {
    const fd = path == "-" ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd != FAILED) return new Input(fd, path);
    warn(shown(path));
    return null;
  }

  /** Whatever has arrived. False at the end, and after an error. */
  nextChunk(): bool {
    if (this.start == this.buffer.length && !this.fill()) return false;
    this.take(this.buffer.length - this.start, 0);
    return true;
  }

  /** False at the end, and after an error. */
  nextLine(delimiter: u8 = NEWLINE): bool {
    let length = 0;
    do {
      const line = this.buffer.address + this.start;
      const available = this.buffer.length - this.start;
      length += memchr(line + length, available - length, delimiter);
      this.terminated = length < available;
    } while (!this.terminated && this.fill());
    this.take(length, this.terminated ? 1 : 0);
    return this.terminated || length > 0;
  }

  /** The piece, as a byte string. */
  get text(): string {
    return stringAt(this.address, this.length);
  }

  /** True when the next piece would have to be waited for. */
  get drained(): bool {
    return this.start == this.buffer.length;
  }

  /**
   * Reports a read error, if there was one, and returns whether there was none. Standard input stays
   * open, and if it can seek, its next reader starts at the first byte that was not used.
   */
  close(): bool {
    if (this.fd != STDIN_FILENO) close(this.fd);
    else if (!this.drained) lseek(this.fd, this.start - this.buffer.length, SEEK_CUR);
    if (!this.error) return true;
    fail(this.error);
    return warn(shown(this.name));
  }

  private take(length: i32, skipped: i32): void {
    this.address = this.buffer.address + this.start;
    this.length = length;
    this.start += length + skipped;
  }

  /** Reads more, keeping what has not been handed out. The buffer starts small, since most inputs are. */
  private fill(): bool {
    if (this.ended) return false;
    const buffer = this.buffer;
    const wasFull = buffer.length == buffer.capacity;
    buffer.length -= this.start;
    if (this.start > 0) memory.copy(buffer.address, buffer.address + this.start, buffer.length);
    this.start = 0;

    const room = buffer.reserve(wasFull && buffer.capacity > 0 ? CHUNK_SIZE : FIRST_READ_SIZE);
    const count = read(this.fd, room, buffer.capacity - buffer.length);
    if (count == FAILED) this.error = errno;
    this.ended = count <= 0;
    buffer.length += max(count, 0);
    return count > 0;
  }
}

/** The whole of a file, or null with `errno` set. */
export function readFile(path: string): string | null {
  const fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd == FAILED) return null;
  const input = new Input(fd, path);
  const contents = readRest(input);
  close(fd);
  if (!input.error) return contents.toString();
  fail(input.error);
  return null;
}

/** Reads one line of standard input, and no more, and says whether it means yes. */
export function readYes(): bool {
  const byte = memory.data(1);
  let answer = "";
  while (read(STDIN_FILENO, byte, 1) == 1 && load<u8>(byte) != NEWLINE) answer += stringAt(byte, 1);
  return answer.startsWith("y") || answer.startsWith("Y");
}

/** All that is left of `input`. Its `close` tells whether that was all of it. */
export function readRest(input: Input): ByteBuffer {
  const bytes = new ByteBuffer();
  while (input.nextChunk()) bytes.append(input.address, input.length);
  return bytes;
}
