/** Buffered output. */
import { Errno } from "../../../../abi/errno";
import { STDOUT_FILENO } from "../../../../abi/fcntl";
import { errno, FAILED } from "../crt/errno";
import { ByteBuffer, NEWLINE } from "../string/bytes";
import { writeAll } from "../sys/files";
import { isatty } from "../sys/terminal";
import { die } from "./err";

const BUFFER_SIZE = 16 << 10;

enum Buffering {
  Undecided,
  /** On a terminal, each line is sent as it ends. */
  ByLine,
  ByBlock,
}

export class Output {
  /** The first write that failed. What is written after it is dropped. */
  error: Errno = Errno.OK;
  private readonly buffer: ByteBuffer = new ByteBuffer(256);
  private buffering: Buffering = Buffering.Undecided;

  constructor(
    readonly fd: i32,
    /** Whether a failed write ends the program with a diagnostic, so that no caller has to check. */
    public diesOnError: bool = true,
  ) {}

  put(text: string): void {
    this.buffer.put(text);
    this.written(text.endsWith("\n"));
  }

  putLine(text: string): void {
    this.buffer.put(text).push(NEWLINE);
    this.written(true);
  }

  putByte(byte: i32): void {
    this.buffer.push(byte);
    this.written(byte == NEWLINE);
  }

  write(address: usize, length: i32): void {
    if (length >= BUFFER_SIZE) {
      this.flush();
      this.send(address, length);
      return;
    }
    this.buffer.append(address, length);
    this.written(length > 0 && load<u8>(address + length - 1) == NEWLINE);
  }

  /** Returns whether every write so far has succeeded. */
  flush(): bool {
    const length = this.buffer.length;
    this.buffer.length = 0;
    if (length > 0) this.send(this.buffer.address, length);
    return this.error == Errno.OK;
  }

  private written(endsLine: bool): void {
    if (endsLine && this.buffering == Buffering.Undecided) {
      this.buffering = isatty(this.fd) ? Buffering.ByLine : Buffering.ByBlock;
    }
    if (this.buffer.length >= BUFFER_SIZE || (endsLine && this.buffering == Buffering.ByLine)) this.flush();
  }

  private send(address: usize, length: i32): void {
    if (this.error || writeAll(this.fd, address, length) != FAILED) return;
    this.error = errno;
    if (this.diesOnError) die("write error");
  }
}

export const stdout = new Output(STDOUT_FILENO);
