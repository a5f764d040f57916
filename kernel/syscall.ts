/**
 * The way in and out of the kernel. The build wraps every call in abi/syscalls.master like this:
 *
 *     const proc = enterSyscall();
 *     if (mustYield(proc)) return preemptSyscall();
 *     return leaveSyscall(proc, pointers are good ? sys_name(proc, ...) : EFAULT);
 */
import { Errno } from "../abi/errno";
import { lockedVnodes } from "../vfs/vnode";
import { collectIfDue } from "./base/collector";
import { chargeWork, curtask, preemptionIsDue, TaskState, yieldProcessor } from "./base/scheduler";
import { stopWatching } from "./base/sleep";
import { exitProcess } from "./exit";
import { Process } from "./process";

/** What any call counts as, in bytes copied. */
const CALL_WORK = 4 << 10;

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
export function mustYield(proc: Process): bool {
  chargeWork(CALL_WORK);
  return proc.inProgram && preemptionIsDue();
}

/** Leaves without having started the call. */
export function preemptSyscall(): Errno {
  caller = null;
  return yieldProcessor();
}

export function leaveSyscall(proc: Process, result: Errno): Errno {
  assert(lockedVnodes == 0, "a system call left a vnode locked");
  caller = null;
  if (proc.state == TaskState.Dead) return Errno.Gone;
  if (proc.fatalSignal) return exitProcess(proc, 0, proc.fatalSignal);
  if (result == Errno.WouldSleep) proc.call.resumed = true;
  else endCall(proc);
  return result;
}

/** Forgets the call that `proc` was making, whether it finished or not. */
export function endCall(proc: Process): void {
  stopWatching(proc);
  const call = proc.call;
  if (!call.resumed) return;
  call.resumed = false;
  call.transferred = 0;
  proc.lockOwner.waitingFor = null;
  const opening = call.opening;
  call.opening = null;
  if (opening) opening.release();
}
