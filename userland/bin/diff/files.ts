/** Comparing two files. */
import { STDIN_FILENO } from "../../../abi/fcntl";
import { shown, warnx } from "../../lib/libc/stdio/err";
import { formatInteger } from "../../lib/libc/stdio/format";
import { Input, readRest } from "../../lib/libc/stdio/input";
import { stdout } from "../../lib/libc/stdio/output";
import { ByteBuffer, SPACE } from "../../lib/libc/string/bytes";
import { countByte, memcmp } from "../../lib/libc/string/memory";
import { fstat, stat, Stat } from "../../lib/libc/sys/stat";
import { formatTime, FULL_ISO_FORMAT } from "../../lib/libc/time/strftime";
import { findChanges } from "./changes";
import { Printer } from "./print";
import { Settings, Style } from "./settings";
import { stripTrailingReturns, Text } from "./text";

export const SAME = 0;
export const DIFFERENT = 1;
export const TROUBLE = 2;

/** A file is binary if it has a NUL within this many bytes of its start. */
const SAMPLE_SIZE = 4096;

export class File {
  /** Null if it does not exist. Under -N it then counts as empty. */
  readonly stat: Stat | null;

  constructor(
    readonly path: string,
    /** From --label. */
    readonly label: string | null,
  ) {
    this.stat = path == "-" ? fstat(STDIN_FILENO) : stat(path);
  }

  get isDirectory(): bool {
    return this.stat != null && this.stat!.isDirectory;
  }

  get name(): string {
    return this.label !== null ? this.label! : this.path;
  }

  get quotedName(): string {
    return this.label !== null ? this.label! : quotedAsC(this.path);
  }

  get title(): string {
    if (this.label !== null) return this.label!;
    return `${this.quotedName}\t${formatTime(FULL_ISO_FORMAT, this.stat ? this.stat!.mtime : 0)}`;
  }

  /** Reports a failure, and returns null. */
  read(): ByteBuffer | null {
    if (!this.stat) return new ByteBuffer();
    const input = Input.open(this.path);
    if (!input) return null;
    const bytes = readRest(input);
    return input.close() ? bytes : null;
  }
}

const ESCAPED = '\x07\b\t\n\v\f\r"\\';
const ESCAPE_LETTERS = 'abtnvfr"\\';

/** A name that a reader of the output could mistake is written as a string in C is. */
function quotedAsC(name: string): string {
  const escaped = new ByteBuffer();
  for (let i = 0; i < name.length; i++) {
    const special = ESCAPED.indexOf(name.charAt(i));
    if (special >= 0) escaped.put("\\" + ESCAPE_LETTERS.charAt(special));
    else if (i8(name.charCodeAt(i)) < i8(SPACE)) escaped.put(formatInteger("\\%03o", name.charCodeAt(i)));
    else escaped.push(name.charCodeAt(i));
  }
  return escaped.length == name.length && !name.includes(" ") ? name : `"${escaped.toString()}"`;
}

function isBinary(bytes: ByteBuffer): bool {
  return countByte(bytes.address, min(bytes.length, SAMPLE_SIZE), 0) > 0;
}

/** `command`, unless it is empty, is printed with the two names before any differences. */
export function compareFiles(old: File, fresh: File, settings: Settings, command: string): i32 {
  const options = settings.options;
  const oldBytes = old.read();
  const newBytes = old.path == fresh.path ? oldBytes : fresh.read();
  if (!oldBytes || !newBytes) return TROUBLE;
  const areText = options.has("a") || !(isBinary(oldBytes) || isBinary(newBytes));
  if (areText && options.has("strip-trailing-cr")) {
    stripTrailingReturns(oldBytes);
    stripTrailingReturns(newBytes);
  }
  const areIdentical =
    oldBytes.length == newBytes.length && memcmp(oldBytes.address, newBytes.address, oldBytes.length) == 0;
  const isSettled = areIdentical
    ? settings.style != Style.SideBySide
    : options.has("q") && !settings.overlooksAnything;
  let status = areIdentical ? SAME : DIFFERENT;
  if (areText && !isSettled)
    status = compareTexts(old, Text.split(oldBytes), fresh, Text.split(newBytes), settings, command);

  const names = `${old.name} and ${fresh.name}`;
  if (status == SAME && options.has("s")) stdout.putLine(`Files ${names} are identical`);
  if (status == DIFFERENT && options.has("q")) stdout.putLine(`Files ${names} differ`);
  else if (status == DIFFERENT && !areText) stdout.putLine(`Binary files ${names} differ`);
  return status;
}

function compareTexts(
  old: File,
  oldText: Text,
  fresh: File,
  newText: Text,
  settings: Settings,
  command: string,
): i32 {
  const printer = new Printer(oldText, newText, settings);
  const hunks = printer.hunks(findChanges(oldText, newText, settings));
  const status = hunks.length > 0 ? DIFFERENT : SAME;
  if (settings.options.has("q") || (status == SAME && settings.style != Style.SideBySide)) return status;
  if (command != "") stdout.putLine(`${command} ${old.quotedName} ${fresh.quotedName}`);
  printer.print(hunks, old.title, fresh.title);
  if (settings.style != Style.Ed && settings.style != Style.ForwardEd) return status;
  return edCanExpress(old, oldText) && edCanExpress(fresh, newText) ? status : TROUBLE;
}

function edCanExpress(file: File, text: Text): bool {
  return (
    text.count == 0 ||
    text.hasNewline(text.count - 1) ||
    warnx(`${shown(file.name)}: No newline at end of file`)
  );
}
