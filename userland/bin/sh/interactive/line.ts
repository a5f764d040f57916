/** The line being edited, and its place in the history. */
import { isBlank } from "../../../lib/libc/string/ctype";
import { Char, isNameByte } from "../characters";
import { startsCell } from "./display";
import { entries } from "./history";

/** What was last cut, for any later line to paste. */
export let killed = "";

export class EditedLine {
  text: string = "";
  cursor: i32 = 0;
  /** Which history entry is shown. One past the last is the new line. */
  entry: i32 = entries.length;
  /** The new line, while an old one is shown. */
  private draft: string = "";

  /** Puts `text` in place of what lies between the cursor and `other`, and the cursor after it. */
  replace(other: i32, text: string): void {
    const start = min(this.cursor, other);
    this.text = this.text.substring(0, start) + text + this.text.substring(max(this.cursor, other));
    this.cursor = start + text.length;
  }

  insert(text: string): void {
    this.replace(this.cursor, text);
  }

  kill(other: i32): void {
    if (other != this.cursor) killed = this.text.substring(min(this.cursor, other), max(this.cursor, other));
    this.replace(other, "");
  }

  /** Swaps the characters on either side of the cursor, or else the last two. */
  transpose(): void {
    if (this.cursor == this.text.length) this.cursor = this.left;
    const start = this.left;
    const swapped = this.text.substring(this.cursor, this.right) + this.text.substring(start, this.cursor);
    this.cursor = this.right;
    this.replace(start, swapped);
  }

  recall(entry: i32): void {
    if (entry < 0 || entry > entries.length) return;
    if (this.entry == entries.length) this.draft = this.text;
    this.entry = entry;
    this.text = entry == entries.length ? this.draft : entries[entry];
    this.cursor = this.text.length;
  }

  // The places that the cursor can move to.

  get left(): i32 {
    let index = max(0, this.cursor - 1);
    while (index > 0 && !startsCell(this.text, index)) index--;
    return index;
  }

  get right(): i32 {
    let index = min(this.text.length, this.cursor + 1);
    while (!startsCell(this.text, index)) index++;
    return index;
  }

  get wordLeft(): i32 {
    let index = this.cursor;
    while (index > 0 && !this.isInWord(index - 1)) index--;
    while (this.isInWord(index - 1)) index--;
    return index;
  }

  get wordEnd(): i32 {
    let index = this.nextWordFrom(this.cursor);
    while (this.isInWord(index)) index++;
    return index;
  }

  get nextWord(): i32 {
    return this.nextWordFrom(this.isInWord(this.cursor) ? this.wordEnd : this.cursor);
  }

  /** Like wordLeft, but only blanks separate. */
  get fieldLeft(): i32 {
    let index = this.cursor;
    while (isBlank(this.text.charCodeAt(index - 1))) index--;
    while (index > 0 && !isBlank(this.text.charCodeAt(index - 1))) index--;
    return index;
  }

  private nextWordFrom(index: i32): i32 {
    while (index < this.text.length && !this.isInWord(index)) index++;
    return index;
  }

  private isInWord(index: i32): bool {
    const byte = this.text.charCodeAt(index);
    return isNameByte(byte) || byte >= Char.FirstNonAscii;
  }
}
