/** The s command, which sed and ed share. */
import { ByteBuffer, code, isDigit, storeString } from "../libc/string/bytes";
import { toLower, toUpper } from "../libc/string/ctype";
import { encode } from "../libc/string/utf8";
import { yieldPoint } from "../libc/sys/sched";
import { ASCII_END, characterAt, widthOf } from "./characters";
import { escapedByte, escapeEnd, NO_ESCAPE } from "./escapes";
import { characterWidth, NOWHERE, Regex } from "./regex";

/** Where the text from `at` on ends: at the first `delimiter` or newline that is not quoted, or at its own end. */
export function delimitedEnd(text: string, at: i32, delimiter: string, isPattern: bool): i32 {
  for (; at < text.length && text.charAt(at) != delimiter && text.charAt(at) != "\n"; at++) {
    if (text.charAt(at) == "\\") at++;
    else if (isPattern && text.charAt(at) == "[") at = bracketEnd(text, at);
  }
  return min(at, text.length);
}

/** The index of the ] that closes the [ at `open`, or else of the line's last byte. */
function bracketEnd(text: string, open: i32): i32 {
  let at = open + (text.charAt(open + 1) == "^" ? 2 : 1);
  if (text.charAt(at) == "]") at++;
  for (; at < text.length && text.charAt(at) != "\n"; at++) {
    if (text.charAt(at) == "]") return at;
    const isNamed = text.charAt(at) == "[" && ":.=".includes(text.charAt(at + 1));
    if (isNamed) at = max(at, text.indexOf(text.charAt(at + 1) + "]", at + 2) + 1);
  }
  return at - 1;
}

/** Removes the backslashes that only kept `delimiter` from ending a pattern. */
export function withoutQuoting(pattern: string, delimiter: string): string {
  const plain = new ByteBuffer(pattern.length);
  for (let i = 0; i < pattern.length; i++) {
    if (pattern.charAt(i) == "\\" && pattern.charAt(++i) != delimiter) plain.put("\\");
    plain.put(pattern.charAt(i));
  }
  return plain.toString();
}

/** A replacement is a list of pieces. One that is not negative is a byte; the rest are these. */
enum Piece {
  // In the order of CASE_LETTERS.
  KeepCase = -1,
  Upper = -2,
  Lower = -3,
  UpperNext = -4,
  LowerNext = -5,
  /** Group n is this, less n. */
  WholeMatch = -6,
}

const CASE_LETTERS = "EULul";

export class Substitution {
  /** Which match is the first to be replaced, and whether all later ones are too. */
  occurrence: i32 = 1;
  isGlobal: bool = false;
  highestGroup: i32 = 0;

  private readonly pieces: i32[] = [];
  private changesCase: bool = false;
  private casing: Piece = Piece.KeepCase;
  private nextCasing: Piece = Piece.KeepCase;

  /** `replacement` is as it was written. Only sed's has escapes for bytes and for changing case. */
  constructor(replacement: string, delimiter: string, isSed: bool) {
    for (let at = 0; at < replacement.length;) {
      const byte = replacement.charCodeAt(at);
      if (byte == code("\\") && at + 1 < replacement.length) {
        at = this.addEscape(replacement, at, delimiter, isSed);
      } else {
        this.pieces.push(byte == code("&") ? Piece.WholeMatch : byte);
        at++;
      }
    }
  }

  /** Returns whether anything was replaced. If so, `out` holds the whole of the changed text. */
  apply(regex: Regex, text: usize, length: i32, out: ByteBuffer): bool {
    let copied = 0;
    let count = 0;
    let previousEnd = NOWHERE;
    out.length = 0;
    for (
      let from = 0;
      this.highestGroup > 0 ? regex.match(text, length, from) : regex.find(text, length, from);
    ) {
      // An empty match does not count where another match has just ended.
      if (regex.end != previousEnd && ++count >= this.occurrence) {
        out.append(text + copied, regex.start - copied);
        this.expand(regex, text, out);
        copied = regex.end;
        if (!this.isGlobal) break;
      }
      from = previousEnd = regex.end;
      if (regex.start == from) from += characterWidth(text, length, from);
      yieldPoint();
    }
    if (count < this.occurrence) return false;
    out.append(text + copied, length - copied);
    return true;
  }

  /** Returns the index after the escape. */
  private addEscape(replacement: string, at: i32, delimiter: string, isSed: bool): i32 {
    const letter = replacement.charAt(at + 1);
    const isSpecial = letter != delimiter;
    const byte = isSed && isSpecial ? escapedByte(replacement, at, false) : NO_ESCAPE;
    if (byte != NO_ESCAPE) {
      this.pieces.push(byte);
      return escapeEnd;
    }
    if (isSpecial && isDigit(code(letter))) {
      const group = code(letter) - code("0");
      this.highestGroup = max(this.highestGroup, group);
      this.pieces.push(Piece.WholeMatch - group);
    } else if (isSpecial && isSed && CASE_LETTERS.includes(letter)) {
      this.changesCase = true;
      this.pieces.push(Piece.KeepCase - CASE_LETTERS.indexOf(letter));
    } else {
      this.pieces.push(code(letter));
    }
    return at + 2;
  }

  private expand(regex: Regex, text: usize, out: ByteBuffer): void {
    const pieces = this.pieces;
    // What has been added since `uncased` has yet to have its case changed.
    let uncased = out.length;
    this.casing = this.nextCasing = Piece.KeepCase;
    for (let i = 0, count = pieces.length; i < count; i++) {
      const piece = unchecked(pieces[i]);
      if (piece >= 0) {
        out.push(piece);
      } else if (piece <= Piece.WholeMatch) {
        const start = regex.groupStart(Piece.WholeMatch - piece);
        if (start != NOWHERE) out.append(text + start, regex.groupEnd(Piece.WholeMatch - piece) - start);
      } else {
        this.changeCase(out, uncased);
        uncased = out.length;
        if (piece >= Piece.Lower) this.casing = piece;
        else this.nextCasing = piece == Piece.UpperNext ? Piece.Upper : Piece.Lower;
      }
    }
    if (this.changesCase) this.changeCase(out, uncased);
  }

  /** Both cases of a letter take the same number of bytes, so this works in place. */
  private changeCase(out: ByteBuffer, at: i32): void {
    const length = out.length;
    while (at < length) {
      const point = characterAt(out.address, length, at);
      const casing = this.nextCasing != Piece.KeepCase ? this.nextCasing : this.casing;
      const changed = casing == Piece.Upper ? toUpper(point) : casing == Piece.Lower ? toLower(point) : point;
      if (changed < ASCII_END) store<u8>(out.address + at, changed);
      else if (changed != point) storeString(out.address + at, encode(changed));
      this.nextCasing = Piece.KeepCase;
      at += widthOf(point);
    }
  }
}
