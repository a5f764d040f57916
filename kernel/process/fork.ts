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
import { Progress } from "../base/sched/call";
import { enqueue, yieldProcessor } from "../base/sched/scheduler";
import { onlySleep } from "../base/sched/sleep";
import { curthread } from "../base/sched/thread";
import { inheritTracer } from "../base/trace/tracer";
import { MappingTable } from "../vm/mapping";
import { addProcess, allocatePid, NO_PROCESS, Process } from "./process";

/** The child has been made, and this is what the call is to return. */
class Forked extends Progress {
  constructor(readonly answer: i32) {
    super();
  }
}

/**
 * The child has one thread, a copy of the caller.
 * Errors: EAGAIN for too many processes, ENOMEM, or ENOSYS if the program's engine cannot copy it.
 */
export function sys_fork(proc: Process, result: usize): Errno {
  const forked = curthread.call.find<Forked>();
  if (forked) return copyout32(forked.answer, result);

  // The changes made so far are written now, or both processes would write them.
  let error = onlySleep(proc.mappings.writeBack());
  if (error) return error;
  const mappings = proc.mappings.copy();
  if (!mappings) return Errno.ENOMEM;
  error = startChild(proc, mappings);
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
  const childThread = child.threads[0];
  childThread.signalMask = curthread.signalMask;
  childThread.call.keep(new Forked(0));
  childThread.call.resumed = true;
  curthread.call.keep(new Forked(pid));
  const yielded = yieldProcessor();
  enqueue(childThread);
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
