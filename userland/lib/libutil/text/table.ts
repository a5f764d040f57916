/** Text in aligned columns. */
import { stdout } from "../../libc/stdio/output";
import { displayWidth } from "../../libc/string/utf8";

/** `widths` has the least width of each column: negative for one that is aligned on the left. */
export function printTable(rows: string[][], widths: i32[]): void {
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < widths.length; column++) {
      const width = max(abs(widths[column]), displayWidth(rows[i][column]));
      widths[column] = widths[column] < 0 ? -width : width;
    }
  }
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < widths.length; column++) {
      const cell = rows[i][column];
      const padding = " ".repeat(abs(widths[column]) - displayWidth(cell));
      const isLast = column == widths.length - 1;
      stdout.put(widths[column] > 0 ? padding + cell : isLast ? cell : cell + padding);
      stdout.put(isLast ? "\n" : " ");
    }
  }
}
