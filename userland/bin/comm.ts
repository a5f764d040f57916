import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { compareSpans } from "../lib/libc/string/span";
import { closeOrExit, lineDelimiter, openOrExit, orNul } from "../lib/libutil/filters/filter";
import { OrderCheck } from "../lib/libutil/filters/sorted";

const HELP = `usage: comm [-123z] FILE1 FILE2

Sets the lines of two sorted files in three columns.

  -1                           leaves out the lines that only FILE1 has
  -2                           those that only FILE2 has
  -3                           those that both have
      --output-delimiter=TEXT  what separates columns, if not a tab
      --total                  ends with the count for each column
      --check-order            stops at any line out of order
      --nocheck-order          never complains of one
  -z, --zero-terminated        lines end with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(2, 2);
  const delimiter = lineDelimiter(options);
  const separator = orNul(options.value("output-delimiter", "\t"));
  const check = new OrderCheck(options);
  const left = new Side(openOrExit(paths[0]), delimiter, check);
  const right = new Side(openOrExit(paths[1]), delimiter, check);
  const onlyLeft = new Column(!options.has("1"), "");
  const onlyRight = new Column(!options.has("2"), onlyLeft.nextIndent(separator));
  const both = new Column(!options.has("3"), onlyRight.nextIndent(separator));

  while (left.hasLine || right.hasLine) {
    const order = !right.hasLine ? -1 : !left.hasLine ? 1 : right.compareWith(left.line);
    if (order != 0) check.sawUnpaired = true;
    (order < 0 ? onlyLeft : order > 0 ? onlyRight : both).add(order <= 0 ? left.line : right.line, delimiter);
    if (order <= 0) left.advance();
    if (order >= 0) right.advance();
  }
  if (options.has("total")) {
    stdout.put(`${onlyLeft.count}${separator}${onlyRight.count}${separator}${both.count}${separator}total`);
    stdout.putByte(delimiter);
  }
  return check.status;
}

class Column {
  count: i64 = 0;

  constructor(
    private readonly isShown: bool,
    private readonly indent: string,
  ) {}

  nextIndent(separator: string): string {
    return this.isShown ? this.indent + separator : this.indent;
  }

  add(line: ByteBuffer, delimiter: u8): void {
    this.count++;
    if (!this.isShown) return;
    stdout.put(this.indent);
    stdout.write(line.address, line.length);
    stdout.putByte(delimiter);
  }
}

/** One of the files, at its current line. */
class Side {
  readonly line: ByteBuffer = new ByteBuffer();
  hasLine: bool = false;
  private isOutOfOrder: bool = false;

  constructor(
    private readonly input: Input,
    private readonly delimiter: u8,
    private readonly check: OrderCheck,
  ) {
    this.advance();
  }

  /** Positive if `other` comes after the current line. */
  compareWith(other: ByteBuffer): i32 {
    const input = this.input;
    return compareSpans(
      other.address,
      other.address + other.length,
      input.address,
      input.address + input.length,
    );
  }

  /** At the end, the last line's place is judged once more, since it may have turned out to be unpaired. */
  advance(): void {
    this.hasLine = this.input.nextLine(this.delimiter);
    if (this.hasLine) this.isOutOfOrder = this.compareWith(this.line) > 0;
    if (this.isOutOfOrder) this.check.noteDisorder(this.input.name);
    if (this.hasLine) this.line.clear().append(this.input.address, this.input.length);
    else closeOrExit(this.input);
  }
}
