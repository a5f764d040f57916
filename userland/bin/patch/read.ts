/** Finding the patches in a text, which may have anything else between them. */
import { FileType, S_IFMT_SHIFT } from "../../../abi/stat";
import { diex } from "../../lib/libc/stdio/err";
import { parseInteger } from "../../lib/libc/stdlib/number";
import { code, isDigit } from "../../lib/libc/string/bytes";
import { Dialect, unescaped } from "../../lib/libc/string/escape";
import { trim, trimEnd, trimStart } from "../../lib/libc/string/trim";
import { withoutByteOrderMark } from "../../lib/libutil/text/script";
import { Action, DELETE, Half, Hunk, INSERT, KEEP, Patch, splitLines, Version } from "./hunk";

const GIT_HEADER = "diff --git ";
const CONTEXT_HUNK = "***************";
const NUMBER_MAX = 100_000_000;
const NO_NUMBER = -1;
/** As the count of components to strip: all but the last. */
export const STRIP_ALL = -1;

export class PatchReader {
  private readonly lines: string[];
  private index: i32 = 0;
  /** How far along the current line the numbers of a hunk have been read. */
  private column: i32 = 0;
  private patch: Patch = new Patch();

  constructor(
    text: string,
    private readonly strip: i32,
    private readonly keepsReturns: bool,
  ) {
    this.lines = splitLines(withoutByteOrderMark(text));
  }

  /** Null when there are no more. Exits if one is malformed. */
  next(): Patch | null {
    const patch = new Patch();
    const start = this.index;
    this.patch = patch;
    for (; this.index < this.lines.length && !this.atHunk(); this.index++) {
      if (patch.isGit && this.line.startsWith(GIT_HEADER)) break;
      this.readHeader(trimEnd(this.line));
    }
    patch.preamble = this.lines.slice(start, this.index);
    patch.lineNumber = this.index + 1;
    patch.hasReturns = !this.keepsReturns && this.atHunk() && this.line.endsWith("\r\n");
    while (this.atHunk()) patch.hunks.push(this.readHunk());
    if (patch.hunks.length == 0) return patch.isGit ? patch : null;
    // A date stands for an absent file only if the file has no lines either.
    if (patch.hunks[0].old.length > 0) patch.old.isAbsent = false;
    if (patch.hunks[0].fresh.length > 0) patch.fresh.isAbsent = false;
    return patch;
  }

  private get line(): string {
    const line = this.lineAt(this.index);
    return this.patch.hasReturns && line.endsWith("\r\n") ? line.slice(0, -2) + "\n" : line;
  }

  private lineAt(index: i32): string {
    return index < this.lines.length ? this.lines[index] : "";
  }

  private malformed(): void {
    const isEnd = this.index >= this.lines.length;
    diex(
      isEnd ? "unexpected end of patch" : `malformed patch at line ${this.index + 1}: ${trimEnd(this.line)}`,
    );
  }

  private readHeader(line: string): void {
    const patch = this.patch;
    const rest = line.substring(4);
    if (line.startsWith("*** ")) this.readName(patch.old, rest);
    else if (line.startsWith("+++ ")) this.readName(patch.fresh, rest);
    else if (line.startsWith("--- ")) {
      this.readName(this.lineAt(this.index + 1).startsWith(CONTEXT_HUNK) ? patch.fresh : patch.old, rest);
    } else if (line.startsWith("Index:"))
      patch.indexName = this.stripped(trim(line.substring("Index:".length)));
    else if (line.startsWith(GIT_HEADER)) this.readGitNames(line.substring(GIT_HEADER.length));
    else if (patch.isGit) readGitHeader(patch, line);
  }

  /** A name ends at a tab, or if there is none, at a space. A date may follow. */
  private readName(version: Version, text: string): void {
    text = trimStart(text);
    let end = text.startsWith('"') ? text.lastIndexOf('"') + 1 : text.indexOf("\t");
    if (end < 0 && !this.patch.isGit) end = text.indexOf(" ");
    if (end < 0) end = text.length;
    const name = text.substring(0, end);
    const date = text.substring(end);
    version.date = date;
    version.isAbsent = name == "/dev/null" || isEpoch(date);
    version.name = name == "/dev/null" ? "" : this.stripped(name);
  }

