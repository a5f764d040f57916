/**
 * Signals.
 *
 * Sending one only makes it pending. It is acted on when the kernel is about to return to the host,
 * because a process cannot safely end in the middle of somebody's system call. A caught signal stays
 * pending until its program takes it: see SIGNALS_PENDING.
 */
import { STATUS_CODE_SHIFT, STATUS_CONTINUED, STATUS_STOPPED } from "../../abi/process";
import { NSIG, Signal } from "../../abi/signal";
import { Layer } from "../../abi/trace";
import { showSignal } from "../base/generated/names";
import { enqueue } from "../base/sched/scheduler";
import { wakeThread } from "../base/sched/sleep";
import { Timer } from "../base/sched/timer";
import { event, Trace, tracing } from "../base/trace/points";
import { traceAs } from "../base/trace/tracer";
import { exitProcess, notifyParent } from "./exit";
import { Process } from "./process";

export function sigbit(signal: Signal): i32 {
  return 1 << signal;
}

/** These can be neither caught, ignored nor blocked. */
export const UNSTOPPABLE = (1 << Signal.SIGKILL) | (1 << Signal.SIGSTOP);
const IGNORED_BY_DEFAULT =
  (1 << Signal.SIGCHLD) | (1 << Signal.SIGCONT) | (1 << Signal.SIGURG) | (1 << Signal.SIGWINCH);
const STOPPING =
  (1 << Signal.SIGSTOP) | (1 << Signal.SIGTSTP) | (1 << Signal.SIGTTIN) | (1 << Signal.SIGTTOU);

export class Alarm extends Timer {
  constructor(private readonly proc: Process) {
    super();
  }

  fire(): void {
    psignal(this.proc, Signal.SIGALRM);
  }
}

/** A process's signals. Each thread has a mask of its own. In each set, signal n is bit n. */
export class SignalState {
  pending: i32 = 0;
  ignored: i32 = 0;
  caught: i32 = 0;
  /** By signal: its SA_* flags, and what to block during its handler. */
  readonly flags: StaticArray<i32> = new StaticArray<i32>(NSIG);
  readonly masks: StaticArray<i32> = new StaticArray<i32>(NSIG);
  alarm: Alarm | null = null;
  /** It is among those that actOnSignals will look at. */
  listed: bool = false;

  /** Those that would do nothing if they arrived now. */
  get discarded(): i32 {
    return this.ignored | (IGNORED_BY_DEFAULT & ~this.caught);
  }

  inherit(parent: SignalState): void {
    this.ignored = parent.ignored;
    this.caught = parent.caught;
    for (let signal = 0; signal < NSIG; signal++) {
      this.flags[signal] = parent.flags[signal];
      this.masks[signal] = parent.masks[signal];
    }
  }

  /** For exec: the handlers were in the old program. */
  forgetHandlers(): void {
    this.caught = 0;
    this.flags.fill(0);
  }

  cancelAlarm(): void {
    const alarm = this.alarm;
    if (alarm) alarm.cancel();
  }
}

/** Processes whose signals have changed since they were last acted on. */
const listed = new Array<Process>();

export function psignal(proc: Process, signal: Signal): void {
  if (proc.isZombie) return;
  if (Trace.noteAbout(proc, Layer.Signal, "psignal"))
    event.number("pid", proc.pid).arg("signal", showSignal(signal));
  const signals = proc.signals;
  if (sigbit(signal) & STOPPING) signals.pending &= ~sigbit(Signal.SIGCONT);
  if (signal == Signal.SIGCONT) {
    signals.pending &= ~STOPPING;
    if (proc.stopped) resume(proc);
  }
  signals.pending |= sigbit(signal);
  reviewSignals(proc);
}

/** The signals that no thread of `proc` would take. */
export function blockedSignals(proc: Process): i32 {
  let blocked = ~0;
  for (let i = 0; i < proc.threads.length; i++) blocked &= proc.threads[i].signalMask;
  return blocked;
}

/** What is pending, blocked or caught has changed. A handler is run by the first thread that does not block it. */
export function reviewSignals(proc: Process): void {
  let unclaimed = proc.signals.pending & proc.signals.caught;
  for (let i = 0; i < proc.threads.length; i++) {
    const thread = proc.threads[i];
    thread.dueSignals = unclaimed & ~thread.signalMask;
    unclaimed &= thread.signalMask;
  }
  if (!proc.signals.listed) listed.push(proc);
  proc.signals.listed = true;
}

/** Ends, stops and interrupts processes, as their signals require. That may signal further ones. */
export function actOnSignals(): void {
  if (listed.length == 0) return;
  for (let i = 0; i < listed.length; i++) {
    listed[i].signals.listed = false;
    if (!listed[i].isZombie) act(listed[i]);
  }
  listed.length = 0;
}

function act(proc: Process): void {
  if (tracing) traceAs(proc, proc.isHostTask, null);
  const signals = proc.signals;
  const blocked = blockedSignals(proc);
  signals.pending &= ~(signals.discarded & ~blocked);
  // A stopped process keeps all but SIGKILL for when it is continued.
  const ready = signals.pending & (proc.stopped ? sigbit(Signal.SIGKILL) : ~blocked & ~signals.caught);
  const fatal = ready & ~STOPPING;
  if (fatal) {
    exitProcess(proc, 0, fatal & sigbit(Signal.SIGKILL) ? Signal.SIGKILL : ctz(fatal));
    return;
  }
  signals.pending &= ~ready;
  // Nobody could continue an orphaned group, so the terminal's signals do not stop one.
  if (ready && !proc.isHostTask && (ready & UNSTOPPABLE || !proc.group!.isOrphaned)) stop(proc, ctz(ready));
  for (let i = 0; i < proc.threads.length; i++)
    if (proc.threads[i].interrupted) wakeThread(proc.threads[i], "signal");
}

function stop(proc: Process, signal: Signal): void {
  if (Trace.note(Layer.Signal, "stop")) event.arg("signal", showSignal(signal));
  proc.stopped = true;
  notifyParent(proc, (signal << STATUS_CODE_SHIFT) | STATUS_STOPPED);
}

function resume(proc: Process): void {
  proc.stopped = false;
  for (let i = 0; i < proc.threads.length; i++) if (proc.threads[i].canRun) enqueue(proc.threads[i]);
  notifyParent(proc, STATUS_CONTINUED);
}
