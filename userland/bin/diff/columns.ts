/** The side-by-side style. */
import { stdout } from "../../lib/libc/stdio/output";
import { characterLength, decode, isPrintable, wcwidth } from "../../lib/libc/string/utf8";
import { TAB_WIDTH } from "../../lib/libutil/text/tabs";
import { Change } from "./changes";
import { Settings } from "./settings";
import { Text } from "./text";

const GUTTER_MIN = 3;

export function printSideBySide(old: Text, fresh: Text, hunks: Change[][], settings: Settings): void {
  const page = new Page(settings.width);
  const showsCommon = !settings.options.has("suppress-common-lines");
  const end = new Change(old.count, old.count, fresh.count, fresh.count);
  for (let i = 0, x = 0, y = 0; i <= hunks.length; i++) {
    const change = i < hunks.length ? hunks[i][0] : end;
    while (showsCommon && x < change.oldStart && y < change.newStart) page.putRow(old, x++, " ", fresh, y++);
    x = change.oldStart;
    y = change.newStart;
    while (x < change.oldEnd && y < change.newEnd) page.putRow(old, x++, "|", fresh, y++);
    while (x < change.oldEnd) page.putRow(old, x++, "<", fresh, y);
    while (y < change.newEnd) page.putRow(old, x, ">", fresh, y++);
  }
}

class Page {
  private readonly halfWidth: i32;
  /** The right half starts at a tab stop, so that tabs in it keep their meaning. */
  private readonly rightStart: i32;
  private column: i32 = 0;

  constructor(width: i32) {
    const stop = ((width + TAB_WIDTH + GUTTER_MIN) / (2 * TAB_WIDTH)) * TAB_WIDTH;
    const halfWidth = max(0, min(stop - GUTTER_MIN, width - stop));
    this.halfWidth = halfWidth;
    this.rightStart = halfWidth > 0 ? stop : width;
  }

  putRow(old: Text, x: i32, mark: string, fresh: Text, y: i32): void {
    const leftEnds = mark != ">" && old.hasNewline(x);
    const rightEnds = mark != "<" && fresh.hasNewline(y);
    this.column = 0;
    if (mark != ">") this.putHalf(old.content(x));
    if (mark != " ") {
      this.moveTo((this.halfWidth + this.rightStart - 1) / 2);
      stdout.put(mark != "|" || leftEnds == rightEnds ? mark : leftEnds ? "/" : "\\");
      this.column++;
    }
    if (mark != "<" && fresh.content(y) != "") {
      this.moveTo(this.rightStart);
      this.putHalf(fresh.content(y));
    }
    if (leftEnds || rightEnds) stdout.put("\n");
  }

  private putHalf(line: string): void {
    const limit = this.column + this.halfWidth;
    for (let i = 0; i < line.length; i += characterLength(line, i)) {
      const point = decode(line, i);
      const isTab = line.charAt(i) == "\t";
      const width = isTab ? TAB_WIDTH - (this.column % TAB_WIDTH) : isPrintable(point) ? wcwidth(point) : 0;
      if (this.column + width + i32(isTab) > limit) return;
      if (line.charAt(i) != "\r") stdout.put(line.substr(i, characterLength(line, i)));
      this.column += width;
    }
  }

  private moveTo(target: i32): void {
    while (this.column < target) {
      const stop = this.column + TAB_WIDTH - (this.column % TAB_WIDTH);
      stdout.put(stop <= target ? "\t" : " ");
      this.column = stop <= target ? stop : this.column + 1;
    }
  }
}
