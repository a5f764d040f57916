/**
 * fork. The kernel copies what it holds of the process, and the host copies the program.
 *
 * The host can do that only while the program is suspended, so the call first gives up the processor.
 * Parent and child then each make it again, and each finds its own answer waiting.
 */
import { Errno } from "../../abi/errno";
import * as host from "../base/host";
import { copyout32 } from "../base/io/usermem";
import { memoryQuota, processQuota } from "../base/limits";
import { enqueue, yieldProcessor } from "../base/sched/scheduler";
import { inheritTracer } from "../trace/ktrace";
import { MappingTable } from "../vm/mapping";
import { addProcess, allocatePid, NO_PROCESS, Process } from "./process";

/** Errors: EAGAIN for too many processes, ENOMEM, or ENOSYS if the program's engine cannot copy it. */
export function sys_fork(proc: Process, result: usize): Errno {
  if (proc.call.resumed) return copyout32(proc.call.forkResult, result);

  const mappings = proc.mappings.copy();
  if (!mappings) return Errno.ENOMEM;
  const error = startChild(proc, mappings);
  if (error != Errno.WouldSleep) mappings.clear();
  return error;
}

function startChild(proc: Process, mappings: MappingTable): Errno {
  if (!memoryQuota.hasRoom(proc.memoryCharge)) return Errno.ENOMEM;
  const pid = allocatePid();
  if (pid == NO_PROCESS) return Errno.EAGAIN;
  const error = host.process_fork(proc.pid, pid);
  if (error) {
    processQuota.refund(1);
    return error;
  }

  const child = addProcess(pid, proc.cred, proc);
  inherit(child, proc);
  child.mappings = mappings;
  child.call.resumed = true;
  child.call.forkResult = 0;
  proc.call.forkResult = pid;
  const yielded = yieldProcessor();
  enqueue(child);
  return yielded;
}

/** Pending signals, the alarm, record locks and processor time are not inherited. */
function inherit(child: Process, parent: Process): void {
  child.descriptors.copy(parent.descriptors);
  child.signals.inherit(parent.signals);
  child.umask = parent.umask;
  child.confined = parent.confined;
  child.args = parent.args;
  child.environment = parent.environment;
  child.setMemory(parent.memoryBytes);
  child.nice = parent.nice;
  child.fileSizeLimit = parent.fileSizeLimit;
  child.hardLimits = parent.hardLimits.slice();
  inheritTracer(child, parent);
}
