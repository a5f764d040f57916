/** Brace expansion: a{b,c} and {1..9}. It works on a word's parts, before any of them is expanded. */
import { BAD_NUMBER, parseInteger } from "../../../lib/libc/stdlib/number";
import { isAlpha } from "../../../lib/libc/string/ctype";
import { yieldPoint } from "../../../lib/libc/sys/sched";
import { Char, isOneOf } from "../characters";
import { MAX_BRACE_WORDS, MAX_NESTING } from "../limits";
import { raiseError, shell } from "../state";
import { bare, Part, withTildes } from "../syntax/word";
import { Fields } from "./fields";
import { addParts } from "./word";

/** For the parser: `parts` with each bare brace and comma on its own. Null if nothing could be expanded. */
export function splitAtBraces(parts: Part[]): Part[] | null {
  let hasBrace = false;
  for (let i = 0; i < parts.length; i++) if (parts[i].isBare && parts[i].text.includes("{")) hasBrace = true;
  if (!hasBrace) return null;

  const split = new Array<Part>();
  for (let i = 0; i < parts.length; i++) {
    const text = parts[i].text;
    let start = 0;
    for (let j = 0; parts[i].isBare && j < text.length; j++) {
      if (!isOneOf(text.charCodeAt(j), "{,}")) continue;
      if (j > start) split.push(bare(text.substring(start, j)));
      split.push(bare(text.charAt(j)));
      start = j + 1;
    }
    if (start == 0) split.push(parts[i]);
    else if (start < text.length) split.push(bare(text.substring(start)));
  }
  return split;
}

export function expandBraces(parts: Part[], fields: Fields): void {
  new BraceExpansion(fields).expand(parts, 0);
}

class BraceExpansion {
  private words: i32 = 0;
  private nesting: i32 = 0;

  constructor(private readonly fields: Fields) {}

  /** Expands the first group at or after `from`, and the rest by recursion. */
  expand(parts: Part[], from: i32): void {
    for (let open = from; open < parts.length; open++) {
      yieldPoint();
      if (markAt(parts, open) != Char.OpenBrace) continue;
      const marks = groupMarks(parts, open);
      if (marks.length == 0) continue;
      const close = marks[marks.length - 1];
      if (marks.length > 2) {
        for (let i = 1; i < marks.length; i++)
          this.substitute(parts, open, close, parts.slice(marks[i - 1] + 1, marks[i]));
        return;
      }
      if (close == open + 2 && parts[open + 1].isBare && this.expandSequence(parts, open)) return;
    }
    this.checkRoomFor(1);
    this.words++;
    addParts(markAt(parts, 0) == Char.Tilde ? withTildes(parts, false).parts : parts, this.fields, false);
    this.fields.finish();
  }

  private checkRoomFor(words: u64): void {
    if (words > u64(MAX_BRACE_WORDS - this.words))
      raiseError(`braces expand to more than ${MAX_BRACE_WORDS} words`);
  }

  private substitute(parts: Part[], open: i32, close: i32, choice: Part[]): void {
    if (++this.nesting > MAX_NESTING) raiseError(`braces nested more than ${MAX_NESTING} deep`);
    shell.depth++;
    if (!shell.unwinding)
      this.expand(
        parts
          .slice(0, open)
          .concat(choice)
          .concat(parts.slice(close + 1)),
        open,
      );
    shell.depth--;
    this.nesting--;
  }

  /** Returns false if the group is not of the form {first..last} or {first..last..step}. */
  private expandSequence(parts: Part[], open: i32): bool {
    const terms = parts[open + 1].text.split("..");
    if (terms.length != 2 && terms.length != 3) return false;
    const isLetters = isLetter(terms[0]) && isLetter(terms[1]);
    const first: i64 = isLetters ? terms[0].charCodeAt(0) : parseInteger(terms[0]);
    const last: i64 = isLetters ? terms[1].charCodeAt(0) : parseInteger(terms[1]);
    const step: i64 = terms.length == 3 ? parseInteger(terms[2]) : 1;
    if (first == BAD_NUMBER || last == BAD_NUMBER || step == BAD_NUMBER) return false;

    const width = isPadded(terms[0]) || isPadded(terms[1]) ? max(terms[0].length, terms[1].length) : 0;
    const stride = max(abs(step), 1);
    const steps = u64(max(first, last) - min(first, last)) / u64(stride);
    this.checkRoomFor(steps);
    for (let i: u64 = 0; i <= steps && !shell.unwinding; i++) {
      const value = first + i64(i) * (first < last ? stride : -stride);
      this.substitute(parts, open, open + 2, [
        bare(isLetters ? String.fromCharCode(i32(value)) : padded(value, width)),
      ]);
    }
    return true;
  }
}

function markAt(parts: Part[], index: i32): i32 {
  return index < parts.length && parts[index].isBare ? parts[index].text.charCodeAt(0) : Char.End;
}

/** The indexes of a group's opening brace, its own commas, and its closing brace. Empty if it is never closed. */
function groupMarks(parts: Part[], open: i32): i32[] {
  const marks = [open];
  for (let i = open + 1, depth = 0; i < parts.length; i++) {
    const mark = markAt(parts, i);
    if (depth == 0 && (mark == Char.Comma || mark == Char.CloseBrace)) marks.push(i);
    if (mark == Char.OpenBrace) depth++;
    if (mark == Char.CloseBrace && depth-- == 0) return marks;
  }
  return [];
}

function isLetter(term: string): bool {
  return term.length == 1 && term.charCodeAt(0) < Char.FirstNonAscii && isAlpha(term.charCodeAt(0));
}

function isPadded(term: string): bool {
  return term.startsWith("-") ? isPadded(term.substring(1)) : term.length > 1 && term.startsWith("0");
}

function padded(value: i64, width: i32): string {
  return value < 0 ? "-" + padded(-value, max(width - 1, 0)) : value.toString().padStart(width, "0");
}
