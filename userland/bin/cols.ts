import { STDOUT_FILENO } from "../../abi/fcntl";
import { WinsizeField } from "../../abi/termios";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { displayWidth } from "../lib/libc/string/utf8";
import { windowSize } from "../lib/libc/sys/terminal";
import { Filter } from "../lib/libutil/filters/filter";

const HELP = `usage: cols [-c WIDTH] [FILE...]

Sets lines in as many columns as fit, down and then across.

  -c WIDTH  the width of the page, if not the terminal's, or else 65
`;

const DEFAULT_WIDTH = 65;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const width = options.has("c")
    ? i32(integerArgument(options.value("c"), "width", 1, i32.MAX_VALUE))
    : pageWidth();
  const table = new Table();
  const status = table.run(options.files);
  table.print(width);
  return status;
}

function pageWidth(): i32 {
  const width = windowSize(STDOUT_FILENO, WinsizeField.Columns);
  return width > 0 ? width : DEFAULT_WIDTH;
}

class Table extends Filter {
  private readonly cells: string[] = [];
  private widest: i32 = 0;

  print(width: i32): void {
    const cells = this.cells;
    const pitch = this.widest + 1;
    const columns = max(min(width / pitch, cells.length), 1);
    const rows = (cells.length + columns - 1) / columns;
    for (let row = 0; row < rows; row++) {
      let i = row;
      for (; i + rows < cells.length; i += rows)
        stdout.put(cells[i] + " ".repeat(pitch - displayWidth(cells[i])));
      stdout.putLine(cells[i]);
    }
  }

  protected process(input: Input): void {
    while (input.nextLine()) {
      const cell = input.text;
      this.cells.push(cell);
      this.widest = max(this.widest, displayWidth(cell));
    }
  }
}
