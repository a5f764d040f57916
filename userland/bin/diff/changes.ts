/** From two texts to the list of changes between them. Of the scripts that would do, it seeks a readable one. */
import { Search } from "./myers";
import { Settings } from "./settings";
import { LineNumbering, Text } from "./text";

/** Old lines from `oldStart` up to `oldEnd` become new ones. Lines count from 0. */
export class Change {
  constructor(
    readonly oldStart: i32,
    readonly oldEnd: i32,
    readonly newStart: i32,
    readonly newEnd: i32,
  ) {}

  get deletes(): bool {
    return this.oldEnd > this.oldStart;
  }

  get inserts(): bool {
    return this.newEnd > this.newStart;
  }
}

export function findChanges(oldText: Text, newText: Text, settings: Settings): Change[] {
  // Identical lines at either end need no search, but changes may slide into their context.
  const shorter = min(oldText.count, newText.count);
  let head = 0;
  while (head < shorter && oldText.sameLine(head, newText, head)) head++;
  head = max(0, head - settings.context);
  let tail = 0;
  while (
    head + tail < shorter &&
    oldText.sameLine(oldText.count - 1 - tail, newText, newText.count - 1 - tail)
  )
    tail++;
  tail = max(0, tail - settings.context);

  const numbering = new LineNumbering(oldText.count + newText.count - 2 * (head + tail));
  const oldKeys = oldText.canonical(settings);
  const newKeys = newText.canonical(settings);
  const old = new Sequence(numbering.numbers(oldKeys, head, oldText.count - tail));
  const fresh = new Sequence(numbering.numbers(newKeys, head, newText.count - tail));
  const mustBeMinimal = settings.options.has("d");
  if (!mustBeMinimal) {
    old.setAsideHopeless(fresh, numbering.size);
    fresh.setAsideHopeless(old, numbering.size);
  }
  const search = new Search(old.unchanged(), fresh.unchanged(), mustBeMinimal);
  search.run();
  old.markChanged(search.deleted);
  fresh.markChanged(search.inserted);
  old.slideRuns(fresh);
  fresh.slideRuns(old);
  return listChanges(old, fresh, head);
}

function listChanges(old: Sequence, fresh: Sequence, head: i32): Change[] {
  const changes = new Array<Change>();
  for (let x = 0, y = 0; x < old.length || y < fresh.length; x++, y++) {
    const oldEnd = old.endOfRun(x);
    const newEnd = fresh.endOfRun(y);
    if (oldEnd > x || newEnd > y) changes.push(new Change(head + x, head + oldEnd, head + y, head + newEnd));
    x = oldEnd;
    y = newEnd;
  }
  return changes;
}

/** A line with more matches than this is commonplace. The bound doubles as a file grows fourfold from 64 lines. */
const COMMONPLACE_MATCHES = 5;
/** A stretch of unmatched lines is well under way after so many in a row, or after so many lines in all. */
const UNMATCHED_IN_A_ROW = 3;
const MARGIN = 8;

function log4(value: i32): i32 {
  return (31 - clz(value | 1)) >> 1;
}

/** One file's lines, as numbers, and which of them have changed. */
class Sequence {
  private readonly changed: StaticArray<bool>;

  constructor(readonly lines: StaticArray<i32>) {
    this.changed = new StaticArray<bool>(lines.length);
  }

  get length(): i32 {
    return this.lines.length;
  }

  isChanged(index: i32): bool {
    return u32(index) < u32(this.length) && this.changed[index];
  }

  /** The first unchanged line from `index` on. */
  endOfRun(index: i32): i32 {
    while (this.isChanged(index)) index++;
    return index;
  }

  startOfRun(index: i32): i32 {
    while (this.isChanged(index - 1)) index--;
    return index;
  }

  unchanged(): i32[] {
    const lines = new Array<i32>();
    for (let i = 0; i < this.length; i++) if (!this.changed[i]) lines.push(this.lines[i]);
    return lines;
  }

  /** `verdicts` has an element for each that `unchanged` gave. */
  markChanged(verdicts: StaticArray<bool>): void {
    for (let i = 0, next = 0; i < this.length; i++) if (!this.changed[i]) this.changed[i] = verdicts[next++];
  }

  /**
   * Marks the lines that `other` lacks, which spares the search. So too a commonplace line, such as
   * an empty one, that is deep among those: a match for it would be chance, and would split one change.
   */
  setAsideHopeless(other: Sequence, numberLimit: i32): void {
    const matches = new StaticArray<i32>(numberLimit);
    for (let i = 0; i < other.length; i++) matches[other.lines[i]]++;
    for (let i = 0; i < this.length; i++) this.changed[i] = matches[this.lines[i]] == 0;
    const many = COMMONPLACE_MATCHES << log4(this.length / 64);
    for (let start = 0; start < this.length; start++) {
      if (!this.changed[start]) continue;
      let end = start;
      let unmatched = 0;
      for (let i = start; i < this.length && (this.changed[i] || matches[this.lines[i]] > many); i++) {
        if (this.changed[i]) end = i + 1;
        unmatched += i32(this.changed[i]);
      }
      if (4 * unmatched >= 3 * (end - start)) this.fillShortGaps(start, end);
      start = end;
    }
  }

  private fillShortGaps(start: i32, end: i32): void {
    const longest = 1 << log4((end - start) / 4);
    const last = end - 1 - this.margin(end - 1, -1, end - start);
    for (let i = start + this.margin(start, 1, end - start); i < last; i++) {
      const gap = i;
      while (!this.changed[i]) i++;
      if (i - gap <= longest) this.changed.fill(true, gap, i);
    }
  }

  /** How far from its `edge` a stretch is well under way. */
  private margin(edge: i32, direction: i32, length: i32): i32 {
    let distance = 0;
    for (let inARow = 0; distance < length; distance++) {
      inARow = this.changed[edge + direction * distance] ? inARow + 1 : 0;
      if (inARow >= (distance < MARGIN ? UNMATCHED_IN_A_ROW : 1)) break;
    }
    return distance;
  }

  /**
   * A run of changes can slide past a line that equals its own far end. Each is slid so as to join
   * its neighbours, and then comes to rest opposite a run in `other` if it can, or else as late as it can.
   */
  slideRuns(other: Sequence): void {
    // The unchanged line at `end` is paired with the one at `partner`.
    for (
      let end = 0, partner = other.endOfRun(0);
      end < this.length;
      end++, partner = other.endOfRun(partner + 1)
    ) {
      if (!this.changed[end]) continue;
      let start = end;
      let rest: i32;
      let length: i32;
      end = this.endOfRun(end);
      do {
        length = end - start;
        while (start > 0 && this.lines[start - 1] == this.lines[end - 1]) {
          this.move(--end, start - 1);
          start = this.startOfRun(start);
          partner = other.startOfRun(partner) - 1;
        }
        rest = other.isChanged(partner - 1) ? end : i32.MAX_VALUE;
        while (end < this.length && this.lines[start] == this.lines[end]) {
          this.move(start++, end);
          end = this.endOfRun(end);
          partner = other.endOfRun(partner + 1);
          if (other.isChanged(partner - 1)) rest = end;
        }
      } while (length != end - start);
      for (; end > rest; partner = other.startOfRun(partner) - 1) this.move(--end, --start);
    }
  }

  private move(from: i32, to: i32): void {
    this.changed[from] = false;
    this.changed[to] = true;
  }
}
