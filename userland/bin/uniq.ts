import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer, first } from "../lib/libc/string/bytes";
import { compareSpans, compareSpansFolded, findByte, skipField } from "../lib/libc/string/span";
import { BulkReader, BulkWriter } from "../lib/libutil/filters/bulk";
import { closeOrExit, lineDelimiter, openOrExit, redirectOutput } from "../lib/libutil/filters/filter";

const HELP = `usage: uniq [-cdDiuz] [-f FIELDS] [-s BYTES] [-w BYTES] [INPUT [OUTPUT]]

Prints one line for each run of equal lines.

  -c, --count              puts the length of the run before it
  -d, --repeated           only for runs of two or more
  -D, --all-repeated       prints every line of such runs
  -u, --unique             only for lines that stand alone
  -i, --ignore-case        compares without regard to case
  -f, --skip-fields=COUNT  ignores the first fields
  -s, --skip-chars=COUNT   then ignores this many bytes
  -w, --check-chars=COUNT  then compares only this many
  -z, --zero-terminated    lines end with NUL

Lacks: --group.
`;

const COUNT_WIDTH = 7;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, 2);
  if (options.has("c") && options.has("D")) options.usageError("-c and -D cannot be combined");
  const runs = new Runs(options);
  const input = openOrExit(options.files[0]);
  if (operands.length == 2 && operands[1] != "-") redirectOutput(operands[1]);
  runs.process(input);
  closeOrExit(input);
  return EXIT_SUCCESS;
}

function countOption(options: Options, name: string, fallback: i32): i32 {
  return options.has(name)
    ? i32(min<i64>(integerArgument(options.value(name), "count"), i32.MAX_VALUE))
    : fallback;
}

class Runs {
  private readonly delimiter: u8;
  private readonly counts: bool;
  private readonly printsSingle: bool;
  private readonly printsRepeated: bool;
  private readonly printsEvery: bool;
  private readonly foldsCase: bool;
  private readonly skippedFields: i32;
  private readonly skippedBytes: usize;
  private readonly comparedBytes: usize;
  /** Unless the length of a run matters, its line need not wait for its end. */
  private readonly printsAtOnce: bool;
  private readonly writer: BulkWriter = new BulkWriter(stdout);
  /** The line that stands for the current run, and how long the run is so far. */
  private line: usize = 0;
  private lineEnd: usize = 0;
  private length: i64 = 0;

  constructor(options: Options) {
    this.delimiter = lineDelimiter(options);
    this.counts = options.has("c");
    this.printsSingle = options.last("dD") == "";
    this.printsRepeated = !options.has("u");
    this.printsEvery = options.has("D");
    this.printsAtOnce = options.last("cdDu") == "";
    this.foldsCase = options.has("i");
    this.skippedFields = countOption(options, "f", 0);
    this.skippedBytes = countOption(options, "s", 0);
    this.comparedBytes = countOption(options, "w", i32.MAX_VALUE);
  }

  process(input: Input): void {
    const lines = new BulkReader(input, this.delimiter);
    const kept = new ByteBuffer();
    while (lines.next()) {
      this.addLines(lines.start, lines.end);
      // The run may go on after the reader has dropped its line.
      kept.clear().append(this.line, i32(this.lineEnd - this.line));
      this.line = kept.address;
      this.lineEnd = kept.address + kept.length;
      this.writer.pass();
    }
    if (this.printsAtEnd) this.print();
    this.writer.pass();
  }

  private addLines(start: usize, end: usize): void {
    while (start < end) {
      const stop = findByte(start, end, this.delimiter);
      const repeats = this.length > 0 && this.matches(start, stop);
      if (repeats ? this.printsEvery : this.printsAtEnd) this.print();
      this.length = repeats ? this.length + 1 : 1;
      if (!repeats || this.printsEvery) {
        this.line = start;
        this.lineEnd = stop;
        if (this.printsAtOnce) this.print();
      }
      start = stop + 1;
    }
  }

  @inline
  private get printsAtEnd(): bool {
    return (
      !this.printsAtOnce && this.length > 0 && (this.length == 1 ? this.printsSingle : this.printsRepeated)
    );
  }

  private print(): void {
    if (this.counts) {
      const label = this.length.toString().padStart(COUNT_WIDTH) + " ";
      const address = first(label);
      this.writer.put(address, address + label.length);
    }
    this.writer.put(this.line, this.lineEnd);
    this.writer.putByte(this.delimiter);
  }

  @inline
  private matches(start: usize, end: usize): bool {
    const left = this.keyStart(this.line, this.lineEnd);
    const right = this.keyStart(start, end);
    const length = min(this.lineEnd - left, this.comparedBytes);
    if (length != min(end - right, this.comparedBytes)) return false;
    return this.foldsCase
      ? compareSpansFolded(left, left + length, right, right + length) == 0
      : compareSpans(left, left + length, right, right + length) == 0;
  }

  @inline
  private keyStart(start: usize, end: usize): usize {
    for (let i = 0; i < this.skippedFields && start < end; i++) start = skipField(start, end);
    return start + min(this.skippedBytes, end - start);
  }
}
