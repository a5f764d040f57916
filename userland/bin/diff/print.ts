/** The output styles. */
import { stdout } from "../../lib/libc/stdio/output";
import { code } from "../../lib/libc/string/bytes";
import { isAlpha } from "../../lib/libc/string/ctype";
import { trim, trimEnd } from "../../lib/libc/string/trim";
import { Change } from "./changes";
import { printSideBySide } from "./columns";
import { Settings, Spacing, Style } from "./settings";
import { Text } from "./text";

/** Parameters of the terminal's "select graphic rendition" sequence. */
const PLAIN = "";
const BOLD = "1";
const RED = "31";
const GREEN = "32";
const CYAN = "36";

const HEADING_MAX = 40;

export class Printer {
  /** For -p: the latest heading, and the first line that has not been searched for one. */
  private heading: string = "";
  private searched: i32 = 0;

  constructor(
    private readonly old: Text,
    private readonly fresh: Text,
    private readonly settings: Settings,
  ) {}

  /** Groups the changes that are close enough to share context. Groups that -B and -I overlook are dropped. */
  hunks(changes: Change[]): Change[][] {
    const context = this.settings.context;
    const hunks = new Array<Change[]>();
    for (let start = 0, end = 1, matters = false; start < changes.length; end++) {
      matters = matters || this.matters(changes[end - 1]);
      if (end < changes.length) {
        const gap = changes[end].oldStart - changes[end - 1].oldEnd;
        if (gap < (this.matters(changes[end]) ? 2 * context + 1 : context)) continue;
      }
      if (matters) hunks.push(changes.slice(start, end));
      start = end;
      matters = false;
    }
    return hunks;
  }

  print(hunks: Change[][], oldTitle: string, newTitle: string): void {
    const style = this.settings.style;
    if (style == Style.SideBySide) return printSideBySide(this.old, this.fresh, hunks, this.settings);
    if (style == Style.Unified || style == Style.Context) {
      this.putLine((style == Style.Unified ? "--- " : "*** ") + oldTitle, BOLD);
      this.putLine((style == Style.Unified ? "+++ " : "--- ") + newTitle, BOLD);
    }
    for (let i = 0; i < hunks.length; i++) {
      if (style == Style.Unified) this.printUnified(hunks[i]);
      else if (style == Style.Context) this.printContext(hunks[i]);
      else if (style == Style.Normal) this.printNormal(hunks[i][0]);
      // From the end, so that no command moves the lines that a later one names.
      else this.printEd(hunks[style == Style.Ed ? hunks.length - 1 - i : i][0]);
    }
  }

  private matters(change: Change): bool {
    return (
      !this.areIgnored(this.old, change.oldStart, change.oldEnd) ||
      !this.areIgnored(this.fresh, change.newStart, change.newEnd)
    );
  }

  private areIgnored(text: Text, start: i32, end: i32): bool {
    const settings = this.settings;
    const regex = settings.ignored;
    for (let line = start; line < end; line++) {
      const content = text.content(line);
      const isBlank = (settings.spacing == Spacing.Exact ? content : trim(content)) == "";
      if (!(isBlank && settings.options.has("B")) && !(regex && regex.testString(content))) return false;
    }
    return true;
  }

  private printNormal(change: Change): void {
    const oldRange = range(change.oldStart, change.oldEnd);
    this.putLine(oldRange + commandFor(change) + range(change.newStart, change.newEnd), CYAN);
    this.putLines("< ", this.old, change.oldStart, change.oldEnd, RED);
    if (change.deletes && change.inserts) stdout.putLine("---");
    this.putLines("> ", this.fresh, change.newStart, change.newEnd, GREEN);
  }

  private printEd(change: Change): void {
    const lines = range(change.oldStart, change.oldEnd);
    const isForward = this.settings.style == Style.ForwardEd;
    stdout.putLine(isForward ? commandFor(change) + lines.replace(",", " ") : lines + commandFor(change));
    for (let line = change.newStart; line < change.newEnd; line++) {
      const content = this.fresh.content(line);
      const isLast = line == change.newEnd - 1;
      // A lone dot would end the text, so it is entered doubled and then mended.
      if (content == "." && !isForward) stdout.put(isLast ? "..\n.\ns/.//\n" : "..\n.\ns/.//\na\n");
      else stdout.putLine(isLast ? content + "\n." : content);
    }
  }

