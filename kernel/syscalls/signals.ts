/** System calls that send signals, and that say what to do with them. */
import { Errno } from "../../abi/errno";
import {
  Disposition,
  NSIG,
  SA_NODEFER,
  SA_RESETHAND,
  SIG_BLOCK,
  SIG_SETMASK,
  SIG_UNBLOCK,
  SigactionField,
  Signal,
} from "../../abi/signal";
import { monotonic } from "../base/clock";
import { copyin, copyout, copyout32, copyout64, isUserRange } from "../base/io/usermem";
import { sleepOn } from "../base/sched/sleep";
import { curthread, WaitChannel } from "../base/sched/thread";
import { NEVER } from "../base/sched/timer";
import { blankRecord } from "../base/stack";
import { Process, selectTargets } from "../process/process";
import { sessionOf } from "../process/session";
import { Alarm, psignal, reviewSignals, sigbit, SignalState, UNSTOPPABLE } from "../process/signal";

/** Signal 0 sends nothing, but still tells whether it could have. */
export function sys_kill(proc: Process, pid: i32, signal: i32): Errno {
  if (u32(signal) >= u32(NSIG)) return Errno.EINVAL;
  const targets = selectTargets(proc, pid);
  let error = targets.length == 0 ? Errno.ESRCH : Errno.EPERM;
  for (let i = 0; i < targets.length; i++) {
    if (!maySignal(proc, targets[i], signal)) continue;
    if (signal != 0) psignal(targets[i], signal);
    error = Errno.OK;
  }
  return error;
}

function maySignal(sender: Process, target: Process, signal: Signal): bool {
  const from = sender.cred;
  const to = target.cred;
  if (from.privileged || (signal == Signal.SIGCONT && sessionOf(sender) == sessionOf(target))) return true;
  return (
    from.uid == to.realUid ||
    from.uid == to.savedUid ||
    from.realUid == to.realUid ||
    from.realUid == to.savedUid
  );
}

export function sys_sigaction(proc: Process, signal: i32, action: usize, previous: usize): Errno {
  if (signal <= 0 || signal >= NSIG || (action && sigbit(signal) & UNSTOPPABLE)) return Errno.EINVAL;
  if (previous && !isUserRange(previous, SigactionField.SIZEOF)) return Errno.EFAULT;
  const record = blankRecord(2 * SigactionField.SIZEOF);
  const oldRecord = record + SigactionField.SIZEOF;
  describeAction(proc.signals, signal, oldRecord);
  const error = action
    ? copyin(action, record, SigactionField.SIZEOF) || setAction(proc, signal, record)
    : Errno.OK;
  return error || !previous ? error : copyout(oldRecord, previous, SigactionField.SIZEOF);
}

function describeAction(signals: SignalState, signal: Signal, record: usize): void {
  const bit = sigbit(signal);
  const uncaught = signals.ignored & bit ? Disposition.Ignore : Disposition.Default;
  store<i32>(record + SigactionField.Disposition, signals.caught & bit ? Disposition.Catch : uncaught);
  store<i32>(record + SigactionField.Flags, signals.flags[signal]);
  store<i32>(record + SigactionField.Mask, signals.masks[signal]);
}

function setAction(proc: Process, signal: Signal, record: usize): Errno {
  const disposition = load<i32>(record + SigactionField.Disposition);
  if (u32(disposition) > u32(Disposition.Catch)) return Errno.EINVAL;
  const signals = proc.signals;
  const bit = sigbit(signal);
  signals.caught = disposition == Disposition.Catch ? signals.caught | bit : signals.caught & ~bit;
  signals.ignored = disposition == Disposition.Ignore ? signals.ignored | bit : signals.ignored & ~bit;
  signals.flags[signal] = load<i32>(record + SigactionField.Flags);
  signals.masks[signal] = load<i32>(record + SigactionField.Mask);
  signals.pending &= ~(bit & signals.discarded);
  reviewSignals(proc);
  return Errno.OK;
}

function setMask(proc: Process, mask: i32): void {
  curthread.signalMask = mask & ~UNSTOPPABLE;
  reviewSignals(proc);
}

export function sys_sigprocmask(proc: Process, how: i32, set: i32, previous: usize): Errno {
  const old = curthread.signalMask;
  if (how != SIG_BLOCK && how != SIG_UNBLOCK && how != SIG_SETMASK) return Errno.EINVAL;
  setMask(proc, how == SIG_BLOCK ? old | set : how == SIG_UNBLOCK ? old & ~set : set);
  return copyout32(old, previous);
}

export function sys_sigpending(proc: Process, set: usize): Errno {
  return copyout32(proc.signals.pending & curthread.signalMask, set);
}

/** Nobody wakes it: only a signal ends the sleep. */
const pauseChannel = new WaitChannel("pause");

/** The old mask comes back after the handler, by way of sigtake. */
export function sys_sigsuspend(proc: Process, mask: i32): Errno {
  const thread = curthread;
  if (!thread.isSuspended) thread.maskBeforeSuspend = thread.signalMask;
  thread.isSuspended = true;
  setMask(proc, mask);
  return thread.interrupted ? Errno.EINTR : sleepOn(pauseChannel);
}

export function sys_sigtake(proc: Process, taken: usize, maskToRestore: usize): Errno {
  const signals = proc.signals;
  const thread = curthread;
  if (!thread.interrupted) return Errno.EAGAIN;
  const signal = ctz(thread.dueSignals);
  const bit = sigbit(signal);
  copyout32(signal, taken);
  copyout32(thread.isSuspended ? thread.maskBeforeSuspend : thread.signalMask, maskToRestore);

  thread.isSuspended = false;
  signals.pending &= ~bit;
  if (signals.flags[signal] & SA_RESETHAND) signals.caught &= ~bit;
  setMask(proc, thread.signalMask | signals.masks[signal] | (signals.flags[signal] & SA_NODEFER ? 0 : bit));
  return Errno.OK;
}

export function sys_alarm(proc: Process, nanoseconds: i64, left: usize): Errno {
  if (nanoseconds < 0) return Errno.EINVAL;
  if (!proc.signals.alarm) proc.signals.alarm = new Alarm(proc);
  const alarm = proc.signals.alarm!;
  const now = monotonic();
  const remaining = alarm.deadline == NEVER ? 0 : max(1, alarm.deadline - now);
  if (nanoseconds == 0) alarm.cancel();
  else alarm.start(now + min(nanoseconds, NEVER - 1 - now));
  return copyout64(remaining, left);
}
