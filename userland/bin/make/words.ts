/** Text as make sees it: lists of words, patterns with a %, and references that hide what is in them. */
import { code } from "../../lib/libc/string/bytes";
import { isSpace } from "../../lib/libc/string/ctype";
import { isEscaped } from "../../lib/libc/string/escape";
import { trimEnd, trimStart } from "../../lib/libc/string/trim";
import { yieldPoint } from "../../lib/libc/sys/sched";

export const NOT_FOUND = -1;

export function words(text: string): string[] {
  const list = new Array<string>();
  for (let start = 0, end = 0; end <= text.length; end++) {
    if (end < text.length && !isSpace(text.charCodeAt(end))) continue;
    if (end > start) list.push(text.substring(start, end));
    start = end + 1;
  }
  return list;
}

export function firstWord(text: string): string {
  text = trimStart(text);
  let end = 0;
  while (end < text.length && !isSpace(text.charCodeAt(end))) end++;
  return text.substring(0, end);
}

/** Like `words`, but a backslash quotes a space. */
export function escapedWords(text: string): string[] {
  const list = words(text.replaceAll("\\ ", "\0"));
  for (let i = 0; i < list.length; i++) list[i] = list[i].replaceAll("\0", " ");
  return list;
}

/** Keeps the first of each. */
export function withoutRepeats(list: string[]): string[] {
  const seen = new Set<string>();
  for (let i = 0; i < list.length; i++) seen.add(list[i]);
  return seen.values();
}

/** The index of the parenthesis or brace that closes the one at `open`. */
export function closerOf(text: string, open: i32): i32 {
  const opener = text.charCodeAt(open);
  const closer = code(opener == code("(") ? ")" : "}");
  for (let i = open, depth = 0; i < text.length; i++) {
    if (text.charCodeAt(i) == opener) depth++;
    else if (text.charCodeAt(i) == closer && --depth == 0) return i;
  }
  return NOT_FOUND;
}

export function isOpener(byte: i32): bool {
  return byte == code("(") || byte == code("{");
}

/** The index of the first of `bytes` that is neither escaped nor within a reference. */
export function findOutside(text: string, bytes: string): i32 {
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) == code("$")) {
      if (isOpener(text.charCodeAt(++i))) i = max(i, closerOf(text, i));
      continue;
    }
    for (let j = 0; j < bytes.length; j++)
      if (text.charCodeAt(i) == bytes.charCodeAt(j) && !isEscaped(text, i)) return i;
  }
  return NOT_FOUND;
}

/** Outside recipes, a backslash, its newline and the blanks around them are one space. */
export function unfolded(line: string): string {
  const pieces = line.split("\\\n");
  const kept = new Array<string>();
  for (let i = 0; i < pieces.length; i++) {
    const piece = i == 0 ? pieces[i] : trimStart(pieces[i]);
    if (i == pieces.length - 1) kept.push(piece);
    else if (i == 0 || piece != "") kept.push(trimEnd(piece));
  }
  return kept.join(" ");
}

export function withoutComment(text: string): string {
  const hash = findOutside(text, "#");
  return (hash == NOT_FOUND ? text : text.substring(0, hash)).replaceAll("\\#", "#");
}

/** What the % of `pattern` stands for in `word`; null if it does not match. */
export function stemOf(pattern: string, word: string): string | null {
  const percent = pattern.indexOf("%");
  if (percent < 0) return pattern == word ? "" : null;
  const suffix = pattern.substring(percent + 1);
  const matches =
    word.length >= pattern.length - 1 &&
    word.endsWith(suffix) &&
    word.startsWith(pattern.substring(0, percent));
  return matches ? word.substring(percent, word.length - suffix.length) : null;
}

/** The words that match some pattern, or else none. Plain names go in a set, since both lists may be long. */
export function filter(patterns: string[], list: string[], keepsMatches: bool): string[] {
  const names = new Set<string>();
  const wild = new Array<string>();
  for (let i = 0; i < patterns.length; i++) {
    if (patterns[i].includes("%")) wild.push(patterns[i]);
    else names.add(patterns[i]);
  }
  const kept = new Array<string>();
  for (let i = 0; i < list.length; i++) {
    let matches = names.has(list[i]);
    for (let j = 0; j < wild.length && !matches; j++) matches = stemOf(wild[j], list[i]) !== null;
    if (matches == keepsMatches) kept.push(list[i]);
    yieldPoint();
  }
  return kept;
}

export function substitutePattern(pattern: string, replacement: string, text: string): string {
  const list = words(text);
  const results = new Array<string>();
  for (let i = 0; i < list.length; i++) {
    const stem = stemOf(pattern, list[i]);
    const result =
      stem === null ? list[i] : pattern.includes("%") ? replacement.replace("%", stem) : replacement;
    if (result != "") results.push(result);
  }
  return results.join(" ");
}

/** With its slash; or "". */
export function directoryPart(name: string): string {
  return name.substring(0, name.lastIndexOf("/") + 1);
}
