/**
 * The lines being edited, numbered from 1. They are kept on two stacks that meet where the last change
 * was made, so a series of changes that moves through the text costs no more than the text's length.
 */

export class Line {
  /** Whether a global command has yet to visit it. */
  isPending: bool = false;

  constructor(readonly text: string) {}
}

/** After line `after`, `removed` gave way to `added` other lines. */
class Change {
  constructor(
    readonly after: i32,
    readonly removed: Line[],
    readonly added: i32,
  ) {}
}

export class Buffer {
  current: i32 = 0;
  isModified: bool = false;

  private readonly above: Line[] = [];
  /** The last line is at the bottom. */
  private readonly below: Line[] = [];
  /** No line before this one is pending. */
  private firstPending: i32 = 1;

  // What `undo` goes back to.
  private changes: Change[] = [];
  private oldCurrent: i32 = 0;
  private wasModified: bool = false;

  get last(): i32 {
    return this.above.length + this.below.length;
  }

  line(address: i32): Line {
    return address <= this.above.length ? this.above[address - 1] : this.below[this.last - address];
  }

  /** Copies of the lines from `first` to `last`. */
  copy(first: i32, last: i32): Line[] {
    const lines = new Array<Line>();
    for (let address = first; address <= last; address++) lines.push(new Line(this.line(address).text));
    return lines;
  }

  /** 0 if it is no longer here. */
  addressOf(line: Line | null): i32 {
    let address = this.last;
    while (address > 0 && this.line(address) != line) address--;
    return address;
  }

  /** Every change is one of these. The last line added becomes current. Returns the lines removed. */
  replace(after: i32, count: i32, lines: Line[]): Line[] {
    const above = this.above;
    const below = this.below;
    while (above.length > after) below.push(above.pop());
    while (above.length < after) above.push(below.pop());
    const removed = new Array<Line>();
    for (let i = 0; i < count; i++) removed.push(below.pop());
    for (let i = 0; i < lines.length; i++) {
      lines[i].isPending = false;
      above.push(lines[i]);
    }

    this.current = after + lines.length;
    if (count == 0 && lines.length == 0) return removed;
    this.changes.push(new Change(after, removed, lines.length));
    this.isModified = true;
    if (after < this.firstPending)
      this.firstPending = max(this.firstPending - count, after + 1) + lines.length;
    return removed;
  }

  /** From here on, changes are undone together. */
  checkpoint(): void {
    this.changes = [];
    this.oldCurrent = this.current;
    this.wasModified = this.isModified;
  }

  /** Undoing is itself a change that can be undone. Returns false if there is nothing to undo. */
  undo(): bool {
    const changes = this.changes;
    const current = this.oldCurrent;
    const isModified = this.wasModified;
    if (changes.length == 0) return false;
    this.checkpoint();
    for (let i = changes.length - 1; i >= 0; i--)
      this.replace(changes[i].after, changes[i].added, changes[i].removed);
    this.current = current;
    this.isModified = isModified;
    return true;
  }

  setPending(address: i32, isPending: bool): void {
    this.line(address).isPending = isPending;
    this.firstPending = 1;
  }

  /** The first pending line, which is then so no longer; or 0. */
  takePending(): i32 {
    while (this.firstPending <= this.last && !this.line(this.firstPending).isPending) this.firstPending++;
    if (this.firstPending > this.last) return 0;
    this.line(this.firstPending).isPending = false;
    return this.firstPending;
  }
}
