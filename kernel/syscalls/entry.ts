/**
 * The way in and out of the kernel. The build wraps every call in abi/syscalls.master like this:
 *
 *     const proc = enterSyscall();
 *     if (!mayStart(proc)) return bypassSyscall(proc);
 *     if (tracing) traceSyscall(proc, its signature and arguments);
 *     return leaveSyscall(proc, pointers are good ? sys_name(proc, ...) : EFAULT);
 */
import { Errno } from "../../abi/errno";
import { SA_RESTART, SIGNALS_PENDING } from "../../abi/signal";
import { heldBuffers } from "../../vfs/block/bio";
import { lockedVnodes } from "../../vfs/vnode";
import { collectIfDue } from "../base/collector";
import {
  CALL_WORK,
  chargeWork,
  curtask,
  holdCurrentTask,
  paused,
  preemptionIsDue,
  TaskState,
  yieldProcessor,
} from "../base/sched/scheduler";
import { stopWatching } from "../base/sched/sleep";
import { tracing } from "../base/trace/points";
import { flushTrace } from "../base/trace/tracer";
import { OpenFile } from "../file/file";
import { Process } from "../process/process";
import { actOnSignals } from "../process/signal";
import { traceSyscallEnd } from "../trace/syscalls";

/** What a system call has achieved before it sleeps, so that its repeat can go on from there. */
export class CallProgress {
  /** The call has been started before. */
  resumed: bool = false;
  /** Bytes already written. */
  transferred: i32 = 0;
  /** When it began, on the monotonic clock, if it has a time-out. */
  startTime: i64 = 0;
  /** A FIFO that is open, but whose other end has yet to be. */
  opening: OpenFile | null = null;
  forkResult: i32 = 0;
  /** The call is done, with `result`, but the process was stopped before it could return. */
  finished: bool = false;
  result: Errno = Errno.OK;
}

/** The process that is inside a system call now. */
export let caller: Process | null = null;

export function enterSyscall(): Process {
  assert(!caller, "an earlier system call was cut off half-way");
  collectIfDue();
  const proc = changetype<Process>(curtask);
  assert(proc.state == TaskState.Runnable, "system call from a process that is not running");
  caller = proc;
  return proc;
}

/** A program that does nothing but make slow calls must lose the processor too. */
export function mayStart(proc: Process): bool {
  if (paused && proc.inProgram) return false;
  chargeWork(CALL_WORK);
  return !proc.inProgram || !(proc.call.finished || proc.stopped || preemptionIsDue());
}

export function bypassSyscall(proc: Process): Errno {
  if (proc.call.finished && !paused) return leaveSyscall(proc, proc.call.result);
  caller = null;
  return paused ? holdCurrentTask() : yieldProcessor();
}

export function leaveSyscall(proc: Process, result: Errno): Errno {
  assert(lockedVnodes == 0 && heldBuffers == 0, "a system call left a vnode locked or a buffer held");
  caller = null;
  if (tracing) traceSyscallEnd(proc, result);
  actOnSignals();
  if (tracing) flushTrace();
  if (proc.isZombie) return Errno.Gone;
  if (result == Errno.WouldSleep) {
    proc.call.resumed = true;
    return result;
  }
  endCall(proc);
  return proc.stopped || proc.interrupted ? returnThroughSignals(proc, result) : result;
}

function returnThroughSignals(proc: Process, result: Errno): Errno {
  if (result == Errno.Gone) return result;
  if (proc.stopped && proc.inProgram) {
    proc.call.finished = true;
    proc.call.result = result;
    return Errno.WouldSleep;
  }
  const signals = proc.signals;
  if (result == Errno.ERESTART && !(signals.flags[ctz(signals.due)] & SA_RESTART)) result = Errno.EINTR;
  return proc.inProgram ? result | SIGNALS_PENDING : result;
}

/** Forgets the call that `proc` was making, whether it finished or not. */
export function endCall(proc: Process): void {
  stopWatching(proc);
  const call = proc.call;
  call.resumed = call.finished = false;
  call.transferred = 0;
  proc.lockOwner.waitingFor = null;
  const opening = call.opening;
  if (!opening) return;
  call.opening = null;
  opening.release();
}
