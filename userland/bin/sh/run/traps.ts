/** Signals and traps. A handler only notes its signal; the action runs between commands. */
import { Disposition, NSIG, Signal } from "../../../../abi/signal";
import { EXIT_SIGNAL_BASE } from "../../../lib/libc/crt/exit";
import {
  defaultSignal,
  dispositionOf,
  ignoreSignal,
  raise,
  sigaction,
  sigbit,
} from "../../../lib/libc/sys/signal";
import { isOn, Option } from "../options";
import { EXIT_ERROR, shell, Unwinding } from "../state";
import { exitShell } from "./exit";
import { controlsJobs } from "./job-control";
import { runText } from "./script";

/** The condition that stands in the place of signal 0. */
export const EXIT_TRAP = 0;

const INTERRUPTS = (1 << Signal.SIGINT) | (1 << Signal.SIGQUIT);
const STOPS = (1 << Signal.SIGTSTP) | (1 << Signal.SIGTTIN) | (1 << Signal.SIGTTOU);
/** What an interactive shell outlives. */
const TERMINATIONS = INTERRUPTS | (1 << Signal.SIGTERM);
/** What bash runs its EXIT trap for before it dies. */
const ENDINGS = (1 << Signal.SIGHUP) | (1 << Signal.SIGINT) | (1 << Signal.SIGTERM);

/** Null is the default, and "" ignores. In a subshell some are only its parent's, kept for `trap` to show. */
const actions = new StaticArray<string | null>(NSIG);

// Sets of signals:
export let pendingSignals = 0;
/** Those with an action that runs in this process. */
let trapped = 0;
/** Those whose disposition at the shell's start has been looked at. */
let examined = 0;
let ignoredAtStart = 0;
/** Those that are ignored although no trap says so. */
let ignored = 0;
/** Those that the shell keeps from itself, but not from its children. */
let own = 0;

/** The signal that the shell will die of once its EXIT trap has run, or 0. */
let fatalSignal = 0;

/** $? from before the running trap, for a bare `exit`; negative outside a trap. */
export let statusBeforeTrap = -1;
/** What `shell.calls` was then. */
export let callsBeforeTrap = 0;

export function noteSignal(signal: i32): void {
  pendingSignals |= sigbit(signal);
}

export function hasTraps(): bool {
  return trapped != 0;
}

/** The signals that have no trap, and are caught only so that the EXIT trap can run. */
function delayedSignals(): i32 {
  const isInteractive = isOn(Option.Interactive) && !shell.isSubshell;
  return shell.isBash && !isInteractive && trapped & sigbit(EXIT_TRAP) ? ENDINGS & ~trapped : 0;
}

/** Whether one of them has come. Nothing should then be waited for. */
export function isDying(): bool {
  return (pendingSignals & delayedSignals()) != 0;
}

/** Returns only if no such signal has ended the script. */
export function dieOfFatalSignal(): void {
  if (!fatalSignal) return;
  defaultSignal(fatalSignal);
  raise(fatalSignal);
}

function examine(signal: i32): void {
  if (examined & sigbit(signal)) return;
  examined |= sigbit(signal);
  if (signal == EXIT_TRAP || dispositionOf(signal) != Disposition.Ignore) return;
  ignoredAtStart |= sigbit(signal);
  ignored |= sigbit(signal);
}

/** Tells the kernel what is now wanted for each signal in `set`. */
function install(set: i32): void {
  for (let signal = 1; signal < NSIG; signal++) {
    const bit = sigbit(signal);
    if (!(set & bit)) continue;
    examine(signal);
    const isIgnored = (ignored & bit) != 0 || isEmpty(actions[signal]);
    const isWatched = ((own & sigbit(Signal.SIGINT)) | delayedSignals()) & bit;
    if (trapped & bit || (isWatched && !isIgnored)) sigaction(signal, noteSignal);
    else if (isIgnored || own & bit) ignoreSignal(signal);
    else defaultSignal(signal);
  }
}

