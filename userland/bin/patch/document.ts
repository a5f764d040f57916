/** A file being patched: where a hunk fits in it, and what it has become so far. */
import { ByteBuffer, NEWLINE } from "../../lib/libc/string/bytes";
import { isBlank } from "../../lib/libc/string/ctype";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Hunk, splitLines } from "./hunk";

export const NOWHERE = -1;

export class Document {
  /** How far from its stated place the last hunk was found. The next is sought that far off first. */
  offset: i32 = 0;
  /** The lines gained so far. */
  growth: i32 = 0;
  private readonly lines: string[];
  private readonly result: ByteBuffer = new ByteBuffer();
  /** The lines before this one have gone into `result`. */
  private done: i32 = 0;

  constructor(
    text: string,
    private readonly ignoresBlanks: bool,
  ) {
    this.lines = splitLines(text);
  }

  get isEmpty(): bool {
    return this.lines.length == 0;
  }

  /**
   * The index of the line where `hunk` fits, nearest to where it should, or NOWHERE. `fuzz` lines of
   * context at each end need not match. A hunk with less context at one end belongs at that end of the file.
   */
  locate(hunk: Hunk, fuzz: i32): i32 {
    const old = hunk.old;
    const expected = max(0, old.start - 1 + this.offset);
    if (old.length == 0) return max(this.done, min(expected, this.lines.length));
    const before = hunk.context(false);
    const after = hunk.context(true);
    const headFuzz = fuzz + before - max(before, after);
    const tailFuzz = fuzz + after - max(before, after);
    let first = max(0, this.done - before);
    let last = this.lines.length - old.length + max(tailFuzz, 0);
    if (tailFuzz < 0) first = max(first, last);
    if (headFuzz < 0 && old.start <= 1) last = min(last, 0);

    const origin = max(first, min(expected, last));
    for (let distance = 0; first <= last && distance <= max(origin - first, last - origin); distance++) {
      if (origin + distance <= last && this.fits(hunk, origin + distance, headFuzz, tailFuzz))
        return origin + distance;
      if (origin - distance >= first && this.fits(hunk, origin - distance, headFuzz, tailFuzz))
        return origin - distance;
      yieldPoint();
    }
    return NOWHERE;
  }

  /** Context is taken from the file, since it may differ from the hunk's. */
  apply(hunk: Hunk, place: i32): void {
    for (let x = 0, y = 0; x <= hunk.old.length; x++, y++) {
      if (hunk.old.changesAt(x) || hunk.fresh.changesAt(y)) this.copyUpTo(place + x);
      while (hunk.old.changesAt(x)) this.done = place + ++x;
      while (hunk.fresh.changesAt(y)) this.put(hunk.fresh.lines[y++]);
    }
    this.offset = place + 1 - hunk.old.start;
    this.growth += hunk.fresh.length - hunk.old.length;
  }

  finish(): ByteBuffer {
    this.copyUpTo(this.lines.length);
    return this.result;
  }

  endsLinesUnlike(hunk: Hunk): bool {
    if (this.isEmpty || hunk.old.length == 0) return false;
    return this.lines[0].endsWith("\r\n") != hunk.old.lines[0].endsWith("\r\n");
  }

  private fits(hunk: Hunk, place: i32, headFuzz: i32, tailFuzz: i32): bool {
    for (let i = max(headFuzz, 0); i < hunk.old.length - max(tailFuzz, 0); i++) {
      const line = this.lines[place + i];
      const wanted = hunk.old.lines[i];
      if (line != wanted && !(this.ignoresBlanks && squeezed(line) == squeezed(wanted))) return false;
    }
    return true;
  }

  private copyUpTo(end: i32): void {
    while (this.done < min(end, this.lines.length)) this.put(this.lines[this.done++]);
  }

  /** A line that lacked a newline gains one if another follows it. */
  private put(line: string): void {
    const result = this.result;
    if (result.length > 0 && load<u8>(result.address + result.length - 1) != NEWLINE) result.push(NEWLINE);
    result.put(line);
  }
}

/** With one space for each run of blanks, and none at the end. */
function squeezed(line: string): string {
  const result = new ByteBuffer(line.length);
  for (let i = 0; i < line.length && line.charCodeAt(i) != NEWLINE; i++) {
    if (isBlank(line.charCodeAt(i))) continue;
    if (isBlank(line.charCodeAt(i - 1))) result.put(" ");
    result.push(line.charCodeAt(i));
  }
  return result.toString();
}
