/**
 * The engine of head and tail. Both divide a file at a point, counted in lines or bytes from its start
 * or from its end. Then head prints what is before the point, and tail what is after it.
 */
import { SEEK_CUR, SEEK_SET } from "../../../../abi/fcntl";
import { errno, FAILED } from "../../libc/crt/errno";
import { Input } from "../../libc/stdio/input";
import { stdout } from "../../libc/stdio/output";
import { Options } from "../../libc/stdlib/getopt";
import { sizeArgument } from "../../libc/stdlib/number";
import { ByteBuffer, isDigit } from "../../libc/string/bytes";
import { findByte } from "../../libc/string/span";
import { CHUNK_SIZE, lseek, pread, read } from "../../libc/sys/files";
import { fstat } from "../../libc/sys/stat";
import { lineDelimiter } from "./filter";

const DEFAULT_LINES = "10";

/** Rewrites a first argument in the old style, such as -5, -20c or -3f, with -n or -c. */
export function modernize(args: string[], signs: string): string[] {
  if (args.length == 0) return args;
  const old = args[0];
  let end = 1;
  while (isDigit(old.charCodeAt(end))) end++;
  if (end == 1 || !signs.includes(old.charAt(0))) return args;
  const letters = old.substring(end);
  const count = old.substring(old.startsWith("-") ? 1 : 0, end);
  args[0] = `-${letters.replace("c", "").replace("l", "")}${letters.includes("c") ? "c" : "n"}${count}`;
  return args;
}

export class Excerpt {
  /** The first character of the count as it was given. */
  readonly sign: string;
  count: i64;
  private readonly inBytes: bool;
  private readonly delimiter: u8;
  private readonly hasHeaders: bool;
  private announced: bool = false;
  /** The lines or bytes still to be passed on the way to the point. */
  private left: i64 = 0;

  constructor(options: Options) {
    const inBytes = options.last("nc") == "c";
    const text = options.value(inBytes ? "c" : "n", DEFAULT_LINES);
    const what = inBytes ? "number of bytes" : "number of lines";
    this.sign = text.charAt(0);
    this.count = sizeArgument(text.substring(text.startsWith("-") ? 1 : 0), what);
    this.inBytes = inBytes;
    this.delimiter = lineDelimiter(options);
    this.hasHeaders = options.last("qv") == "" ? options.operands.length > 1 : options.last("qv") == "v";
  }

  announce(name: string): void {
    if (!this.hasHeaders) return;
    stdout.putLine(`${this.announced ? "\n" : ""}==> ${name == "-" ? "standard input" : name} <==`);
    this.announced = true;
  }

  /** Leaves what follows for the next reader, as far as the kind of file allows. */
  printFirst(input: Input): void {
    const buffer = new ByteBuffer(CHUNK_SIZE);
    this.left = this.count;
    while (this.left > 0) {
      const wanted = this.inBytes ? i32(min<i64>(this.left, CHUNK_SIZE)) : CHUNK_SIZE;
      const length = read(input.fd, buffer.address, wanted);
      if (length == FAILED) input.error = errno;
      if (length <= 0) return;
      const point = this.scanForward(buffer.address, length);
      if (point < length) lseek(input.fd, point - length, SEEK_CUR);
      pass(buffer.address, point);
    }
  }

  printAllButFirst(input: Input): void {
    this.left = this.count;
    while (input.nextChunk()) {
      const point = this.scanForward(input.address, input.length);
      pass(input.address + point, input.length - point);
    }
  }

  printAllButLast(input: Input): void {
    lseek(input.fd, -this.holdLast(input, true).length, SEEK_CUR);
  }

  printLast(input: Input): void {
    if (this.seekToLast(input.fd)) {
      while (input.nextChunk()) pass(input.address, input.length);
    } else {
      const held = this.holdLast(input, false);
      pass(held.address, held.length);
    }
  }

  /** Reads to the end and returns what is after the point, holding at most about twice that much. */
  private holdLast(input: Input, printsRest: bool): ByteBuffer {
    const held = new ByteBuffer();
    let limit = 0;
    for (let more = true; more;) {
      more = input.nextChunk();
      if (more) held.append(input.address, input.length);
      if (more && held.length < limit) continue;
      this.left = this.count;
      const point = this.scanBackward(held.address, held.length, true);
      if (printsRest) pass(held.address, point);
      held.length -= point;
      memory.copy(held.address, held.address + point, held.length);
      limit = 2 * held.length;
    }
    return held;
  }

  /** Finds the point in a large regular file by reading from its end. False for any other file. */
  private seekToLast(fd: i32): bool {
    const stat = fstat(fd);
    if (!stat || !stat.isRegular || stat.size <= CHUNK_SIZE) return false;
    const start = lseek(fd, 0, SEEK_CUR);
    const buffer = new ByteBuffer(CHUNK_SIZE);
    let offset = stat.size;
    this.left = this.count;
    while (this.left > 0 && offset > start) {
      const length = i32(min<i64>(offset - start, CHUNK_SIZE));
      if (pread(fd, buffer.address, length, offset - length) != length) return false;
      offset -= length - this.scanBackward(buffer.address, length, offset == stat.size);
    }
    return lseek(fd, offset, SEEK_SET) != FAILED;
  }

  /** Both scans return how many of the bytes are before the point. */
  private scanForward(address: usize, length: i32): i32 {
    if (this.inBytes) return this.passBytes(length);
    const end = address + length;
    let at = address;
    for (; this.left > 0; at++, this.left--) {
      at = findByte(at, end, this.delimiter);
      if (at == end) break;
    }
    return i32(at - address);
  }

  private scanBackward(address: usize, length: i32, endsFile: bool): i32 {
    if (this.inBytes || this.left == 0) return length - this.passBytes(length);
    // The last byte of a file starts no new line, whatever it is.
    for (let point = endsFile ? length - 1 : length; point > 0; point--) {
      if (load<u8>(address + point - 1) == this.delimiter && --this.left == 0) return point;
    }
    return 0;
  }

  private passBytes(available: i32): i32 {
    const passed = i32(min<i64>(this.left, available));
    this.left -= passed;
    return passed;
  }
}

function pass(address: usize, length: i32): void {
  stdout.write(address, length);
  stdout.flush();
}
