/** Keeps the screen showing a prompt and a line, over as many rows as they take, redrawing only what changes. */
import { STDERR_FILENO } from "../../../../abi/fcntl";
import { WinsizeField } from "../../../../abi/termios";
import { tell } from "../../../lib/libc/stdio/err";
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { BELL } from "../../../lib/libc/string/escape";
import { characterLength, decode, wcwidth } from "../../../lib/libc/string/utf8";
import { windowSize } from "../../../lib/libc/sys/terminal";
import { Char, isNameStart } from "../characters";
import { isBoundary } from "../expand/strings";

const DEFAULT_COLUMNS = 80;
/** Turns a control character into the letter that follows ^. */
const CONTROL = 0x40;
const TAB_AS_SHOWN = "    ";
const ERASE_BELOW = "\x1b[J";
export const CLEAR_SCREEN = "\x1b[H\x1b[2J";

export function screenColumns(): i32 {
  const columns = windowSize(STDERR_FILENO, WinsizeField.Columns);
  return columns > 0 ? columns : DEFAULT_COLUMNS;
}

/** A place on the screen is counted in cells from the start of the prompt: row * columns + column. */
export class Display {
  /** What is on the screen. */
  private shown: string = "";
  private cursor: i32 = 0;
  private columns: i32 = 0;

  /** `cursor` is an index of `line`. */
  show(prompt: string, line: string, cursor: i32): void {
    const wanted = prompt + visible(line);
    const before = this.shown;
    this.columns = screenColumns();
    let output = "";
    if (wanted != before) {
      const same = commonLength(before, wanted);
      output = this.moveTo(this.placeOf(wanted, same)) + (same < before.length ? ERASE_BELOW : "");
      output += wanted.substring(same);
      this.cursor = this.placeOf(wanted, wanted.length);
      // After a full row, a terminal waits for one more character before it moves down.
      if (
        same < wanted.length &&
        this.cursor % this.columns == 0 &&
        this.cursor > 0 &&
        !wanted.endsWith("\n")
      )
        output += " \r";
      this.shown = wanted;
    }
    tell(
      output + this.moveTo(this.placeOf(wanted, prompt.length + visible(line.substring(0, cursor)).length)),
    );
  }

  /** Leaves what is shown behind, and prints `text` after it. */
  finish(text: string): void {
    const end = this.placeOf(this.shown, this.shown.length);
    const hasWrapped = end > 0 && end % this.columns == 0;
    tell(this.moveTo(end) + (hasWrapped && text.startsWith("\n") ? text.substring(1) : text));
    this.shown = "";
    this.cursor = 0;
  }

  /** Where the cursor is after the first `length` bytes of `text`. */
  private placeOf(text: string, length: i32): i32 {
    const columns = this.columns;
    let place = 0;
    let isRowFull = false;
    for (let i = 0; i < length; i += characterLength(text, i)) {
      const point = decode(text, i);
      if (point == Char.Escape) {
        i = sequenceEnd(text, i);
      } else if (point == Char.Newline) {
        if (!isRowFull) place += columns - (place % columns);
        isRowFull = false;
      } else if (wcwidth(point) > 0) {
        // A wide character does not start in the last column.
        place += wcwidth(point) + i32((place % columns) + wcwidth(point) > columns);
        isRowFull = place % columns == 0;
      }
    }
    return place;
  }

  private moveTo(place: i32): string {
    const rows = place / this.columns - this.cursor / this.columns;
    const columns = (place % this.columns) - (this.cursor % this.columns);
    this.cursor = place;
    return motion(rows, "A", "B") + motion(columns, "D", "C");
  }
}

function motion(distance: i32, backward: string, forward: string): string {
  return distance == 0 ? "" : `\x1b[${abs(distance)}${distance < 0 ? backward : forward}`;
}

/** The index of the last byte of a color or a window title that starts at `start`. */
function sequenceEnd(text: string, start: i32): i32 {
  const isTitle = text.charCodeAt(start + 1) == Char.CloseBracket;
  let end = start + 2;
  while (end < text.length && (isTitle ? text.charCodeAt(end) != BELL : !isNameStart(text.charCodeAt(end))))
    end++;
  return end;
}

/** How much two texts share at the start, stopping short of a character that gains or loses an accent. */
export function commonLength(left: string, right: string): i32 {
  let same = 0;
  while (same < left.length && left.charCodeAt(same) == right.charCodeAt(same)) same++;
  while (same > 0 && !(startsCell(left, same) && startsCell(right, same))) same--;
  return same;
}

/** Whether the cursor may rest at `index`. */
export function startsCell(text: string, index: i32): bool {
  return isBoundary(text, index) && wcwidth(decode(text, index)) > 0;
}

function visible(line: string): string {
  const text = new ByteBuffer(line.length);
  for (let i = 0; i < line.length; i++) {
    const byte = line.charCodeAt(i);
    if (byte == Char.Tab) text.put(TAB_AS_SHOWN);
    else if ((byte < Char.Space && byte != Char.Newline) || byte == Char.Delete)
      text.put("^").push(byte ^ CONTROL);
    else text.push(byte);
  }
  return text.toString();
}
