/** Matches a string to the pattern in a `case` or in [[ ]]. Most are plain text with at most one star, which need no matcher. */
import { fnmatch, hasWildcards } from "../../../lib/libc/fs/fnmatch";
import { unescape } from "../../../lib/libc/fs/glob";
import { Word } from "../syntax/word";
import { expandPattern } from "./word";

enum Shape {
  /** text */
  Whole,
  /** text* */
  Prefix,
  /** *text */
  Suffix,
  General,
}

export class Pattern {
  private readonly shape: Shape;
  /** The plain text; or for the general shape, the pattern. */
  private readonly text: string;

  constructor(pattern: string) {
    const endsInStar = pattern.endsWith("*") && !pattern.endsWith("\\*");
    const shape = pattern.startsWith("*") ? Shape.Suffix : endsInStar ? Shape.Prefix : Shape.Whole;
    const rest = pattern.substring(i32(shape == Shape.Suffix), pattern.length - i32(shape == Shape.Prefix));
    this.shape = hasWildcards(rest) ? Shape.General : shape;
    this.text = hasWildcards(rest) ? pattern : unescape(rest);
  }

  matches(subject: string): bool {
    if (this.shape == Shape.Whole) return subject == this.text;
    if (this.shape == Shape.Prefix) return subject.startsWith(this.text);
    return this.shape == Shape.Suffix ? subject.endsWith(this.text) : fnmatch(this.text, subject);
  }
}

export function matchesWord(word: Word, subject: string): bool {
  if (!word.matcher && word.isLiteral) word.matcher = new Pattern(expandPattern(word));
  const matcher = word.matcher;
  return matcher ? matcher.matches(subject) : fnmatch(expandPattern(word), subject);
}
