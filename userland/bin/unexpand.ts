import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE, SPACE } from "../lib/libc/string/bytes";
import { isBlank } from "../lib/libc/string/ctype";
import { ByteFilter } from "../lib/libutil/filters/filter";
import { columnAfter, NO_STOP, TAB, TabStops } from "../lib/libutil/text/tabs";

const HELP = `usage: unexpand [-a] [-t STOPS] [FILE...]

Turns the spaces that indent lines into tabs.

  -a, --all         all runs of blanks, wherever they are
  -t, --tabs=STOPS  the width of a tab, if not 8, or a list of columns; implies -a
      --first-only  only the indentation after all

Lacks: the widths of characters of several bytes, as GNU's does.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const unexpander = new Unexpander(
    new TabStops(options),
    options.last("at") != "" && !options.has("first-only"),
  );
  const status = unexpander.run(options.files);
  unexpander.putBlanks();
  return status;
}

class Unexpander extends ByteFilter {
  /** The blanks from the column `printed` up to `column` are being held back. */
  private printed: i64 = 0;
  private column: i64 = 0;
  /** One space within a line stays a space, even if it ends at a stop. */
  private isLoneSpace: bool = false;
  private converts: bool = true;

  constructor(
    private readonly stops: TabStops,
    private readonly everywhere: bool,
  ) {
    super();
  }

  putBlanks(): void {
    while (this.printed < this.column) {
      const stop = this.stops.after(this.printed);
      const fits = stop <= this.column && !this.isLoneSpace;
      stdout.putByte(fits ? TAB : SPACE);
      this.printed = fits ? stop : this.printed + 1;
    }
  }

  protected accept(byte: i32): void {
    const stop = this.converts && isBlank(byte) ? this.stops.after(this.column) : NO_STOP;
    if (stop != NO_STOP) {
      this.isLoneSpace = byte != TAB && this.column == this.printed && this.column > 0;
      this.column = byte == TAB ? stop : this.column + 1;
      return;
    }
    this.putBlanks();
    this.converts = byte == NEWLINE || (this.converts && this.everywhere && !isBlank(byte));
    this.printed = this.column = columnAfter(this.column, byte);
    stdout.putByte(byte);
  }
}
