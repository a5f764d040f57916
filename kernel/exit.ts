/** The end of a process. */
import { Errno } from "../abi/errno";
import { Signal } from "../abi/signal";
import { vrele } from "../vfs/lifecycle";
import * as host from "./base/host";
import { TaskState } from "./base/scheduler";
import { forgetProcess, Process } from "./process";
import { endCall } from "./syscall";

/** Ends `proc`, by `signal` or, if that is 0, with `code`. Returns what its last call should. */
export function exitProcess(proc: Process, code: i32, signal: Signal): Errno {
  assert(proc.state != TaskState.Dead, "a process ended twice");
  endCall(proc);
  proc.state = TaskState.Dead;
  proc.descriptors.closeAll();
  vrele(proc.cwd);
  forgetProcess(proc);
  host.process_ended(proc.pid, code, signal);
  return Errno.Gone;
}
