/**
 * Signals. A set of them is an i32 in which signal n is bit n.
 *
 * The kernel cannot call into a program. It marks a system call's result with SIGNALS_PENDING, and
 * the wrapper around each call then runs the handlers. A handler should do little but set a flag,
 * or send a signal.
 */
import { Errno } from "../../../../abi/errno";
import {
  Disposition,
  NSIG,
  SIG_SETMASK,
  SigactionField,
  Signal,
  SIGNALS_PENDING,
} from "../../../../abi/signal";
import * as raw from "../../../generated/imports/kwasi_v1";
import * as sys from "../../../generated/kwasi_v1";
import { check, counted, errno, fail, FAILED, RESULT } from "../crt/errno";
import { BAD_NUMBER, parseInteger } from "../stdlib/number";
import { toUpper } from "../string/ctype";
import { getpid } from "./process";

export type Handler = (signal: i32) => void;

/** Static memory, so that the wrapper of every system call can refer to it however early it is compiled. */
const HANDLERS = memory.data(NSIG * sizeof<usize>(), 4);
const ACTION = memory.data(SigactionField.SIZEOF, 4);

export function sigbit(signal: i32): i32 {
  return 1 << signal;
}

/** `mask` is blocked while `handler` runs, as the signal itself is. `flags` are the SA_* ones. */
export function sigaction(signal: i32, handler: Handler, flags: i32 = 0, mask: i32 = 0): i32 {
  if (u32(signal) >= u32(NSIG)) return fail(Errno.EINVAL);
  store<Handler>(HANDLERS + signal * sizeof<usize>(), handler);
  return setAction(signal, Disposition.Catch, flags, mask);
}

export function ignoreSignal(signal: i32): i32 {
  return setAction(signal, Disposition.Ignore, 0, 0);
}

export function defaultSignal(signal: i32): i32 {
  return setAction(signal, Disposition.Default, 0, 0);
}

export function dispositionOf(signal: i32): Disposition {
  sys.sigaction(signal, 0, ACTION);
  return load<i32>(ACTION + SigactionField.Disposition);
}

function setAction(signal: i32, disposition: Disposition, flags: i32, mask: i32): i32 {
  store<i32>(ACTION + SigactionField.Disposition, disposition);
  store<i32>(ACTION + SigactionField.Flags, flags);
  store<i32>(ACTION + SigactionField.Mask, mask);
  return check(sys.sigaction(signal, ACTION, 0));
}

/** `how` is SIG_BLOCK, SIG_UNBLOCK or SIG_SETMASK. Returns the previous mask. */
export function sigprocmask(how: i32, set: i32): i32 {
  return counted(sys.sigprocmask(how, set, RESULT));
}

export function sigpending(): i32 {
  return counted(sys.sigpending(RESULT));
}

/** Sleeps with `mask` in force until a handler has run. */
export function sigsuspend(mask: i32): void {
  sys.sigsuspend(mask);
}

export function kill(pid: i32, signal: i32): i32 {
  return check(sys.kill(pid, signal));
}

export function raise(signal: i32): i32 {
  return kill(getpid(), signal);
}

/** Asks for SIGALRM after this many nanoseconds; 0 cancels. Returns what was left of the last request. */
export function alarm(nanoseconds: i64): i64 {
  sys.alarm(nanoseconds, RESULT);
  return load<i64>(RESULT);
}

const TAKEN = memory.data(2 * sizeof<i32>(), 4);

/** For the generated wrappers: runs every handler that is due, and returns `result` without its mark. */
export function runHandlers(result: i32): i32 {
  const savedResult = load<i64>(RESULT);
  const savedErrno = errno;
  while ((raw.sigtake(TAKEN, TAKEN + sizeof<i32>()) & ~SIGNALS_PENDING) == Errno.OK) {
    const signal = load<i32>(TAKEN);
    const mask = load<i32>(TAKEN + sizeof<i32>());
    const handler = load<Handler>(HANDLERS + signal * sizeof<usize>());
    handler(signal);
    raw.sigprocmask(SIG_SETMASK, mask, TAKEN);
  }
  store<i64>(RESULT, savedResult);
  fail(savedErrno);
  return result & ~SIGNALS_PENDING;
}

/** By number, without the "SIG". */
// prettier-ignore
export const SIGNAL_NAMES: StaticArray<string> = [
  "0", "HUP", "INT", "QUIT", "ILL", "TRAP", "ABRT", "BUS", "FPE", "KILL", "USR1", "SEGV", "USR2", "PIPE", "ALRM",
  "TERM", "STKFLT", "CHLD", "CONT", "STOP", "TSTP", "TTIN", "TTOU", "URG", "XCPU", "XFSZ", "VTALRM", "PROF",
  "WINCH", "IO", "PWR", "SYS",
];

/** A number, or a name in either case, with or without its "SIG". EXIT is 0. FAILED if it is neither. */
export function parseSignal(text: string): i32 {
  const number = parseInteger(text);
  if (number != BAD_NUMBER) return u64(number) < u64(NSIG) ? i32(number) : FAILED;
  let name = "";
  for (let i = 0; i < text.length; i++) name += String.fromCharCode(toUpper(text.charCodeAt(i)));
  if (name == "EXIT") return 0;
  return SIGNAL_NAMES.indexOf(name.startsWith("SIG") ? name.substring(3) : name);
}

// prettier-ignore
const DESCRIPTIONS: StaticArray<string> = [
  "Unknown signal 0", "Hangup", "Interrupt", "Quit", "Illegal instruction", "Trace/breakpoint trap", "Aborted",
  "Bus error", "Floating point exception", "Killed", "User defined signal 1", "Segmentation fault",
  "User defined signal 2", "Broken pipe", "Alarm clock", "Terminated", "Stack fault", "Child exited", "Continued",
  "Stopped (signal)", "Stopped", "Stopped (tty input)", "Stopped (tty output)", "Urgent I/O condition",
  "CPU time limit exceeded", "File size limit exceeded", "Virtual timer expired", "Profiling timer expired",
  "Window changed", "I/O possible", "Power failure", "Bad system call",
];

export function strsignal(signal: Signal): string {
  return DESCRIPTIONS[signal];
}