  /** Names with spaces in them are not quoted here, so they are told apart by being of one length. */
  private readGitNames(names: string): void {
    let space = names.startsWith('"') ? names.indexOf('" ') + 1 : names.indexOf(" b/");
    if (space < 0)
      space = names.indexOf(" ") == names.lastIndexOf(" ") ? names.indexOf(" ") : names.length / 2;
    this.patch.isGit = true;
    this.patch.old.name = this.stripped(names.substring(0, space));
    this.patch.fresh.name = this.stripped(names.substring(space + 1));
  }

  /** "" if the name has too few components. */
  private stripped(name: string): string {
    if (name.startsWith('"')) name = unescaped(name.slice(1, -1), Dialect.Tr);
    let count = 0;
    for (; count != this.strip && name.includes("/"); count++) {
      let start = name.indexOf("/");
      while (name.charAt(start) == "/") start++;
      name = name.substring(start);
    }
    return count < this.strip || name.includes("\0") ? "" : name;
  }

  private atHunk(): bool {
    const line = this.line;
    const next = this.lineAt(this.index + 1);
    if (line.startsWith("@@ -") || (line.startsWith(CONTEXT_HUNK) && next.startsWith("*** "))) return true;
    if (!isDigit(line.charCodeAt(0)) || !(next.startsWith("<") || next.startsWith(">"))) return false;
    const command = trimEnd(line);
    for (let i = 0; i < command.length; i++) if (!"0123456789,acd".includes(command.charAt(i))) return false;
    return true;
  }

  private readHunk(): Hunk {
    const hunk = new Hunk();
    this.column = 0;
    if (this.line.startsWith("@")) this.readUnified(hunk);
    else if (this.line.startsWith("*")) this.readContext(hunk);
    else this.readNormal(hunk);
    return hunk;
  }

  /** The number that follows `prefix`; NO_NUMBER if the line does not go on with that. */
  private optionalNumber(prefix: string): i32 {
    const line = this.line;
    if (!line.startsWith(prefix, this.column)) return NO_NUMBER;
    const start = (this.column += prefix.length);
    while (isDigit(line.charCodeAt(this.column))) this.column++;
    const value = parseInteger(line.substring(start, this.column));
    if (value < 0 || value > NUMBER_MAX) this.malformed();
    return i32(value);
  }

  private number(prefix: string): i32 {
    const value = this.optionalNumber(prefix);
    if (value == NO_NUMBER) this.malformed();
    return value;
  }

  /** Reads "first,count", and returns the count. */
  private readSpan(half: Half, prefix: string): i32 {
    half.start = this.number(prefix);
    const count = abs(this.optionalNumber(","));
    if (count == 0) half.start++;
    return count;
  }

  /** Reads "first,last", and returns the count. A lone number may also be the line before no lines. */
  private readRange(half: Half, prefix: string): i32 {
    half.start = this.number(prefix);
    return max(this.optionalNumber(","), half.start) - half.start + 1;
  }

  /** Passes the current line, and returns it without its mark. */
  private take(markLength: i32): string {
    const line = this.line;
    if (!line.endsWith("\n")) diex("patch unexpectedly ends in middle of line");
    const text = line.substring(min(markLength, line.length - 1), line.length - 1);
    const lacksNewline = this.lineAt(++this.index).startsWith("\\");
    if (lacksNewline) this.index++;
    return lacksNewline ? text : text + "\n";
  }

