/** Making any bytes safe to show on a terminal, in a form that can be undone. */
import { BACKSLASH, ByteBuffer, code } from "./bytes";
import { characterLength, decode, isPrintable } from "./utf8";

const OCTAL_DIGITS = 3;

/** Printable characters stay. A backslash is doubled, and any other byte becomes \ooo. */
export function vis(text: string): string {
  const result = new ByteBuffer(text.length);
  for (let i = 0; i < text.length;) {
    const point = decode(text, i);
    const length = isPrintable(point) ? characterLength(text, i) : 1;
    if (point == BACKSLASH) result.put("\\\\");
    else if (isPrintable(point)) result.put(text.substr(i, length));
    else result.put("\\" + text.charCodeAt(i).toString(8).padStart(OCTAL_DIGITS, "0"));
    i += length;
  }
  return result.toString();
}

/** The reverse of vis. Null if `text` has an escape that vis does not write. */
export function unvis(text: string): string | null {
  const result = new ByteBuffer(text.length);
  for (let i = 0; i < text.length; i++) {
    let byte = text.charCodeAt(i);
    if (byte == BACKSLASH && text.charCodeAt(++i) != BACKSLASH) {
      byte = 0;
      for (let digits = 0; digits < OCTAL_DIGITS; digits++) {
        const digit = text.charCodeAt(i + digits) - code("0");
        if (u32(digit) > 7) return null;
        byte = 8 * byte + digit;
      }
      i += OCTAL_DIGITS - 1;
    }
    result.push(byte);
  }
  return result.toString();
}
