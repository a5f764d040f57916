/** Reading a script that may have been saved on another kind of system. */
import { STDIN_FILENO } from "../../../../abi/fcntl";
import { Input, readFile, readRest } from "../../libc/stdio/input";

export const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function withoutByteOrderMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.substring(BYTE_ORDER_MARK.length) : text;
}

/** The text, without a byte-order mark and with plain newlines; or null, with `errno` set. "-" is standard input. */
export function readScript(path: string): string | null {
  const text = path == "-" ? readRest(new Input(STDIN_FILENO, path)).toString() : readFile(path);
  if (text === null) return null;
  return withoutByteOrderMark(text).replaceAll(text.includes("\n") ? "\r\n" : "\r", "\n");
}
