import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer, NEWLINE, RETURN } from "../lib/libc/string/bytes";
import { isBlank } from "../lib/libc/string/ctype";
import { ByteFilter, withNumberAs } from "../lib/libutil/filters/filter";
import { columnAfter, TAB, TAB_WIDTH } from "../lib/libutil/text/tabs";

const HELP = `usage: fold [-bs] [-w WIDTH] [FILE...]

Breaks long lines.

  -w, --width=WIDTH  at this many columns, not 80
  -b, --bytes        counts bytes, with no regard for tabs, backspaces and returns
  -s, --spaces       breaks after a blank where there is one

Lacks: the widths of characters of several bytes, as GNU's does.
`;

export function main(args: string[]): i32 {
  const options = new Options(withNumberAs("-w", args), HELP);
  const width = integerArgument(options.value("w", "80"), "number of columns", 1);
  return new Folder(width, options.has("b"), options.has("s")).run(options.files);
}

class Folder extends ByteFilter {
  /** What has come since the last break, and the column that it reaches. */
  private readonly line: ByteBuffer = new ByteBuffer();
  private column: i64 = 0;

  constructor(
    private readonly width: i64,
    private readonly countsBytes: bool,
    private readonly atBlanks: bool,
  ) {
    super();
  }

  protected process(input: Input): void {
    super.process(input);
    this.print(this.line.length, "");
  }

  protected accept(byte: i32): void {
    if (byte == NEWLINE) return this.print(this.line.length, "\n");
    while (this.line.length > 0 && this.advance(byte) > this.width) this.print(this.breakPoint(), "\n");
    this.column = this.advance(byte);
    this.line.push(byte);
  }

  private advance(byte: i32): i64 {
    if (this.countsBytes) return this.column + 1;
    if (byte == TAB) return this.column + TAB_WIDTH - (this.column % TAB_WIDTH);
    return byte == RETURN ? 0 : columnAfter(this.column, byte);
  }

  private breakPoint(): i32 {
    let point = this.atBlanks ? this.line.length : 0;
    while (point > 0 && !isBlank(load<u8>(this.line.address + point - 1))) point--;
    return point > 0 ? point : this.line.length;
  }

  /** Prints the first `count` bytes. The rest start the next line. */
  private print(count: i32, ending: string): void {
    const line = this.line;
    stdout.write(line.address, count);
    stdout.put(ending);
    line.length -= count;
    memory.copy(line.address, line.address + count, line.length);
    this.column = 0;
    for (let i = 0; i < line.length; i++) this.column = this.advance(load<u8>(line.address + i));
  }
}
