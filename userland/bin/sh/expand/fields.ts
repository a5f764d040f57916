/** Collects the pieces of a word as they are expanded, splitting fields at $IFS and matching them to paths. */
import { hasWildcards } from "../../../lib/libc/fs/fnmatch";
import { glob } from "../../../lib/libc/fs/glob";
import { characterLength } from "../../../lib/libc/string/utf8";
import { Char, escaped, isOneOf } from "../characters";
import { isOn, Option } from "../options";
import { DEFAULT_IFS, IFS } from "../variables";

/** What must be escaped for quoted text to match only itself. */
export const PATTERN_CHARACTERS = "\\*?[]!^-";

/** The length of the separator at `index`, or 0 if the character there is not in `separators`. */
export function separatorAt(text: string, index: i32, separators: string): i32 {
  const byte = text.charCodeAt(index);
  if (!isOneOf(byte, separators)) return 0;
  if (byte < Char.FirstNonAscii) return 1;
  const length = characterLength(text, index);
  return separators.includes(text.substring(index, index + length)) ? length : 0;
}

export function isWhiteSeparator(byte: i32): bool {
  return byte == Char.Space || byte == Char.Tab || byte == Char.Newline;
}

function hasGlobCharacter(text: string): bool {
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i);
    if (byte == Char.Star || byte == Char.Question || byte == Char.OpenBracket) return true;
  }
  return false;
}

export function joined(left: string, right: string): string {
  return left.length == 0 ? right : right.length == 0 ? left : left + right;
}

export class Fields {
  /** The field so far. */
  private text: string = "";
  /** The same with its quoted parts escaped. It is kept only from the first piece that is not quoted. */
  private pattern: string | null = null;
  private mayGlob: bool = false;
  /** Whether there is a field so far, if only an empty one. */
  private isStarted: bool = false;
  /** Whether white space ended the last field, so that a separator after it does not end another. */
  private followsWhiteSpace: bool = false;

  constructor(readonly list: string[]) {}

  addQuoted(text: string): void {
    const pattern = this.pattern;
    if (pattern !== null) this.pattern = joined(pattern, escaped(text, PATTERN_CHARACTERS));
    this.append(text);
  }

  /** Text that may be a pattern, and is not split. */
  addBare(text: string): void {
    if (text.length == 0) return;
    const pattern = this.pattern;
    this.pattern = joined(pattern !== null ? pattern : escaped(this.text, PATTERN_CHARACTERS), text);
    if (hasGlobCharacter(text)) this.mayGlob = true;
    this.append(text);
  }

  /** The result of an expansion. */
  add(text: string, isQuoted: bool): void {
    if (isQuoted) this.addQuoted(text);
    else this.addSplit(text);
  }

  /** Ends the field, if there is one. */
  finish(): void {
    this.followsWhiteSpace = false;
    if (!this.isStarted) return;
    if (!this.mayGlob || !this.addPaths(this.pattern!)) this.list.push(this.text);
    this.text = "";
    this.pattern = null;
    this.mayGlob = this.isStarted = false;
  }

  private append(text: string): void {
    this.text = joined(this.text, text);
    this.isStarted = true;
  }

  private addSplit(text: string): void {
    const separators = IFS.valueOr(DEFAULT_IFS);
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      const length = separatorAt(text, i, separators);
      if (length == 0) continue;
      this.addBare(text.substring(start, i));
      this.separate(isWhiteSeparator(text.charCodeAt(i)));
      start = i + length;
      i = start - 1;
    }
    this.addBare(text.substring(start));
  }

  private separate(isWhite: bool): void {
    if (isWhite && !this.isStarted) return;
    if (!this.followsWhiteSpace) this.isStarted = true;
    this.finish();
    this.followsWhiteSpace = isWhite;
  }

  /** Returns whether any matched. */
  private addPaths(pattern: string): bool {
    if (isOn(Option.NoGlob) || !hasWildcards(pattern)) return false;
    const paths = glob(pattern);
    for (let i = 0; i < paths.length; i++) this.list.push(paths[i]);
    return paths.length > 0;
  }
}
