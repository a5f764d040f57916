/** The commands that have been typed. They outlive the shell only if HISTFILE names a file. */
import { FAILED } from "../../../lib/libc/crt/errno";
import { readFile } from "../../../lib/libc/stdio/input";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { replaceAll } from "../../../lib/libc/string/bytes";
import { trim } from "../../../lib/libc/string/trim";
import { close, creat, writeString } from "../../../lib/libc/sys/files";
import { DEFAULT_HISTORY_SIZE } from "../limits";
import { valueOf } from "../variables";

/** In the file, each entry is one line, with this in place of its own newlines. */
const NEWLINE_MARK = "\x1f";
const PRIVATE_FILE = 0o600;

/** The oldest is first. */
export const entries = new Array<string>();
/** The number by which the user knows `entries[0]`. */
export let firstNumber = 1;
let isLoaded = false;

export function remember(text: string): void {
  if (trim(text) == "") return;
  entries.push(text.endsWith("\n") ? text.slice(0, -1) : text);
  const size = countValue(valueOf("HISTSIZE"));
  for (; entries.length > (size == NOT_DECIMAL ? DEFAULT_HISTORY_SIZE : size); firstNumber++) entries.shift();
}

export function loadHistory(): void {
  isLoaded = true;
  const text = readFile(valueOf("HISTFILE"));
  if (text === null) return;
  const lines = text.split("\n");
  for (let i = 0; i < lines.length; i++) remember(lines[i].replaceAll(NEWLINE_MARK, "\n"));
}

export function saveHistory(): void {
  const fd = isLoaded ? creat(valueOf("HISTFILE"), PRIVATE_FILE) : FAILED;
  if (fd == FAILED) return;
  for (let i = 0; i < entries.length; i++) writeString(fd, replaceAll(entries[i], "\n", NEWLINE_MARK) + "\n");
  close(fd);
}
