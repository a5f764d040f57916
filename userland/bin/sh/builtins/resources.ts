/** umask, ulimit and times. */
import { Resource, RLIM_INFINITY } from "../../../../abi/process";
import { ACCESSPERMS, S_BLKSIZE } from "../../../../abi/stat";
import { FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { formatInteger } from "../../../lib/libc/stdio/format";
import { stdout } from "../../../lib/libc/stdio/output";
import { decimalValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { isDigit } from "../../../lib/libc/string/bytes";
import { cpuTime, getrlimit, setrlimit } from "../../../lib/libc/sys/process";
import { getumask, umask as setUmask } from "../../../lib/libc/sys/stat";
import { applyMode, BAD_MODE } from "../../../lib/libutil/files/mode";
import { duration } from "../run/timed";
import { EXIT_ERROR, withCause } from "../state";
import { Flags, refuse } from "./arguments";

export function umask(args: string[]): i32 {
  const flags = Flags.parse(args, "S");
  if (!flags) return EXIT_ERROR;
  const allowed = ~getumask() & ACCESSPERMS;
  if (args.length == 0) {
    const symbolic = `u=${letters(allowed >> 6)},g=${letters(allowed >> 3)},o=${letters(allowed)}`;
    stdout.putLine(flags.has("S") ? symbolic : formatInteger("%04o", getumask()));
    return EXIT_SUCCESS;
  }
  // A number is the mask itself, but letters say what it lets through.
  const mode = applyMode(args[0], allowed, false, 0);
  if (mode == BAD_MODE) return refuse(`${args[0]}: bad mode`);
  setUmask((isDigit(args[0].charCodeAt(0)) ? mode : ~mode) & ACCESSPERMS);
  return EXIT_SUCCESS;
}

function letters(bits: i32): string {
  return (bits & 4 ? "r" : "") + (bits & 2 ? "w" : "") + (bits & 1 ? "x" : "");
}

/** The first ones are in the order of Resource. The kernel has no such limits as the rest. */
const LIMIT_LETTERS = "fncdstv";
// prettier-ignore
const LIMIT_NAMES: StaticArray<string> = [
  "file size (blocks)", "open files", "core size (blocks)", "data (kbytes)", "stack (kbytes)", "time (seconds)",
  "memory (kbytes)",
];
/** No core file is ever written. */
const CORE_SIZE = 2;
const LIMIT_NAME_WIDTH = 20;

export function ulimit(args: string[]): i32 {
  const flags = Flags.parse(args, "HSa" + LIMIT_LETTERS);
  if (!flags) return EXIT_ERROR;
  const isHard = flags.prefers("H", "S");
  let resource = Resource.FileSize;
  for (let i = 0; i < LIMIT_LETTERS.length; i++) {
    const letter = LIMIT_LETTERS.charAt(i);
    if (flags.has(letter)) resource = i;
    if (flags.has("a"))
      stdout.putLine(`${LIMIT_NAMES[i].padEnd(LIMIT_NAME_WIDTH)}(-${letter}) ${limitText(i, isHard)}`);
  }
  if (args.length > i32(!flags.has("a"))) return refuse("too many arguments");
  if (args.length == 1) return setLimit(resource, args[0], flags);
  if (!flags.has("a")) stdout.putLine(limitText(resource, isHard));
  return EXIT_SUCCESS;
}

function unitOf(resource: Resource): i64 {
  return resource == Resource.FileSize ? S_BLKSIZE : 1;
}

function limitText(resource: Resource, isHard: bool): string {
  const limit: i64 =
    resource < Resource.COUNT ? getrlimit(resource, isHard) : resource == CORE_SIZE ? 0 : RLIM_INFINITY;
  return limit == RLIM_INFINITY ? "unlimited" : (limit / unitOf(resource)).toString();
}

function setLimit(resource: Resource, text: string, flags: Flags): i32 {
  if (resource >= Resource.COUNT) {
    return text == limitText(resource, false)
      ? EXIT_SUCCESS
      : refuse(`${LIMIT_NAMES[resource]}: cannot be changed`);
  }
  const count = decimalValue(text);
  const isValid = count != NOT_DECIMAL && count <= i64.MAX_VALUE / unitOf(resource);
  if (!isValid && text != "unlimited") return refuse(`${text}: bad number`);
  const limit: i64 = isValid ? count * unitOf(resource) : RLIM_INFINITY;
  const soft = flags.has("S") || !flags.has("H") ? limit : getrlimit(resource, false);
  const hard = flags.has("H") || !flags.has("S") ? limit : getrlimit(resource, true);
  return setrlimit(resource, soft, hard) == FAILED ? refuse(withCause(LIMIT_NAMES[resource])) : EXIT_SUCCESS;
}

/** The kernel does not tell user time from system time, so all of it counts as the first. */
export function times(_args: string[]): i32 {
  stdout.putLine(`${duration(cpuTime(false))} ${duration(0)}`);
  stdout.putLine(`${duration(cpuTime(true))} ${duration(0)}`);
  return EXIT_SUCCESS;
}
