/** Tab stops, as expand and unexpand take them. Columns count from 0. */
import { diex } from "../../libc/stdio/err";
import { Options } from "../../libc/stdlib/getopt";
import { integerArgument } from "../../libc/stdlib/number";
import { NEWLINE } from "../../libc/string/bytes";

export const TAB = 0x09;
const BACKSPACE = 0x08;
export const TAB_WIDTH = 8;
export const NO_STOP: i64 = -1;

export class TabStops {
  private readonly stops: i32[] = [];
  /** After those, a stop every `interval` columns from `origin`; none if it is 0. */
  private interval: i32 = 0;
  private origin: i32 = 0;

  /** From every -t: one width, or a list of columns that may end with /WIDTH or +WIDTH. */
  constructor(options: Options) {
    const items = options.values("t").join(",").replaceAll(" ", ",").split(",");
    let last = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (item == "") continue;
      const repeats = item.startsWith("/") || item.startsWith("+");
      const value = i32(integerArgument(item.substring(i32(repeats)), "tab size", 1, i32.MAX_VALUE));
      if (this.interval > 0 || (!repeats && value <= last)) diex("tab stops must be ascending");
      if (item.startsWith("+")) this.origin = last;
      if (repeats) this.interval = value;
      else this.stops.push((last = value));
    }
    if (this.interval == 0 && this.stops.length <= 1) this.interval = last > 0 ? last : TAB_WIDTH;
  }

  /** The first stop after `column`, or NO_STOP. */
  after(column: i64): i64 {
    for (let i = 0; i < this.stops.length; i++) if (this.stops[i] > column) return this.stops[i];
    return this.interval == 0 ? NO_STOP : column + this.interval - ((column - this.origin) % this.interval);
  }
}

/** The column after a byte that is not a tab. */
export function columnAfter(column: i64, byte: i32): i64 {
  return byte == NEWLINE ? 0 : byte == BACKSPACE ? max(column - 1, 0) : column + 1;
}
