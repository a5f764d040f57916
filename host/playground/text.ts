/** Between a file's bytes and the editor's text, such that saving changes nothing that was not edited. */
import { startsWith, toBytes } from "../base/bytes.js";

const BYTE_ORDER_MARK = "\uFEFF";
const UTF16_MARKS = [
  [0xff, 0xfe],
  [0xfe, 0xff],
];
const LINE_ENDINGS = { LF: "\n", CRLF: "\r\n", CR: "\r" };

export interface TextFormat {
  readonly hasByteOrderMark: boolean;
  /** In a file that mixes them, each CR stays in the text as a character. */
  readonly lineEnding: keyof typeof LINE_ENDINGS | "mixed";
}

/** Lines in the text end in LF. Throws if the bytes would not survive the way back. */
export function decodeText(bytes: Uint8Array): { text: string; format: TextFormat } {
  if (UTF16_MARKS.some((mark) => startsWith(bytes, mark)))
    throw new Error("it is in UTF-16, and the editor reads only UTF-8");
  if (bytes.includes(0)) throw new Error("it is a binary file");
  const whole = decodeStrictly(bytes);
  const hasByteOrderMark = whole.startsWith(BYTE_ORDER_MARK);
  const body = whole.slice(hasByteOrderMark ? BYTE_ORDER_MARK.length : 0);
  const lineEnding = lineEndingOf(body);
  const text = lineEnding === "mixed" ? body : body.replaceAll(LINE_ENDINGS[lineEnding], "\n");
  return { text, format: { hasByteOrderMark, lineEnding } };
}

export function encodeText(text: string, { hasByteOrderMark, lineEnding }: TextFormat): Uint8Array {
  const body = lineEnding === "mixed" ? text : text.replaceAll("\n", LINE_ENDINGS[lineEnding]);
  return toBytes(hasByteOrderMark ? BYTE_ORDER_MARK + body : body);
}

function decodeStrictly(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new Error("it is not in UTF-8, the only encoding that the editor reads");
  }
}

function lineEndingOf(text: string): TextFormat["lineEnding"] {
  const [first = "\n", second] = new Set(text.match(/\r\n?|\n/g));
  if (second !== undefined) return "mixed";
  return first === "\n" ? "LF" : first === "\r" ? "CR" : "CRLF";
}
