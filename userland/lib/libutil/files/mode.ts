/** File modes as text: chmod's notation in, and ls's out. */
import {
  ACCESSPERMS,
  ALLPERMS,
  DEFFILEMODE,
  FileType,
  S_IRWXU,
  S_ISGID,
  S_ISUID,
  S_ISVTX,
  S_IXALL,
} from "../../../../abi/stat";
import { diex, quoted } from "../../libc/stdio/err";
import { Options } from "../../libc/stdlib/getopt";
import { code, isDigit } from "../../libc/string/bytes";
import { umask } from "../../libc/sys/stat";

export const BAD_MODE = -1;

const WHO_LETTERS = "ugoa";
const WHO_BITS: StaticArray<i32> = [S_ISUID | S_IRWXU, S_ISGID | 0o070, S_ISVTX | 0o007, ALLPERMS];
const PERMISSION_LETTERS = "rwxst";
const PERMISSION_BITS: StaticArray<i32> = [0o444, 0o222, S_IXALL, S_ISUID | S_ISGID, S_ISVTX];
const OPERATORS = "+-=";
const SET_ID = S_ISUID | S_ISGID;
const USUAL_DIGITS = 4;

/**
 * The mode that `text`, octal or symbolic, makes of `mode`; or BAD_MODE.
 * `mask` is the umask, which limits a clause that does not say whose bits it changes.
 * As in GNU, a directory loses its set-id bits only by name: to g-s, =755 or 00755, but not to 755.
 */
export function applyMode(text: string, mode: i32, isDirectory: bool, mask: i32): i32 {
  if (isDigit(text.charCodeAt(0))) {
    const keepsSetId = isDirectory && text.length <= USUAL_DIGITS;
    return parseOctal(text) | (keepsSetId ? mode & SET_ID : 0);
  }
  const clauses = text.split(",");
  for (let i = 0; i < clauses.length && mode != BAD_MODE; i++)
    mode = applyClause(clauses[i], mode, isDirectory, mask);
  return text == "" ? BAD_MODE : mode;
}

/** The mode for a new FIFO or device. If -m gives it, the umask is cleared so as not to spoil it. */
export function creationMode(options: Options): i32 {
  if (!options.has("m")) return DEFFILEMODE;
  const mode = applyMode(options.value("m"), DEFFILEMODE, false, umask(0));
  if (mode & ~ACCESSPERMS) diex(`invalid mode ${quoted(options.value("m"))}`);
  return mode;
}

export function octalMode(mode: i32): string {
  return mode.toString(8);
}

function parseOctal(text: string): i32 {
  let mode = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - code("0");
    mode = 8 * mode + digit;
    if (u32(digit) > 7 || mode > ALLPERMS) return BAD_MODE;
  }
  return mode;
}

/** One clause is some of "ugoa", and then one or more operators, each with its permissions. */
function applyClause(clause: string, mode: i32, isDirectory: bool, mask: i32): i32 {
  let i = 0;
  let who = 0;
  for (; i < clause.length && WHO_LETTERS.includes(clause.charAt(i)); i++) {
    who |= WHO_BITS[WHO_LETTERS.indexOf(clause.charAt(i))];
  }
  if (i == clause.length) return BAD_MODE;

  while (i < clause.length) {
    const operator = clause.charAt(i++);
    const start = i;
    while (i < clause.length && !OPERATORS.includes(clause.charAt(i))) i++;
    const isOctal = !who && i == clause.length && isDigit(clause.charCodeAt(start));
    const operand = clause.substring(start, i);
    let bits = isOctal ? parseOctal(operand) : permissionBits(operand, mode, isDirectory);
    if (bits == BAD_MODE || !OPERATORS.includes(operator)) return BAD_MODE;

    if (!isOctal) bits &= who ? who : ~mask;
    if (operator == "=") mode &= (who ? ~who : 0) | (isDirectory && !isOctal ? SET_ID : 0);
    mode = operator == "-" ? mode & ~bits : mode | bits;
  }
  return mode;
}

/** The bits that `letters` stand for, in all three classes. */
function permissionBits(letters: string, mode: i32, isDirectory: bool): i32 {
  const source = letters.length == 1 ? "ogu".indexOf(letters) : -1;
  if (source >= 0) return ((mode >> (3 * source)) & 0o7) * S_IXALL;
  let bits = 0;
  for (let i = 0; i < letters.length; i++) {
    const index = PERMISSION_LETTERS.indexOf(letters.charAt(i));
    if (index >= 0) bits |= PERMISSION_BITS[index];
    else if (letters.charAt(i) != "X") return BAD_MODE;
    else if (isDirectory || mode & S_IXALL) bits |= S_IXALL;
  }
  return bits;
}

/** By FileType. */
const TYPE_LETTERS = "?pc?d?b?-?l?s";

/** As in "drwxr-xr-x". */
export function strmode(type: FileType, mode: i32): string {
  const user = classText(mode >> 6, mode & S_ISUID, "Ss");
  const group = classText(mode >> 3, mode & S_ISGID, "Ss");
  return TYPE_LETTERS.charAt(type) + user + group + classText(mode & ACCESSPERMS, mode & S_ISVTX, "Tt");
}

function classText(bits: i32, special: i32, specialLetters: string): string {
  return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + (special ? specialLetters : "-x").charAt(bits & 1);
}
