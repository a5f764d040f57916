/** Setting names out on the page. A cell's width is given apart, since its colours take no room. */
import { stdout } from "../../lib/libc/stdio/output";
import { TAB_WIDTH } from "../../lib/libutil/text/tabs";

const COLUMN_GAP = 2;

export function printWithCommas(cells: string[], cellWidths: i32[], width: i32): void {
  let column = 0;
  for (let i = 0; i < cells.length; i++) {
    const fits = column + cellWidths[i] + COLUMN_GAP < width;
    if (i > 0) stdout.put(fits ? ", " : ",\n");
    column = (i > 0 && fits ? column + COLUMN_GAP : 0) + cellWidths[i];
    stdout.put(cells[i]);
  }
  stdout.put("\n");
}

/** The width of each column, gap included, if the cells were set in `count` of them. */
function columnWidths(cellWidths: i32[], count: i32, across: bool): i32[] {
  const rows = (cellWidths.length + count - 1) / count;
  const widths = new Array<i32>(count).fill(0);
  for (let i = 0; i < cellWidths.length; i++) {
    const column = across ? i % count : i / rows;
    widths[column] = max(widths[column], cellWidths[i] + (column < count - 1 ? COLUMN_GAP : 0));
  }
  return widths;
}

function sum(numbers: i32[]): i32 {
  let total = 0;
  for (let i = 0; i < numbers.length; i++) total += numbers[i];
  return total;
}

/** Moves from one column of the page to another, by tabs where they save something. */
function pad(from: i32, to: i32): void {
  while (from < to) {
    const byTab = to / TAB_WIDTH > (from + 1) / TAB_WIDTH;
    stdout.put(byTab ? "\t" : " ");
    from += byTab ? TAB_WIDTH - (from % TAB_WIDTH) : 1;
  }
}

/** Uses as many columns as fit. */
export function printInColumns(
  cells: string[],
  cellWidths: i32[],
  width: i32,
  across: bool,
  usesTabs: bool,
): void {
  let count = max(1, min(cells.length, width / (1 + COLUMN_GAP)));
  while (count > 1 && sum(columnWidths(cellWidths, count, across)) >= width) count--;

  const widths = columnWidths(cellWidths, count, across);
  const rows = (cells.length + count - 1) / count;
  const step = across ? 1 : rows;
  for (let row = 0; row < rows; row++) {
    let start = 0;
    let end = 0;
    for (let column = 0, i = across ? row * count : row; column < count && i < cells.length; i += step) {
      if (usesTabs) pad(end, start);
      else stdout.put(" ".repeat(start - end));
      stdout.put(cells[i]);
      end = start + cellWidths[i];
      start += widths[column++];
    }
    stdout.put("\n");
  }
}
