/**
 * The way in and out of the kernel. The build wraps every call in abi/syscalls.master like this:
 *
 *     const thread = enterSyscall();
 *     if (!mayStart(thread)) return bypassSyscall(thread);
 *     const traced = tracing ? traceSyscall(thread, its signature and arguments) : null;
 *     return leaveSyscall(thread, pointers are good ? sys_name(curproc(), ...) : EFAULT, traced);
 */
import { Errno } from "../../abi/errno";
import { SA_RESTART, SIGNALS_PENDING } from "../../abi/signal";
import { heldBuffers } from "../../vfs/block/bio";
import { lockedVnodes } from "../../vfs/vnode";
import { collectIfDue } from "../base/collector";
import { holdCurrentThread, paused } from "../base/sched/pause";
import { yieldProcessor } from "../base/sched/scheduler";
import { CALL_WORK, chargeWork, preemptionIsDue } from "../base/sched/slice";
import { curthread, Thread, ThreadState } from "../base/sched/thread";
import { resetStack } from "../base/stack";
import { tracing } from "../base/trace/points";
import { flushTrace } from "../base/trace/tracer";
import { curproc } from "../process/process";
import { actOnSignals } from "../process/signal";
import { endCall } from "../process/threads";
import { Parameter, traceSyscallEnd } from "../trace/syscalls";

let isInSyscall = false;

export function enterSyscall(): Thread {
  assert(!isInSyscall, "an earlier system call was cut off half-way");
  collectIfDue();
  resetStack();
  const thread = curthread;
  assert(thread.state == ThreadState.Runnable, "system call from a thread that is not running");
  isInSyscall = true;
  return thread;
}

/** A program that does nothing but make slow calls must lose the processor too. */
export function mayStart(thread: Thread): bool {
  if (paused && thread.inProgram) return false;
  chargeWork(CALL_WORK);
  return !thread.inProgram || !(thread.call.finished || thread.proc.stopped || preemptionIsDue());
}

export function bypassSyscall(thread: Thread): Errno {
  if (thread.call.finished && !paused) return leaveSyscall(thread, thread.call.result, null);
  isInSyscall = false;
  return paused ? holdCurrentThread() : yieldProcessor();
}

export function leaveSyscall(thread: Thread, result: Errno, traced: Parameter[] | null): Errno {
  assert(lockedVnodes == 0 && heldBuffers == 0, "a system call left a vnode locked or a buffer held");
  if (result != Errno.WouldSleep) {
    assert(thread.state != ThreadState.Sleeping, "a system call went on after its thread had gone to sleep");
    endCall(thread);
  }
  isInSyscall = false;
  if (tracing) traceSyscallEnd(thread, result, traced);
  actOnSignals();
  if (tracing) flushTrace();
  if (thread.state == ThreadState.Dead) return Errno.Gone;
  if (result == Errno.WouldSleep) {
    thread.call.resumed = true;
    // Only another thread of its process could close a descriptor meanwhile.
    if (curproc().threads.length > 1) curproc().descriptors.keepFor(thread.call);
    return result;
  }
  return thread.proc.stopped || thread.interrupted ? returnThroughSignals(thread, result) : result;
}

function returnThroughSignals(thread: Thread, result: Errno): Errno {
  if (result == Errno.Gone) return result;
  if (thread.proc.stopped && thread.inProgram) {
    thread.call.finished = true;
    thread.call.result = result;
    return Errno.WouldSleep;
  }
  const flags = curproc().signals.flags;
  if (result == Errno.ERESTART && !(flags[ctz(thread.dueSignals)] & SA_RESTART)) result = Errno.EINTR;
  return thread.inProgram ? result | SIGNALS_PENDING : result;
}
