/** The single tests, which `test` and the shell's [[ ]] share. */
import { AT_EACCESS, AT_FDCWD, R_OK, W_OK, X_OK } from "../../../../abi/fcntl";
import { FileType, S_ISGID, S_ISUID, S_ISVTX } from "../../../../abi/stat";
import { FAILED } from "../../libc/crt/errno";
import { parseInteger } from "../../libc/stdlib/number";
import { getegid, geteuid } from "../../libc/sys/credentials";
import { faccessat, lstat, Stat, stat } from "../../libc/sys/stat";
import { isatty } from "../../libc/sys/terminal";

const TYPE_LETTERS = "fdhLpSbc";
// prettier-ignore
const TYPES: StaticArray<FileType> = [
  FileType.Regular, FileType.Directory, FileType.Symlink, FileType.Symlink, FileType.Fifo, FileType.Socket,
  FileType.BlockDevice, FileType.CharDevice,
];
const MODE_LETTERS = "ugk";
const MODES: StaticArray<i32> = [S_ISUID, S_ISGID, S_ISVTX];
const ACCESS_LETTERS = "rwx";
const ACCESSES: StaticArray<i32> = [R_OK, W_OK, X_OK];

export function isUnaryOperator(word: string): bool {
  return word.length == 2 && word.startsWith("-") && "nztfdhLpSbcugkrwxesOGN".includes(word.charAt(1));
}

export function unaryTest(operator: string, operand: string): bool {
  if (operator == "-n" || operator == "-z") return (operand == "") == (operator == "-z");
  const letter = operator.charAt(1);
  if (letter == "t")
    return u64(parseInteger(operand)) <= u64(i32.MAX_VALUE) && isatty(i32(parseInteger(operand)));
  if (ACCESS_LETTERS.includes(letter)) {
    return faccessat(AT_FDCWD, operand, ACCESSES[ACCESS_LETTERS.indexOf(letter)], AT_EACCESS) != FAILED;
  }
  const file = letter == "h" || letter == "L" ? lstat(operand) : stat(operand);
  return file != null && fileHas(file, letter);
}

function fileHas(file: Stat, letter: string): bool {
  if (TYPE_LETTERS.includes(letter)) return file.type == TYPES[TYPE_LETTERS.indexOf(letter)];
  if (MODE_LETTERS.includes(letter)) return (file.mode & MODES[MODE_LETTERS.indexOf(letter)]) != 0;
  if (letter == "s") return file.size > 0;
  if (letter == "O") return file.uid == geteuid();
  if (letter == "G") return file.gid == getegid();
  return letter != "N" || file.mtime > file.atime;
}

/** A comparison is the set of outcomes that make it true. */
const LESS = 0x1;
const EQUAL = 0x2;
const GREATER = 0x4;

const INTEGER_OPERATORS: StaticArray<string> = ["-lt", "-eq", "-le", "-gt", "-ne", "-ge"];

/** The outcomes that -eq and its kind accept, which is each one's place in the table; 0 for any other word. */
export function integerComparison(word: string): i32 {
  return INTEGER_OPERATORS.indexOf(word) + 1;
}

export function compareIntegers(comparison: i32, left: i64, right: i64): bool {
  return (comparison & (left < right ? LESS : left == right ? EQUAL : GREATER)) != 0;
}

const OTHER_OPERATORS: StaticArray<string> = ["=", "!=", "==", "<", ">", "-nt", "-ot", "-ef"];

export function isBinaryOperator(word: string): bool {
  return integerComparison(word) != 0 || OTHER_OPERATORS.includes(word);
}

/** For the operators that do not compare integers. */
export function binaryTest(operator: string, left: string, right: string): bool {
  if (operator.endsWith("=")) return (left == right) != (operator == "!=");
  if (operator.length == 1) return operator == "<" ? left < right : left > right;
  const first = stat(operator == "-ot" ? right : left);
  const second = stat(operator == "-ot" ? left : right);
  if (!first) return false;
  return operator == "-ef" ? first.isSameFile(second) : !second || first.mtime > second.mtime;
}
