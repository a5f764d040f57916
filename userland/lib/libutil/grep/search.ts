/**
 * Searches one file. It is read in blocks of whole lines, so that a literal can be sought through many
 * lines at once. Every position here is an offset in the buffer, and at the start of a line.
 */
import { Errno } from "../../../../abi/errno";
import { SEEK_CUR, STDIN_FILENO } from "../../../../abi/fcntl";
import { errno, FAILED } from "../../libc/crt/errno";
import { ByteBuffer } from "../../libc/string/bytes";
import { countByte, memchr, memrchr } from "../../libc/string/memory";
import { lseek, read } from "../../libc/sys/files";
import { NOWHERE, Regex } from "../../libregex/regex";
import { Printer } from "./printer";
import { Binary, Report, Settings } from "./settings";

/** As much as GNU's grep reads at once, and so looks through for a NUL before it prints anything. */
const READ_SIZE = 96 << 10;

export class Search {
  // About the file last searched.
  error: Errno = Errno.OK;
  /** Whether a line was selected but not shown, because it is not text. */
  hidBinary: bool = false;

  private readonly buffer: ByteBuffer = new ByteBuffer(0);
  /** Where in the file the buffer begins. */
  private base: i64 = 0;
  private ended: bool = false;
  private isBinary: bool = false;
  /** The lines from `next` to `limit` are yet to be searched. Part of another may follow. */
  private next: i32 = 0;
  private limit: i32 = 0;
  /** How much the last `discard` had to keep. */
  private kept: i32 = 0;
  /** The end of the last line printed; NOWHERE if it is not in the buffer. */
  private printed: i32 = NOWHERE;
  /** The line at `numbered` has this `number`. */
  private numbered: i32 = 0;
  private number: i64 = 1;
  /** Lines of context that are still due after the last selected one. */
  private owed: i32 = 0;
  private count: i64 = 0;
  private wanted: i64 = 0;
  /** Where in the file the last selected line ends. */
  private selectedEnd: i64 = 0;
  /** The end of the line that `findMatchingLine` found. */
  private matchEnd: i32 = 0;

  constructor(
    private readonly settings: Settings,
    private readonly regex: Regex,
    private readonly printer: Printer,
  ) {}

  /** Returns how many lines were selected. */
  run(fd: i32): i64 {
    const settings = this.settings;
    this.reset();
    while ((this.count < this.wanted || this.owed > 0) && this.fill(fd)) {
      if (this.isBinary && settings.binary == Binary.Skip) return 0;
      this.searchBlock();
      this.payContext(this.limit);
      this.discard();
    }
    if (settings.binary == Binary.Skip) this.hidBinary = false;
    // After -m, whoever reads standard input next goes on from the last selected line.
    const unused = this.base + this.buffer.length - this.selectedEnd;
    if (fd == STDIN_FILENO && this.count == settings.mostLines) lseek(fd, -unused, SEEK_CUR);
    return this.count;
  }

  private reset(): void {
    this.buffer.clear();
    this.error = Errno.OK;
    this.hidBinary = this.ended = this.isBinary = false;
    this.next = this.limit = this.kept = this.numbered = this.owed = 0;
    this.base = this.count = this.selectedEnd = 0;
    this.printed = NOWHERE;
    this.number = 1;
    const oneIsEnough = this.settings.report > Report.Count;
    this.wanted = min(this.settings.mostLines, oneIsEnough ? 1 : i64.MAX_VALUE);
  }

  /** Reads until there is a whole line to search. A last line that lacks its delimiter is given one. */
  private fill(fd: i32): bool {
    const buffer = this.buffer;
    while (this.next == this.limit && !this.ended) {
      const old = buffer.length;
      const count = read(fd, buffer.reserve(READ_SIZE), READ_SIZE);
      if (count == FAILED) this.error = errno;
      this.ended = count <= 0;
      if (count > 0) buffer.length += count;
      else if (old > this.limit) buffer.push(this.settings.delimiter);
      this.noticeBinary(old);
      const lastEnd = this.lineStart(buffer.length, old);
      if (lastEnd > old) this.limit = lastEnd;
    }
    return this.next < this.limit;
  }