function isEmpty(action: string | null): bool {
  return action !== null && action.length == 0;
}

export function trapAction(signal: i32): string | null {
  return actions[signal];
}

/** A script cannot undo the ignoring of a signal that it was started with. */
export function setTrap(signal: i32, action: string | null): void {
  for (let other = 0; other < NSIG; other++) {
    if (!(trapped & sigbit(other)) && !isEmpty(actions[other])) actions[other] = null;
  }
  examine(signal);
  const bit = sigbit(signal);
  if (ignoredAtStart & bit && !isOn(Option.Interactive)) return;
  actions[signal] = action;
  ignored &= ~bit;
  trapped = action === null || isEmpty(action) ? trapped & ~bit : trapped | bit;
  install(signal == EXIT_TRAP && shell.isBash ? ENDINGS : bit);
}

function setOwnSignals(set: i32): void {
  const changed = own ^ set;
  own = set;
  install(changed);
}

export function updateOwnSignals(): void {
  const isInteractive = isOn(Option.Interactive) && !shell.isSubshell;
  setOwnSignals((isInteractive ? TERMINATIONS : 0) | (controlsJobs() ? STOPS : 0));
}

/** Before `exec`. */
export function releaseOwnSignals(): void {
  setOwnSignals(0);
}

/** On entering a subshell. */
export function resetTraps(): void {
  const changed = trapped | own | delayedSignals();
  trapped = own = pendingSignals = fatalSignal = 0;
  statusBeforeTrap = -1;
  install(changed);
}

function ignore(set: i32): void {
  ignored |= set;
  install(set);
}

/** For a background job that shares the shell's process group, and so hears the keyboard. */
export function ignoreInterrupts(): void {
  ignore(INTERRUPTS);
}

export function ignoreStops(): void {
  ignore(STOPS);
}

/** Abandons the command if the shell is dying, or is interactive and has no trap for a Ctrl-C that was typed. */
export function noticeInterrupt(): void {
  const bit = sigbit(Signal.SIGINT);
  if (isDying()) {
    shell.unwinding = Unwinding.Interrupt;
  } else if (pendingSignals & bit & ~trapped) {
    pendingSignals &= ~bit;
    shell.unwinding = Unwinding.Interrupt;
  }
}

/** The status of a `wait` or `read` that a signal has cut short. */
export function interruptedStatus(): i32 {
  return pendingSignals ? EXIT_SIGNAL_BASE + ctz(pendingSignals) : EXIT_ERROR;
}

export function runPendingTraps(): void {
  if (isDying()) {
    fatalSignal = ctz(pendingSignals & delayedSignals());
    pendingSignals = 0;
    exitShell(shell.status);
  }
  noticeInterrupt();
  while (pendingSignals && shell.unwinding != Unwinding.Interrupt) {
    const signal = ctz(pendingSignals);
    pendingSignals &= ~sigbit(signal);
    if (trapped & sigbit(signal)) runAction(actions[signal]!);
    noticeInterrupt();
  }
}

/** It runs at most once. */
export function runExitTrap(): void {
  if (!(trapped & sigbit(EXIT_TRAP))) return;
  const action = actions[EXIT_TRAP]!;
  setTrap(EXIT_TRAP, null);
  runAction(action);
}

/** What was going on is put back afterwards, unless the action itself jumps. */
function runAction(action: string): void {
  const status = shell.status;
  const unwinding = shell.unwinding;
  const loopsToLeave = shell.loopsToLeave;
  const wasTested = shell.isTested;
  const outerStatus = statusBeforeTrap;
  const outerCalls = callsBeforeTrap;
  statusBeforeTrap = status;
  callsBeforeTrap = shell.calls;
  shell.unwinding = Unwinding.None;
  shell.isTested = false;
  runText(action);
  callsBeforeTrap = outerCalls;
  shell.isTested = wasTested;
  statusBeforeTrap = outerStatus;
  if (shell.unwinding) return;
  shell.unwinding = unwinding;
  shell.loopsToLeave = loopsToLeave;
  shell.status = status;
}
