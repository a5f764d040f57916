import { STDIN_FILENO } from "../../../../abi/fcntl";
import { Signal } from "../../../../abi/signal";
import { ControlCharacter, ECHO, ICANON, TermiosField } from "../../../../abi/termios";
import { Clock } from "../../../../abi/wasi";
import { EXIT_FAILURE, EXIT_SIGNAL_BASE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { tell } from "../../../lib/libc/stdio/err";
import { countValue } from "../../../lib/libc/stdlib/digits";
import { strtod, strtodLength } from "../../../lib/libc/stdlib/float";
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { isatty, tcgetattr, tcsetattr, Termios } from "../../../lib/libc/sys/terminal";
import { clock_gettime, SECOND, waitForInput } from "../../../lib/libc/time/time";
import { Char } from "../characters";
import { readCharacter, ReadResult, readThrough } from "../descriptors";
import { isWhiteSeparator, separatorAt } from "../expand/fields";
import { interruptedStatus } from "../run/traps";
import { EXIT_ERROR, withCause } from "../state";
import { DEFAULT_IFS, IFS } from "../variables";
import { assignByName, Flags, refuse } from "./arguments";

const NO_LIMIT = i32.MAX_VALUE;
const NO_DEADLINE: i64 = -1;
/** In seconds: longer than anyone will wait, yet safe to add to the time. */
const LONGEST_TIMEOUT: f64 = 1e9;
/** Stands in the text that is searched for separators, wherever the line has an escaped byte. No byte equals it. */
const ESCAPED: u16 = 0x100;

export function read(args: string[]): i32 {
  const flags = Flags.parse(args, "rsd:n:p:t:u:", "aeiN");
  if (!flags) return EXIT_ERROR;
  const fd = flags.has("u") ? countValue(flags.value("u")) : STDIN_FILENO;
  const limit = flags.has("n") ? countValue(flags.value("n")) : NO_LIMIT;
  if (fd < 0 || limit < 0) return refuse("-n and -u need a number");
  const deadline = flags.has("t") ? deadlineAfter(flags.value("t")) : NO_DEADLINE;
  if (flags.has("t") && deadline == NO_DEADLINE) return refuse(`${flags.value("t")}: bad timeout`);

  const modes = flags.has("s") || flags.has("n") ? changeModes(fd, flags) : null;
  if (flags.has("p") && isatty(fd)) tell(flags.value("p"));
  const line = new Line(fd, max(0, flags.value("d", "\n").charCodeAt(0)), flags.has("r"));
  const onlyAsks = flags.value("t") == "0";
  const status = onlyAsks ? i32(waitForInput(fd, 0) <= 0) : line.read(limit, deadline);
  if (modes) tcsetattr(fd, modes);
  if (onlyAsks || status == EXIT_ERROR) return status;
  return (args.length > 0 ? line.assignFields(args) : assignByName("REPLY", line.text)) ? status : EXIT_ERROR;
}

/** Returns the settings to put back; null if `fd` is no terminal. */
function changeModes(fd: i32, flags: Flags): Termios | null {
  const before = tcgetattr(fd);
  const changed = tcgetattr(fd);
  if (!changed) return null;
  changed.setFlags(
    TermiosField.LocalFlags,
    (flags.has("s") ? ECHO : 0) | (flags.has("n") ? ICANON : 0),
    false,
  );
  changed.setCharacter(ControlCharacter.VMIN, 1);
  tcsetattr(fd, changed);
  return before;
}

/** By the monotonic clock. NO_DEADLINE if `timeout` is no number of seconds. */
function deadlineAfter(timeout: string): i64 {
  const seconds = strtod(timeout);
  if (strtodLength == 0 || strtodLength < timeout.length || !(seconds >= 0)) return NO_DEADLINE;
  return clock_gettime(Clock.Monotonic) + i64(min(seconds, LONGEST_TIMEOUT) * f64(SECOND));
}

class Line {
  text: string = "";
  /** `text` with ESCAPED in place of each byte that had a backslash. */
  private masked: string = "";
  private separators: string = "";

  constructor(
    private readonly fd: i32,
    private readonly delimiter: i32,
    private readonly isRaw: bool,
  ) {}

  /** Returns the status. */
  read(limit: i32, deadline: i64): i32 {
    const bytes = new ByteBuffer();
    const result = this.gather(bytes, limit, deadline);
    if (result == ReadResult.Failed) return refuse(withCause("cannot read"));
    this.decode(bytes);
    if (result == ReadResult.Interrupted) return interruptedStatus();
    if (result == ReadResult.TimedOut) return EXIT_SIGNAL_BASE + Signal.SIGALRM;
    return result == ReadResult.Delimited ? EXIT_SUCCESS : EXIT_FAILURE;
  }

  /** Stops at the delimiter, which it leaves out, or after `limit` characters of those that `decode` keeps. */
  private gather(bytes: ByteBuffer, limit: i32, deadline: i64): ReadResult {
    const isWhole = limit == NO_LIMIT && deadline == NO_DEADLINE;
    for (let count = 0; count < limit;) {
      const result = isWhole
        ? readThrough(this.fd, this.delimiter, bytes)
        : readInTime(this.fd, bytes, deadline);
      if (result != ReadResult.Delimited) return result;
      const last = i32(load<u8>(bytes.address + bytes.length - 1));
      const isQuoted = !this.isRaw && isEscaped(bytes, bytes.length - 1);
      if (last == this.delimiter && !isQuoted) {
        bytes.length--;
        break;
      }
      if (this.isRaw || last != (isQuoted ? Char.Newline : Char.Backslash)) count++;
    }
    return ReadResult.Delimited;
  }

  /** Drops NULs and line continuations, and acts on the other backslashes. */
  private decode(bytes: ByteBuffer): void {
    const escapes = new Array<i32>();
    let length = 0;
    for (let i = 0; i < bytes.length; i++) {
      const isEscape = !this.isRaw && i32(load<u8>(bytes.address + i)) == Char.Backslash;
      if (isEscape && ++i == bytes.length) break;
      const byte = i32(load<u8>(bytes.address + i));
      if (byte == 0 || (isEscape && byte == Char.Newline)) continue;
      if (isEscape) escapes.push(length);
      store<u8>(bytes.address + length++, byte);
    }
    bytes.length = length;
    this.masked = this.text = bytes.toString();
    if (escapes.length > 0) this.masked = bytes.toString();
    for (let i = 0; i < escapes.length; i++)
      store<u16>(changetype<usize>(this.masked) + 2 * escapes[i], ESCAPED);
  }

  /** The last name gets all that is left. */
  assignFields(names: string[]): bool {
    this.separators = IFS.valueOr(DEFAULT_IFS);
    let start = this.skipWhite(0);
    let isAssigned = true;
    for (let i = 0; i < names.length; i++) {
      let end = start;
      while (end < this.text.length && !this.separatorLength(end)) end++;
      let next = this.skipWhite(end);
      next = this.skipWhite(next + this.separatorLength(next));
      if (i == names.length - 1 && next < this.text.length) {
        for (end = this.text.length; this.isWhite(end - 1);) end--;
      }
      if (!assignByName(names[i], this.text.substring(start, end))) isAssigned = false;
      start = next;
    }
    return isAssigned;
  }

  private separatorLength(index: i32): i32 {
    return separatorAt(this.masked, index, this.separators);
  }

  private isWhite(index: i32): bool {
    return isWhiteSeparator(this.masked.charCodeAt(index)) && this.separatorLength(index) > 0;
  }

  private skipWhite(index: i32): i32 {
    while (this.isWhite(index)) index++;
    return index;
  }
}

/** Appends one character, unless `deadline` comes first. */
function readInTime(fd: i32, bytes: ByteBuffer, deadline: i64): ReadResult {
  const ready = deadline == NO_DEADLINE ? 1 : waitForInput(fd, deadline - clock_gettime(Clock.Monotonic));
  if (ready > 0) return readCharacter(fd, bytes);
  return ready == 0 ? ReadResult.TimedOut : ReadResult.Interrupted;
}

/** Whether an odd number of backslashes come before `index`. */
function isEscaped(bytes: ByteBuffer, index: i32): bool {
  let start = index;
  while (start > 0 && i32(load<u8>(bytes.address + start - 1)) == Char.Backslash) start--;
  return (index - start) % 2 == 1;
}
