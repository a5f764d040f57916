import { SEEK_CUR } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, quoted, shown } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { Output, stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument, sizeArgument } from "../lib/libc/stdlib/number";
import { close, creat, lseek } from "../lib/libc/sys/files";
import { fstat, Stat, stat } from "../lib/libc/sys/stat";
import { closeOrExit, openOrExit, withNumberAs } from "../lib/libutil/filters/filter";

const HELP = `usage: split [-l LINES | -b SIZE | -C SIZE | -n [l/]COUNT] [-dx] [-a LENGTH] [FILE [PREFIX]]

Splits a file into pieces called xaa, xab and so on.

  -l, --lines=COUNT               this many lines in each, not 1000
  -b, --bytes=SIZE                this many bytes
  -C, --line-bytes=SIZE           as many whole lines as fit in this many bytes
  -n, --number=COUNT              this many pieces; with l/, of whole lines
  -a, --suffix-length=LENGTH      suffixes of this length, and not of 2 or more
  -d                              suffixes of decimal digits
      --numeric-suffixes[=FIRST]  the same, from FIRST
  -x, --hex-suffixes              of hexadecimal digits
      --additional-suffix=TEXT    ends each name with TEXT
      --verbose                   names each piece

Lacks: --filter, -e, -t, and the other forms of -n.
`;

const LONGEST_SUFFIX = 255;
const DEFAULT_SUFFIX = 2;

export function main(args: string[]): i32 {
  const options = new Options(withNumberAs("-l", args), HELP);
  const operands = options.expectOperands(0, 2);
  const way = options.last("lbCn");
  if (options.last("lbCn".replace(way, "")) != "") options.usageError("cannot split in more than one way");
  const text = options.value(way, "1000");
  const byLines = way == "n" && text.startsWith("l/");
  const amount = sizeArgument(
    text.substring(byLines ? 2 : 0),
    way == "b" || way == "C" ? "size" : "count",
    1,
  );

  const input = openOrExit(options.files[0]);
  const names = new Names(operands.length > 1 ? operands[1] : "x", options, way == "n" ? amount : 0);
  const pieces = new Pieces(names, fstat(input.fd), options.has("verbose"));
  if (way == "b") splitByBytes(input, pieces, amount, i64.MAX_VALUE);
  else if (way == "C") splitByFit(input, pieces, amount);
  else if (way == "n") splitInto(input, pieces, amount, byLines);
  else splitByLines(input, pieces, amount);
  pieces.finish();
  closeOrExit(input);
  return EXIT_SUCCESS;
}

function splitByLines(input: Input, pieces: Pieces, lines: i64): void {
  for (let count: i64 = 0; input.nextLine(); count++) {
    if (count % lines == 0) pieces.start();
    pieces.write(input.address, wholeLength(input));
  }
}

/** The last of `most` pieces takes all that is left. */
function splitByBytes(input: Input, pieces: Pieces, size: i64, most: i64): void {
  while (input.nextChunk()) pieces.spread(input.address, input.length, size, most);
}

function splitByFit(input: Input, pieces: Pieces, size: i64): void {
  while (input.nextLine()) {
    if (pieces.size > 0 && pieces.size + input.length >= size) pieces.start();
    pieces.spread(input.address, wholeLength(input), size, i64.MAX_VALUE);
  }
}

/** By lines, each line goes to the piece in which its first byte falls. */
function splitInto(input: Input, pieces: Pieces, count: i64, byLines: bool): void {
  const file = fstat(input.fd);
  if (!file || !file.isRegular) return diex(`${shown(input.name)}: cannot determine file size`);
  const size = max((file.size - lseek(input.fd, 0, SEEK_CUR)) / count, 1);
  if (!byLines) splitByBytes(input, pieces, size, count);
  for (let offset: i64 = 0; input.nextLine(); offset += wholeLength(input)) {
    while (pieces.count <= min(offset / size, count - 1)) pieces.start();
    pieces.write(input.address, wholeLength(input));
  }
  while (pieces.count < count) pieces.start();
}

/** The length of a line with its newline, which follows it in the buffer. */
function wholeLength(input: Input): i32 {
  return input.length + i32(input.terminated);
}

class Pieces {
  count: i64 = 0;
  /** Of the current piece. */
  size: i64 = 0;
  private output: Output | null = null;

  constructor(
    private readonly names: Names,
    private readonly source: Stat | null,
    private readonly verbose: bool,
  ) {}

  start(): void {
    this.finish();
    const name = this.names.next();
    const existing = stat(name);
    if (existing && existing.isSameFile(this.source)) diex(`${quoted(name)} would overwrite the input`);
    if (this.verbose) stdout.putLine(`creating file ${quoted(name)}`);
    const fd = creat(name);
    if (fd == FAILED) die(shown(name));
    this.output = new Output(fd);
    this.count++;
    this.size = 0;
  }

  write(address: usize, length: i32): void {
    this.output!.write(address, length);
    this.size += length;
  }

  /** Writes, starting a new piece whenever one has `limit` bytes, until there are `most` pieces. */
  spread(address: usize, length: i32, limit: i64, most: i64): void {
    while (length > 0) {
      if (this.count == 0 || (this.size >= limit && this.count < most)) this.start();
      const part = this.count == most ? length : i32(min<i64>(length, limit - this.size));
      this.write(address, part);
      address += part;
      length -= part;
    }
  }

  finish(): void {
    const output = this.output;
    if (!output) return;
    output.flush();
    if (close(output.fd) == FAILED) die("write error");
  }
}

/** Names that sort in the order they were made. Unless their length is fixed they never run out: xyz, xzaaa, xzaab. */
class Names {
  private readonly digits: string;
  private readonly ending: string;
  private readonly grows: bool;
  private length: i32 = DEFAULT_SUFFIX;
  private number: i64;

  /** `count` is how many names will be needed, or 0 if that is not known. */
  constructor(
    private prefix: string,
    options: Options,
    count: i64,
  ) {
    const first = options.value("numeric-suffixes");
    const isDecimal = options.has("d") || options.has("numeric-suffixes");
    this.digits = options.has("x")
      ? "0123456789abcdef"
      : isDecimal
        ? "0123456789"
        : "abcdefghijklmnopqrstuvwxyz";
    this.ending = options.value("additional-suffix");
    this.grows = !options.has("a") && first == "" && count == 0;
    this.number = first == "" ? 0 : integerArgument(first, "first suffix");
    if (options.has("a"))
      this.length = i32(integerArgument(options.value("a"), "suffix length", 1, LONGEST_SUFFIX));
    else if (count > 0) this.length = max(this.length, this.spell(count - 1).length);
  }

  next(): string {
    const lastDigit = this.digits.charAt(this.digits.length - 1);
    if (this.grows && this.spell(this.number).startsWith(lastDigit)) {
      this.prefix += lastDigit;
      this.length++;
      this.number = 0;
    }
    const suffix = this.spell(this.number++);
    if (suffix.length > this.length) diex("output file suffixes exhausted");
    return this.prefix + suffix + this.ending;
  }

  private spell(number: i64): string {
    const base = this.digits.length;
    let text = "";
    for (; number > 0 || text.length < this.length; number /= base)
      text = this.digits.charAt(i32(number % base)) + text;
    return text;
  }
}
