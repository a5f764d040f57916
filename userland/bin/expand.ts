import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE, SPACE } from "../lib/libc/string/bytes";
import { isBlank } from "../lib/libc/string/ctype";
import { ByteFilter, withNumberAs } from "../lib/libutil/filters/filter";
import { columnAfter, TAB, TabStops } from "../lib/libutil/text/tabs";

const HELP = `usage: expand [-i] [-t STOPS] [FILE...]

Turns tabs into spaces.

  -t, --tabs=STOPS  the width of a tab, if not 8, or a list of columns
  -i, --initial     only the tabs that indent a line

Lacks: the widths of characters of several bytes, as GNU's does.
`;

export function main(args: string[]): i32 {
  const options = new Options(withNumberAs("-t", args), HELP);
  return new Expander(new TabStops(options), options.has("i")).run(options.files);
}

class Expander extends ByteFilter {
  private column: i64 = 0;
  private converts: bool = true;

  constructor(
    private readonly stops: TabStops,
    private readonly onlyInitial: bool,
  ) {
    super();
  }

  protected accept(byte: i32): void {
    if (byte == TAB && this.converts) {
      // Past the last stop, a tab is one space.
      const stop = max(this.stops.after(this.column), this.column + 1);
      for (; this.column < stop; this.column++) stdout.putByte(SPACE);
      return;
    }
    if (this.onlyInitial && !isBlank(byte)) this.converts = byte == NEWLINE;
    this.column = columnAfter(this.column, byte);
    stdout.putByte(byte);
  }
}