  /** All the lines that a hunk shows. */
  private extent(hunk: Change[]): Change {
    const first = hunk[0];
    const last = hunk[hunk.length - 1];
    const before = min(this.settings.context, min(first.oldStart, first.newStart));
    const after = min(
      this.settings.context,
      min(this.old.count - last.oldEnd, this.fresh.count - last.newEnd),
    );
    return new Change(
      first.oldStart - before,
      last.oldEnd + after,
      first.newStart - before,
      last.newEnd + after,
    );
  }

  private printUnified(hunk: Change[]): void {
    const all = this.extent(hunk);
    const ranges = `@@ -${span(all.oldStart, all.oldEnd)} +${span(all.newStart, all.newEnd)} @@`;
    stdout.putLine(this.painted(ranges, CYAN) + this.headingBefore(all.oldStart));
    let line = all.oldStart;
    for (let i = 0; i < hunk.length; line = hunk[i++].oldEnd) {
      this.putLines(" ", this.old, line, hunk[i].oldStart, PLAIN);
      this.putLines("-", this.old, hunk[i].oldStart, hunk[i].oldEnd, RED);
      this.putLines("+", this.fresh, hunk[i].newStart, hunk[i].newEnd, GREEN);
    }
    this.putLines(" ", this.old, line, all.oldEnd, PLAIN);
  }

  private printContext(hunk: Change[]): void {
    const all = this.extent(hunk);
    stdout.putLine("***************" + this.headingBefore(all.oldStart));
    this.putLine(`*** ${range(all.oldStart, all.oldEnd)} ****`, CYAN);
    this.printContextHalf(hunk, true, all.oldStart, all.oldEnd);
    this.putLine(`--- ${range(all.newStart, all.newEnd)} ----`, CYAN);
    this.printContextHalf(hunk, false, all.newStart, all.newEnd);
  }

  /** A half in which nothing is marked is left out. */
  private printContextHalf(hunk: Change[], isOld: bool, start: i32, end: i32): void {
    const text = isOld ? this.old : this.fresh;
    const color = isOld ? RED : GREEN;
    let line = start;
    for (let i = 0; i < hunk.length; i++) {
      const change = hunk[i];
      if (!(isOld ? change.deletes : change.inserts)) continue;
      const first = isOld ? change.oldStart : change.newStart;
      this.putLines("  ", text, line, first, color);
      line = isOld ? change.oldEnd : change.newEnd;
      this.putLines(change.deletes && change.inserts ? "! " : isOld ? "- " : "+ ", text, first, line, color);
    }
    if (line > start) this.putLines("  ", text, line, end, color);
  }

  /** For -p: the nearest earlier line that looks like the start of a C function. */
  private headingBefore(end: i32): string {
    if (!this.settings.options.has("p")) return "";
    for (; this.searched < end; this.searched++) {
      const first: i32 = load<u8>(this.old.address(this.searched));
      if (!isAlpha(first) && first != code("_") && first != code("$")) continue;
      this.heading = " " + trimEnd(this.old.content(this.searched).substring(0, HEADING_MAX));
    }
    return this.heading;
  }

  private putLines(mark: string, text: Text, start: i32, end: i32, color: string): void {
    for (let line = start; line < end; line++) {
      this.putLine(mark + text.content(line), color);
      if (!text.hasNewline(line)) stdout.putLine("\\ No newline at end of file");
    }
  }

  private putLine(text: string, color: string): void {
    stdout.putLine(this.painted(text, color));
  }

  private painted(text: string, color: string): string {
    return this.settings.hasColor && color != PLAIN ? `\x1b[${color}m${text}\x1b[0m` : text;
  }
}

function commandFor(change: Change): string {
  return !change.deletes ? "a" : change.inserts ? "c" : "d";
}

/** "first,last". In both forms, no lines are named by the line before them. */
function range(start: i32, end: i32): string {
  return end - start > 1 ? `${start + 1},${end}` : end.toString();
}

/** "first,count". */
function span(start: i32, end: i32): string {
  return end - start == 1 ? end.toString() : `${min(start + 1, end)},${end - start}`;
}
