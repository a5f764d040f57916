import { diex, quoted } from "../lib/libc/stdio/err";
import { Input, readRest } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { findByte } from "../lib/libc/string/span";
import { BulkReader, BulkWriter } from "../lib/libutil/filters/bulk";
import { Filter, lineDelimiter, orNul } from "../lib/libutil/filters/filter";

const HELP = `usage: cut -b LIST | -c LIST [-nz] [FILE...]
       cut -f LIST [-d DELIMITER] [-sz] [FILE...]

Prints some bytes or fields of each line.

  -b, --bytes=LIST             these bytes; a list is like 1,3-5,8-
  -c, --characters=LIST        the same
  -f, --fields=LIST            these fields
  -d, --delimiter=BYTE         what separates fields, if not a tab
  -s, --only-delimited         leaves out lines that have no delimiter
      --complement             prints what is not in the list
      --output-delimiter=TEXT  what to print between fields or ranges
  -n                           has no effect
  -z, --zero-terminated        lines end with NUL

Lacks: characters of several bytes, as GNU's does.
`;

const ENDLESS = i32.MAX_VALUE;
/** In place of the byte that ends a line: the text is all one line. */
const WHOLE = -1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const lists = options.values("b").concat(options.values("c")).concat(options.values("f"));
  if (lists.length != 1) options.usageError("give one list of bytes, characters or fields");
  if (!options.has("f") && options.last("ds") != "") options.usageError("-d and -s apply only to fields");
  if (options.value("d").length > 1) options.usageError("the delimiter must be a single byte");
  const ranges = parseList(lists[0]);
  const chosen = options.has("complement") ? complement(ranges) : ranges;
  return new Cutter(StaticArray.fromArray(chosen), options).run(options.files);
}

/** Positions from `start` up to but not including `end`, counted from 0. */
class Range {
  constructor(
    readonly start: i32,
    public end: i32,
  ) {}
}

function parsePosition(text: string): i32 {
  return i32(min<i64>(integerArgument(text, "position", 1), ENDLESS));
}

function parseRange(text: string): Range {
  const ends = text.split("-");
  const last = ends.length > 1 ? ends[1] : text;
  if (text == "" || text == "-" || ends.length > 2) diex(`invalid range: ${quoted(text)}`);
  const range = new Range(
    ends[0] == "" ? 0 : parsePosition(ends[0]) - 1,
    last == "" ? ENDLESS : parsePosition(last),
  );
  if (range.end <= range.start) diex(`invalid decreasing range: ${quoted(text)}`);
  return range;
}

/** The ranges come out in order, and none overlaps another. */
function parseList(list: string): Range[] {
  const items = list.replaceAll(" ", ",").replaceAll("\t", ",").split(",");
  const given = new Array<Range>();
  for (let i = 0; i < items.length; i++) given.push(parseRange(items[i]));
  given.sort((left: Range, right: Range): i32 => left.start - right.start);

  const merged = [given[0]];
  for (let i = 1; i < given.length; i++) {
    const previous = merged[merged.length - 1];
    if (given[i].start < previous.end) previous.end = max(previous.end, given[i].end);
    else merged.push(given[i]);
  }
  return merged;
}

function complement(ranges: Range[]): Range[] {
  const gaps = new Array<Range>();
  let start = 0;
  for (let i = 0; i < ranges.length; i++) {
    if (start < ranges[i].start) gaps.push(new Range(start, ranges[i].start));
    start = ranges[i].end;
  }
  if (start < ENDLESS) gaps.push(new Range(start, ENDLESS));
  return gaps;
}

class Cutter extends Filter {
  private readonly byFields: bool;
  private readonly onlyDelimited: bool;
  private readonly lineEnd: u8;
  private readonly delimiter: i32;
  private readonly joiner: ByteBuffer = new ByteBuffer();
  private readonly writer: BulkWriter = new BulkWriter(stdout);

  constructor(
    private readonly ranges: StaticArray<Range>,
    options: Options,
  ) {
    super();
    const delimiter = orNul(options.value("d", "\t"));
    this.byFields = options.has("f");
    this.onlyDelimited = options.has("s");
    this.lineEnd = lineDelimiter(options);
    this.delimiter = delimiter.charCodeAt(0);
    const usual = options.has("f") ? delimiter : "";
    this.joiner.put(options.has("output-delimiter") ? orNul(options.value("output-delimiter")) : usual);
  }

  protected process(input: Input): void {
    if (this.byFields && this.delimiter == this.lineEnd) return this.cutWholeInput(input);
    const lines = new BulkReader(input, this.lineEnd);
    while (lines.next()) this.cutLines(lines.start, lines.end, this.lineEnd);
  }

  /** When lines are the fields, the whole input is one line. */
  private cutWholeInput(input: Input): void {
    const all = readRest(input);
    if (all.length == 0) return;
    const end = all.address + all.length;
    this.cutLines(all.address, load<u8>(end - 1) == this.lineEnd ? end - 1 : end, WHOLE);
  }

  private cutLines(start: usize, end: usize, lineEnd: i32): void {
    const joiner = this.joiner.address;
    const joinerEnd = joiner + this.joiner.length;
    while (start < end) {
      const stop = lineEnd == WHOLE ? end : findByte(start, end, lineEnd);
      if (!this.byFields) this.putBytes(start, stop, joiner, joinerEnd);
      if (!this.byFields || this.putFields(start, stop, joiner, joinerEnd)) this.writer.putByte(this.lineEnd);
      start = stop + 1;
    }
    this.writer.pass();
  }

  @inline
  private putBytes(line: usize, end: usize, joiner: usize, joinerEnd: usize): void {
    for (let i = 0; i < this.ranges.length; i++) {
      const range = unchecked(this.ranges[i]);
      if (usize(range.start) >= end - line) break;
      if (i > 0) this.writer.put(joiner, joinerEnd);
      this.writer.put(line + range.start, line + min<usize>(range.end, end - line));
    }
  }

  /** False if the line is to be left out. */
  @inline
  private putFields(start: usize, end: usize, joiner: usize, joinerEnd: usize): bool {
    let stop = findByte(start, end, this.delimiter);
    if (stop == end) {
      if (!this.onlyDelimited) this.writer.put(start, end);
      return !this.onlyDelimited;
    }
    for (let i = 0, field = 0; i < this.ranges.length; i++) {
      const range = unchecked(this.ranges[i]);
      for (; field < range.end; field++) {
        if (field > 0) {
          if (stop == end) return true;
          start = stop + 1;
          stop = findByte(start, end, this.delimiter);
        }
        if (field < range.start) continue;
        if (i > 0 || field > range.start) this.writer.put(joiner, joinerEnd);
        this.writer.put(start, stop);
      }
    }
    return true;
  }
}
