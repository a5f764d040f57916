/** Trimming byte strings. String's own methods also take the byte 0xa0, which is the end of "à". */
import { isSpace } from "./ctype";

export function trimStart(text: string): string {
  let start = 0;
  while (isSpace(text.charCodeAt(start))) start++;
  return text.substring(start);
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (isSpace(text.charCodeAt(end - 1))) end--;
  return text.substring(0, end);
}

export function trim(text: string): string {
  return trimStart(trimEnd(text));
}
