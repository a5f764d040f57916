/** WASI's calls about the process and its surroundings: arguments, clocks, randomness, exit. */
import { Errno } from "../../abi/errno";
import { NSIG, Signal } from "../../abi/signal";
import { Clock } from "../../abi/wasi";
import { addressOf, Bytes } from "../base/bytes";
import { monotonic, realtime } from "../base/clock";
import { Direction, Uio } from "../base/io/uio";
import { copyout, copyout32, copyout64, isUserRange } from "../base/io/usermem";
import { yieldProcessor } from "../base/sched/scheduler";
import { cpuTimeOf } from "../base/sched/slice";
import { curthread } from "../base/sched/thread";
import { uiomoveRandom } from "../dev/memory";
import { exit } from "../process/exit";
import { Process } from "../process/process";
import { psignal } from "../process/signal";

function countStrings(list: Bytes): i32 {
  let count = 0;
  for (let i = 0; i < list.length; i++) if (unchecked(list[i]) == 0) count++;
  return count;
}

function copyoutSizes(list: Bytes, count: usize, size: usize): Errno {
  copyout32(countStrings(list), count);
  return copyout32(list.length, size);
}

/** Copies the strings to `text`, and a pointer to each to `pointers`. */
function copyoutList(list: Bytes, pointers: usize, text: usize): Errno {
  if (!isUserRange(text, list.length)) return Errno.EFAULT;
  const starts = new StaticArray<u32>(countStrings(list));
  for (let i = 0, next = 0; i < list.length; i++) {
    if (i == 0 || unchecked(list[i - 1]) == 0) starts[next++] = u32(text + i);
  }
  const error = copyout(changetype<usize>(starts), pointers, starts.length * sizeof<u32>());
  return error || copyout(addressOf(list), text, list.length);
}

export function sys_args_sizes_get(proc: Process, count: usize, size: usize): Errno {
  return copyoutSizes(proc.args, count, size);
}

export function sys_args_get(proc: Process, pointers: usize, text: usize): Errno {
  return copyoutList(proc.args, pointers, text);
}

export function sys_environ_sizes_get(proc: Process, count: usize, size: usize): Errno {
  return copyoutSizes(proc.environment, count, size);
}

export function sys_environ_get(proc: Process, pointers: usize, text: usize): Errno {
  return copyoutList(proc.environment, pointers, text);
}

/** The host's clocks come as milliseconds in a double, which is good to about a microsecond. */
const CLOCK_RESOLUTION = 1000;

function isClock(clock: i32): bool {
  return u32(clock) <= u32(Clock.ThreadCpuTime);
}

export function sys_clock_res_get(_proc: Process, clock: i32, resolution: usize): Errno {
  return isClock(clock) ? copyout64(CLOCK_RESOLUTION, resolution) : Errno.EINVAL;
}

export function sys_clock_time_get(proc: Process, clock: i32, _precision: i64, time: usize): Errno {
  if (!isClock(clock)) return Errno.EINVAL;
  if (clock == Clock.Realtime) return copyout64(realtime(), time);
  if (clock == Clock.Monotonic) return copyout64(monotonic(), time);
  return copyout64(clock == Clock.ProcessCpuTime ? proc.cpuTime : cpuTimeOf(curthread), time);
}

export function sys_random_get(_proc: Process, buffer: usize, length: u32): Errno {
  const uio = Uio.at(0);
  const error = uio.setUserBuffer(Direction.Read, buffer, length);
  if (!error) uiomoveRandom(uio);
  return error;
}

export function sys_sched_yield(_proc: Process): Errno {
  return curthread.call.resumed ? Errno.OK : yieldProcessor();
}

export function sys_proc_exit(proc: Process, code: i32): Errno {
  return exit(proc, code);
}

/** WASI's list of signals is ours without SIGSTKFLT. */
export function sys_proc_raise(proc: Process, wasiSignal: i32): Errno {
  if (u32(wasiSignal) >= u32(NSIG - 1)) return Errno.EINVAL;
  if (wasiSignal != 0) psignal(proc, wasiSignal < Signal.SIGSTKFLT ? wasiSignal : wasiSignal + 1);
  return Errno.OK;
}
