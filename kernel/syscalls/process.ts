/** System calls about the calling process. */
import { Errno } from "../../abi/errno";
import { AT_FDCWD } from "../../abi/fcntl";
import { ACCESSPERMS } from "../../abi/stat";
import { sliceIsOver, yieldProcessor } from "../base/scheduler";
import { copyout32 } from "../base/usermem";
import { execve } from "../exec";
import { firstPath, preparePath } from "../paths";
import { Process } from "../process";

export function sys_umask(proc: Process, mask: i32, previous: usize): Errno {
  const old = proc.umask;
  proc.umask = mask & ACCESSPERMS;
  return copyout32(old, previous);
}

export function sys_execve(
  proc: Process,
  path: usize,
  length: u32,
  args: usize,
  argsSize: u32,
  environment: usize,
  environmentSize: u32,
): Errno {
  const error = preparePath(firstPath, proc, AT_FDCWD, path, length);
  return error ? error : execve(proc, firstPath, args, argsSize, environment, environmentSize);
}

export function sys_sched_tick(proc: Process): Errno {
  return !proc.call.resumed && sliceIsOver() ? yieldProcessor() : Errno.OK;
}
