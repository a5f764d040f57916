/** The simple quoting of xargs and env -S: quotes of either kind and backslashes, with nothing expanded. */
import { warnx } from "../../libc/stdio/err";
import { BACKSLASH, ByteBuffer } from "../../libc/string/bytes";
import { isBlank } from "../../libc/string/ctype";

const SINGLE_QUOTE = 0x27;
const DOUBLE_QUOTE = 0x22;

/**
 * Adds the words of `line` to `words`. Unless `splits`, the line is one word, less its leading blanks.
 * False, after a diagnostic, if a quote is not closed.
 */
export function unquoteWords(line: string, words: string[], splits: bool = true): bool {
  const word = new ByteBuffer();
  for (let i = 0; i < line.length; i++) {
    if (isBlank(line.charCodeAt(i))) continue;
    let quote = 0;
    for (; i < line.length; i++) {
      const byte = line.charCodeAt(i);
      if (quote != 0) {
        if (byte == quote) quote = 0;
        else word.push(byte);
      } else if (splits && isBlank(byte)) break;
      else if (byte == SINGLE_QUOTE || byte == DOUBLE_QUOTE) quote = byte;
      else if (byte != BACKSLASH) word.push(byte);
      else if (++i < line.length) word.push(line.charCodeAt(i));
    }
    if (quote != 0) return warnx(`unmatched ${quote == SINGLE_QUOTE ? "single" : "double"} quote`);
    words.push(word.toString());
    word.clear();
  }
  return true;
}
