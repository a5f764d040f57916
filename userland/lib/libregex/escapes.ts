/** The backslash escapes that stand for a byte in the patterns of sed and awk, and in sed's other text. */
import { digitValue } from "../libc/stdlib/number";
import { code } from "../libc/string/bytes";
import { toUpper } from "../libc/string/ctype";

export const NO_ESCAPE = -1;
/** Turns a letter into its control character. */
const CONTROL = 0x40;

/** The index just after the escape that `escapedByte` last read. */
export let escapeEnd = 0;

/** The byte for which the escape at `at` stands, or NO_ESCAPE. */
export function escapedByte(text: string, at: i32, isAwk: bool): i32 {
  if (at + 1 >= text.length || text.charCodeAt(at) != code("\\")) return NO_ESCAPE;
  const letter = text.charAt(at + 1);
  escapeEnd = at + 2;
  const named = (isAwk ? "afnrtvb" : "afnrtv").indexOf(letter);
  if (named >= 0) return "\x07\f\n\r\t\v\b".charCodeAt(named);
  if (letter == "x") return numberAt(text, at + 2, 16, 2);
  if (isAwk) return numberAt(text, at + 1, 8, 3);
  if (letter == "o" || letter == "d") return numberAt(text, at + 2, letter == "o" ? 8 : 10, 3);
  if (letter == "c" && escapeEnd < text.length) return toUpper(text.charCodeAt(escapeEnd++)) ^ CONTROL;
  return NO_ESCAPE;
}

function numberAt(text: string, at: i32, base: i32, digits: i32): i32 {
  let value = 0;
  for (
    escapeEnd = at;
    escapeEnd < at + digits && digitValue(text.charCodeAt(escapeEnd)) < base;
    escapeEnd++
  ) {
    value = value * base + digitValue(text.charCodeAt(escapeEnd));
  }
  return escapeEnd == at ? NO_ESCAPE : value & 0xff;
}
