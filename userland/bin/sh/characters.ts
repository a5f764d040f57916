/** The characters that mean something to the shell, and how to keep them from meaning it. */
import { isDigit, replaceAll } from "../../lib/libc/string/bytes";

export enum Char {
  /** What reading past the end gives. */
  End = -1,
  Tab = 0x09,
  Newline = 0x0a,
  Return = 0x0d,
  Escape = 0x1b,
  Space = 0x20,
  Bang = 0x21,
  DoubleQuote = 0x22,
  Hash = 0x23,
  Dollar = 0x24,
  Percent = 0x25,
  Quote = 0x27,
  OpenParen = 0x28,
  CloseParen = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Slash = 0x2f,
  Zero = 0x30,
  Colon = 0x3a,
  Less = 0x3c,
  Equals = 0x3d,
  Greater = 0x3e,
  Question = 0x3f,
  At = 0x40,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  Caret = 0x5e,
  Underscore = 0x5f,
  Backquote = 0x60,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  Tilde = 0x7e,
  Delete = 0x7f,
  FirstNonAscii = 0x80,
}

/** In bytes. */
export const LONGEST_CHARACTER = 4;

export function isOneOf(byte: i32, set: string): bool {
  for (let i = 0; i < set.length; i++) if (set.charCodeAt(i) == byte) return true;
  return false;
}

export function isNameStart(byte: i32): bool {
  return u32((byte | 0x20) - 0x61) < 26 || byte == Char.Underscore;
}

export function isNameByte(byte: i32): bool {
  return isNameStart(byte) || isDigit(byte);
}

/** The length of the variable name that `text` starts with. */
export function nameLength(text: string): i32 {
  if (!isNameStart(text.charCodeAt(0))) return 0;
  let length = 1;
  while (isNameByte(text.charCodeAt(length))) length++;
  return length;
}

export function isName(text: string): bool {
  return text.length > 0 && nameLength(text) == text.length;
}

/** `text` with a backslash before each character that is in `special`. */
export function escaped(text: string, special: string): string {
  let pieces: string[] | null = null;
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    if (!isOneOf(text.charCodeAt(i), special)) continue;
    if (!pieces) pieces = new Array<string>();
    pieces.push(text.substring(start, i));
    start = i;
  }
  return pieces ? `${pieces.join("\\")}\\${text.substring(start)}` : text;
}

export function singleQuoted(text: string): string {
  const quoted = `'${replaceAll(text, "'", "'\"'\"'")}'`;
  return text.endsWith("'") ? quoted.slice(0, -2) : quoted;
}

/** `text` as a word that reads back as itself. */
export function quotedIfNeeded(text: string): string {
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i);
    if (!isNameByte(byte) && byte < Char.FirstNonAscii && !isOneOf(byte, "%+,-./:=@[]"))
      return singleQuoted(text);
  }
  return text == "" ? "''" : text;
}
