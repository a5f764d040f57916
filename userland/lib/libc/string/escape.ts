/** Backslash escapes. Every dialect has \\ \a \b \f \n \r \t \v and up to three octal digits. */
import { digitValue } from "../stdlib/number";
import { BACKSLASH, ByteBuffer, code, DELETE, NEWLINE } from "./bytes";
import { toUpper } from "./ctype";
import { encode } from "./utf8";

export enum Dialect {
  /** A printf format. Also \e \" \xHH \uHHHH \UHHHHHHHH, and \c stops. An unknown escape keeps its backslash. */
  Format,
  /** %b and echo -e. Like Format, but without \", and a 0 may come before the three octal digits. */
  Echo,
  /** $'...'. Like Format, with \' and \?, and \cX is a control character. */
  DollarQuote,
  /** Also \xHH, and a backslash hides a newline. An unknown escape loses its backslash. */
  Awk,
  /** Octal digits end where a byte is full. An unknown escape loses its backslash. */
  Tr,
}

/** What putEscape returns for a \c that ends all output. */
export const STOP_OUTPUT = -1;

const ESCAPE = 0x1b;
export const BELL = 0x07;
/** The letters for the bytes from BELL on. */
export const CONTROL_LETTERS = "abtnvfr";
const CONTROL_MASK = 0x1f;
const LAST_CODE_POINT: u32 = 0x10ffff;

/** Appends what the backslash at `index` stands for. Returns the index after the escape, or STOP_OUTPUT. */
export function putEscape(out: ByteBuffer, text: string, index: i32, dialect: Dialect): i32 {
  const letter = text.charAt(++index);
  const isShell = dialect != Dialect.Awk && dialect != Dialect.Tr;
  const after = index + 1;
  if (letter == "") return putByte(out, BACKSLASH, index);
  if (CONTROL_LETTERS.includes(letter)) return putByte(out, BELL + CONTROL_LETTERS.indexOf(letter), after);
  if (digitValue(code(letter)) < 8) {
    const digits = dialect == Dialect.Tr && code(letter) > code("3") ? 2 : 3;
    return putNumeric(out, text, dialect == Dialect.Echo && letter == "0" ? after : index, 8, digits);
  }
  if (digitValue(text.charCodeAt(after)) < 16) {
    if (letter == "x" && dialect != Dialect.Tr) return putNumeric(out, text, after, 16, 2);
    if (isShell && "uU".includes(letter)) return putNumeric(out, text, after, 16, letter == "u" ? 4 : 8);
  }
  if (!isShell)
    return dialect == Dialect.Awk && code(letter) == NEWLINE ? after : putByte(out, code(letter), after);

  if (letter == "e" || (letter == "E" && dialect == Dialect.DollarQuote)) return putByte(out, ESCAPE, after);
  if (letter == "c" && dialect != Dialect.DollarQuote) return STOP_OUTPUT;
  if (letter == "c" && after < text.length) {
    const control = text.charAt(after) == "?" ? DELETE : toUpper(text.charCodeAt(after)) & CONTROL_MASK;
    return putByte(out, control, after + (text.startsWith("\\\\", after) ? 2 : 1));
  }
  const quotable = dialect == Dialect.Echo ? "\\" : dialect == Dialect.Format ? '\\"' : "\\\"'?";
  return quotable.includes(letter) ? putByte(out, code(letter), after) : putByte(out, BACKSLASH, index);
}

function putByte(out: ByteBuffer, byte: i32, next: i32): i32 {
  out.push(byte);
  return next;
}

/** Up to three digits make a byte, and more make a character. */
function putNumeric(out: ByteBuffer, text: string, index: i32, base: i32, digits: i32): i32 {
  let value = 0;
  for (const end = index + digits; index < end && digitValue(text.charCodeAt(index)) < base; index++) {
    value = base * value + digitValue(text.charCodeAt(index));
  }
  if (digits <= 3) out.push(value);
  else if (u32(value) <= LAST_CODE_POINT) out.put(encode(value));
  return index;
}

/** Appends `text` with its escapes replaced. Returns false if a \c stopped it. */
export function putUnescaped(out: ByteBuffer, text: string, dialect: Dialect): bool {
  for (let i = 0; i < text.length;) {
    if (text.charCodeAt(i) != BACKSLASH) out.push(text.charCodeAt(i++));
    else if ((i = putEscape(out, text, i, dialect)) == STOP_OUTPUT) return false;
  }
  return true;
}

export function unescaped(text: string, dialect: Dialect): string {
  const out = new ByteBuffer(text.length);
  putUnescaped(out, text, dialect);
  return out.toString();
}

/** Whether the byte at `index` comes after an odd number of backslashes. */
export function isEscaped(text: string, index: i32): bool {
  let start = index;
  while (text.charCodeAt(start - 1) == BACKSLASH) start--;
  return (index - start) % 2 == 1;
}