  /** A NUL makes the rest of the file binary, and there it ends a line, since such lines can be huge. */
  private noticeBinary(from: i32): void {
    const settings = this.settings;
    const buffer = this.buffer;
    if (settings.delimiter == 0 || settings.binary == Binary.AsText) return;
    let at = from + memchr(buffer.address + from, buffer.length - from, 0);
    if (at < buffer.length) this.isBinary = true;
    for (; at < buffer.length; at++)
      if (load<u8>(buffer.address + at) == 0) store<u8>(buffer.address + at, settings.delimiter);
  }

  /** The start of the line that holds offset `at`, or `floor` if that is later. */
  private lineStart(at: i32, floor: i32): i32 {
    return floor + memrchr(this.buffer.address + floor, at - floor, this.settings.delimiter) + 1;
  }

  /** The start of the line after the one that holds offset `at`. */
  private lineEnd(at: i32): i32 {
    return at + memchr(this.buffer.address + at, this.limit - at, this.settings.delimiter) + 1;
  }

  private searchBlock(): void {
    while (this.next < this.limit && this.count < this.wanted) {
      const match = this.findMatchingLine();
      if (this.settings.inverts) {
        for (let line = this.next; line < match && this.count < this.wanted;) {
          const end = this.lineEnd(line);
          this.select(line, end);
          line = end;
        }
      } else if (match < this.limit) {
        this.select(match, this.matchEnd);
      }
      this.next = this.matchEnd;
    }
    this.next = this.limit;
  }

  /** The first line from `next` on that matches, or else `limit`. */
  private findMatchingLine(): i32 {
    const text = this.buffer.address;
    const regex = this.regex;
    const delimiter = this.settings.delimiter;
    for (let line = this.next; line < this.limit; line = this.matchEnd) {
      const candidate = regex.firstCandidate(text, this.limit, line);
      if (candidate == NOWHERE) break;
      line += memrchr(text + line, candidate - line, delimiter) + 1;
      this.matchEnd = candidate + memchr(text + candidate, this.limit - candidate, delimiter) + 1;
      if (regex.test(text + line, this.matchEnd - 1 - line)) return line;
    }
    return (this.matchEnd = this.limit);
  }

  private select(line: i32, end: i32): void {
    this.count++;
    this.selectedEnd = this.base + end;
    if (this.settings.report != Report.Lines) return;
    if (this.isBinary) {
      this.hidBinary = true;
      this.wanted = this.owed = 0;
      return;
    }
    this.payContext(line);
    let context = this.contextBefore(line);
    if (context != this.printed) this.printer.beginGroup();
    for (; context < line; context = this.printed) this.print(context, this.lineEnd(context), false);
    this.print(line, end, true);
    this.owed = this.settings.after;
  }

  /** Prints the context that is owed, as far as `limit`. */
  private payContext(limit: i32): void {
    for (; this.owed > 0 && this.printed < limit; this.owed--) {
      if (this.isBinary) this.owed = 1;
      else this.print(this.printed, this.lineEnd(this.printed), false);
    }
  }

  /** Where the context for `line` begins. */
  private contextBefore(line: i32): i32 {
    const floor = max(this.printed, 0);
    for (let i = 0; i < this.settings.before && line > floor; i++) line = this.lineStart(line - 1, floor);
    return line;
  }

  private print(line: i32, end: i32, isSelected: bool): void {
    this.numberUpTo(line);
    const address = this.buffer.address + line;
    if (!this.printer.putLine(address, end - 1 - line, this.number, this.base + line, isSelected))
      this.hidBinary = true;
    this.printed = end;
  }

  private numberUpTo(line: i32): void {
    if (!this.settings.numbersLines) return;
    this.number += countByte(
      this.buffer.address + this.numbered,
      line - this.numbered,
      this.settings.delimiter,
    );
    this.numbered = line;
  }

  /** Drops the lines that cannot be context. Waiting until the buffer has doubled keeps a long context cheap. */
  private discard(): void {
    const buffer = this.buffer;
    if (this.limit < 2 * this.kept) return;
    const dropped = this.contextBefore(this.limit);
    this.numberUpTo(dropped);
    buffer.length -= dropped;
    memory.copy(buffer.address, buffer.address + dropped, buffer.length);
    this.base += dropped;
    this.next = this.kept = this.limit -= dropped;
    this.numbered = 0;
    this.printed = this.printed == dropped ? 0 : NOWHERE;
  }
}