  private readUnified(hunk: Hunk): void {
    const oldCount = this.readSpan(hunk.old, "@@ -");
    const newCount = this.readSpan(hunk.fresh, " +");
    hunk.heading = trimEnd(this.line.substring(this.column + " @@".length));
    this.index++;
    while (hunk.old.length < oldCount || hunk.fresh.length < newCount) {
      // Mailers and editors drop the space that marks an empty line as context.
      const isBare = this.line == "\n" || this.line.startsWith("\t");
      const mark = isBare ? KEEP : this.line.charCodeAt(0);
      if (mark != KEEP && mark != DELETE && mark != INSERT) this.malformed();
      if (
        (mark != INSERT && hunk.old.length == oldCount) ||
        (mark != DELETE && hunk.fresh.length == newCount)
      )
        this.malformed();
      const text = this.take(isBare ? 0 : 1);
      if (mark != INSERT) hunk.old.add(text, mark == KEEP);
      if (mark != DELETE) hunk.fresh.add(text, mark == KEEP);
    }
  }

  private readContext(hunk: Hunk): void {
    hunk.heading = trimEnd(this.line.substring(CONTEXT_HUNK.length));
    this.index++;
    this.readContextHalf(hunk.old, "*** ", " !-");
    this.readContextHalf(hunk.fresh, "--- ", " !+");
    if (hunk.old.length == 0) copyContext(hunk.fresh, hunk.old);
    else if (hunk.fresh.length == 0) copyContext(hunk.old, hunk.fresh);
    if (countKept(hunk.old) != countKept(hunk.fresh))
      diex(`context mangled in the hunk before line ${this.index + 1}`);
  }

  private readContextHalf(half: Half, prefix: string, marks: string): void {
    this.column = 0;
    const count = this.readRange(half, prefix);
    this.index++;
    while (half.length < count) {
      const line = this.line;
      const isMarked = line.length > 1 && marks.includes(line.charAt(0)) && " \t\n".includes(line.charAt(1));
      if (!isMarked && half.length == 0) return;
      if (!isMarked && line != "\n") this.malformed();
      half.add(this.take(2), !isMarked || line.charCodeAt(0) == KEEP);
    }
  }

  private readNormal(hunk: Hunk): void {
    const oldCount = this.readRange(hunk.old, "");
    const command = this.line.charAt(this.column);
    const newCount = this.readRange(hunk.fresh, command);
    this.index++;
    this.readNormalHalf(hunk.old, "<", command == "a" ? 0 : oldCount);
    if (command == "c" && !this.lineAt(this.index++).startsWith("---")) this.malformed();
    this.readNormalHalf(hunk.fresh, ">", command == "d" ? 0 : newCount);
  }

  private readNormalHalf(half: Half, mark: string, count: i32): void {
    if (count == 0) half.start++;
    while (half.length < count) {
      if (this.line.charCodeAt(0) != code(mark)) this.malformed();
      half.add(this.take(2), false);
    }
  }
}

/** diff -N dates an absent file at the start of 1970, in some time zone. */
function isEpoch(date: string): bool {
  return (
    date.includes("1970-01-01") ||
    date.includes("1969-12-31") ||
    date.endsWith(" 1970") ||
    date.endsWith(" 1969")
  );
}

/** A context diff leaves out a half that has nothing but context. */
function copyContext(from: Half, to: Half): void {
  for (let i = 0; i < from.length; i++) if (from.isKept[i]) to.add(from.lines[i], true);
  if (to.length == 0) to.start++;
}

function countKept(half: Half): i32 {
  let count = 0;
  for (let i = 0; i < half.length; i++) count += i32(half.isKept[i]);
  return count;
}

function readGitHeader(patch: Patch, line: string): void {
  const isOld = line.startsWith("old mode ") || line.startsWith("deleted file mode ");
  if (isOld || line.startsWith("new mode ") || line.startsWith("new file mode ")) {
    const version = isOld ? patch.old : patch.fresh;
    version.mode = i32(parseInteger(line.substring(line.lastIndexOf(" ") + 1), 8));
    if (line.includes("file")) (isOld ? patch.fresh : patch.old).isAbsent = true;
    if (version.mode >> S_IFMT_SHIFT != FileType.Regular) patch.action = Action.Unsupported;
  } else if (line.startsWith("rename from ")) patch.action = Action.Rename;
  else if (line.startsWith("copy from ")) patch.action = Action.Copy;
  else if (line == "GIT binary patch") patch.action = Action.Unsupported;
}
