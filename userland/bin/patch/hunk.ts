/** What a patch says, whichever format it came in. */
import { ByteBuffer } from "../../lib/libc/string/bytes";

export const KEEP = 0x20;
export const DELETE = 0x2d;
export const INSERT = 0x2b;

/** Each with its newline, which only the last can lack. */
export function splitLines(text: string): string[] {
  const lines = new Array<string>();
  for (let start = 0; start < text.length;) {
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline + 1;
    lines.push(text.substring(start, end));
    start = end;
  }
  return lines;
}

/** One side of a hunk: the lines as they were, or as they will be. */
export class Half {
  /** The number of its first line, from 1. If it has none, of the line that follows it. */
  start: i32 = 0;
  readonly lines: string[] = [];
  /** Whether each line is context, which the other half has too. */
  readonly isKept: bool[] = [];

  get length(): i32 {
    return this.lines.length;
  }

  add(line: string, isKept: bool): void {
    this.lines.push(line);
    this.isKept.push(isKept);
  }

  /** How many lines of context it starts with, or else ends with. */
  context(atEnd: bool): i32 {
    let count = 0;
    while (count < this.length && this.isKept[atEnd ? this.length - 1 - count : count]) count++;
    return count;
  }

  changesAt(index: i32): bool {
    return index < this.length && !this.isKept[index];
  }
}

export class Hunk {
  old: Half = new Half();
  fresh: Half = new Half();
  /** What followed the line numbers, such as the name of a function. */
  heading: string = "";

  reverse(): void {
    const old = this.old;
    this.old = this.fresh;
    this.fresh = old;
  }

  context(atEnd: bool): i32 {
    return min(this.old.context(atEnd), this.fresh.context(atEnd));
  }

  /** Appends it as a unified diff has it, with its line numbers moved by `shift`. */
  putUnified(out: ByteBuffer, shift: i32): void {
    out.put(`@@ -${span(this.old, shift)} +${span(this.fresh, shift)} @@${this.heading}\n`);
    for (let x = 0, y = 0; x <= this.old.length; x++, y++) {
      while (this.old.changesAt(x)) putLine(out, DELETE, this.old.lines[x++]);
      while (this.fresh.changesAt(y)) putLine(out, INSERT, this.fresh.lines[y++]);
      if (x < this.old.length) putLine(out, KEEP, this.old.lines[x]);
    }
  }
}

function span(half: Half, shift: i32): string {
  const start = half.start + shift;
  return half.length == 1 ? start.toString() : `${half.length == 0 ? start - 1 : start},${half.length}`;
}

function putLine(out: ByteBuffer, mark: i32, line: string): void {
  out.push(mark);
  out.put(line.endsWith("\n") ? line : line + "\n\\ No newline at end of file\n");
}

export const NO_MODE = -1;

/** What the header of a patch says of a file, before or after. */
export class Version {
  /** "" if there is none. */
  name: string = "";
  /** With the tab before it. */
  date: string = "";
  isAbsent: bool = false;
  mode: i32 = NO_MODE;

  get title(): string {
    return (this.name == "" ? "/dev/null" : this.name) + this.date;
  }
}

export enum Action {
  Edit,
  Rename,
  Copy,
  /** A git patch with binary data, or for a symbolic link. */
  Unsupported,
}

/** The patch for one file. */
export class Patch {
  old: Version = new Version();
  fresh: Version = new Version();
  indexName: string = "";
  action: Action = Action.Edit;
  isGit: bool = false;
  /** Whether the patch itself was saved with CRLF. */
  hasReturns: bool = false;
  readonly hunks: Hunk[] = [];
  /** The lines before its first hunk, and the number of the next. */
  preamble: string[] = [];
  lineNumber: i32 = 0;

  get header(): string {
    return `--- ${this.old.title}\n+++ ${this.fresh.title}\n`;
  }

  reverse(): void {
    const old = this.old;
    this.old = this.fresh;
    this.fresh = old;
    for (let i = 0; i < this.hunks.length; i++) this.hunks[i].reverse();
  }
}
