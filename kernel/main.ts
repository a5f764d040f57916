/** The kernel's exports: the system calls, and the controls that the host drives the machine with. */
import { Usage } from "../abi/host";
import { GLOBALS_SIZE } from "../abi/runtime";
import { Signal } from "../abi/signal";
import { TmpfsMount } from "../vfs/fs/tmpfs/mount";
import { NODE_COST } from "../vfs/fs/tmpfs/node";
import { livePages } from "../vfs/fs/tmpfs/pages";
import { exchange, liveVnodes, reclaimCachedVnodes, vnodeReferences } from "../vfs/lifecycle";
import { mountRoot, vnodeUsers } from "../vfs/mount";
import { monotonic, NANOSECONDS_PER_MILLISECOND, passVirtualTime, VIRTUAL_TIME_MAX } from "./base/clock";
import { Credentials } from "./base/cred";
import { liveRings } from "./base/io/ring";
import {
  diskQuota,
  memoryQuota,
  OPEN_FILES_MAX,
  openFileQuota,
  recordLockQuota,
  setLimits,
} from "./base/limits";
import { setSeed } from "./base/random";
import { paused, releaseHeldThread, setPace } from "./base/sched/pause";
import { enqueue, pickHostThread, pickNext, someoneIsWaiting } from "./base/sched/scheduler";
import { switchTo, Thread } from "./base/sched/thread";
import { fireTimers, nextDeadline, pendingTimers } from "./base/sched/timer";
import { tracing } from "./base/trace/points";
import { flushTrace, noteSwitch } from "./base/trace/tracer";
import {
  addProcess,
  allocatePid,
  allocateTaskId,
  findProcess,
  NO_PROCESS,
  Process,
  processCount,
} from "./process/process";
import { actOnSignals, psignal, sigbit } from "./process/signal";
import { findThread } from "./process/threads";

export * from "./generated/entries";
export { heap_end } from "./base/heap";
export { disk_finish } from "./dev/disks";
export { inspect } from "./trace/inspect";
export { trace_start, trace_stop } from "./trace/host-tracer";

export function boot(diskBytes: f64, memoryBytes: f64, processes: i32, descriptors: i32): void {
  setLimits(i64(diskBytes), i64(memoryBytes), processes, descriptors);
  diskQuota.charge(NODE_COST);
  mountRoot(new TmpfsMount(0));
}

/** Where the build's save_globals and restore_globals should work. The memory is then the whole kernel. */
export function globals_area(): usize {
  return memory.data(GLOBALS_SIZE, 8);
}

/** Makes the machine deterministic from here on. */
export function seed(value: f64): void {
  setSeed(reinterpret<u64>(value));
}

/** Makes a process with no descriptors, at "/", in a session of its own. Returns its pid, or 0 if there are too many. */
export function process_create(uid: i32, gid: i32, privileged: bool, isHostTask: bool): i32 {
  const pid = isHostTask ? allocateTaskId() : allocatePid();
  if (pid == NO_PROCESS) return NO_PROCESS;
  const proc = addProcess(pid, new Credentials(uid, gid, privileged), null);
  if (isHostTask) prepareTask(proc);
  return pid;
}

/** Makes a host task that sees files as process `pid` does: with its credentials, directories and umask. */
export function process_shadow(pid: i32): i32 {
  const original = findProcess(pid)!;
  const task = addProcess(allocateTaskId(), original.cred, null);
  prepareTask(task);
  task.cwd = exchange(task.cwd, original.cwd);
  task.root = exchange(task.root, original.root);
  task.umask = original.umask;
  return task.pid;
}

/** The host wants EPIPE and not the signal, and is not bound by the guests' limit on descriptors. */
function prepareTask(task: Process): void {
  task.signals.ignored = sigbit(Signal.SIGPIPE);
  task.descriptors.limit = OPEN_FILES_MAX;
}

/** Gives process `to` a duplicate of a descriptor of process `from`, as `toFd`. */
export function process_pass(from: i32, fd: i32, to: i32, toFd: i32): void {
  findProcess(to)!.descriptors.duplicate(findProcess(from)!.descriptors.slot(fd)!, toFd, false);
}

/** The system calls that follow are this thread's. Its process's memory may be a different one than before. */
export function thread_switch(id: i32, inProgram: bool): void {
  const thread = findThread(id)!;
  thread.inProgram = inProgram;
  thread.userSize = 0;
  switchTo(thread);
}

/** The host has something for this thread to do: it should get a turn. */
export function thread_ready(id: i32): void {
  enqueue(findThread(id)!);
}

export function process_signal(pid: i32, signal: i32): void {
  psignal(findProcess(pid)!, signal);
  actOnSignals();
  if (tracing) flushTrace();
}

/** The id of the thread to run now, or 0 if all are asleep. */
export function schedule(): i32 {
  const thread = paused ? pickHostThread() : pickAnyThread(monotonic());
  noteSwitch(thread);
  return thread ? thread.id : NO_PROCESS;
}

function pickAnyThread(now: i64): Thread | null {
  const held = releaseHeldThread(now);
  if (held) return held;
  fireTimers(now);
  actOnSignals();
  return pickNext(now);
}

/** Whether anything would come of a tick from this thread, which is running. If not, it need make none. */
export function needs_tick(id: i32): bool {
  const thread = findThread(id)!;
  return (
    paused || !thread.canRun || thread.interrupted || someoneIsWaiting() || nextDeadline() <= monotonic()
  );
}

/** Holds every program at its next system call, or lets them go on. */
export function pause(isPaused: bool): void {
  setPace(isPaused, false);
}

/** Lets programs run until one of them starts a system call, and then pauses. It takes a tracer to notice that. */
export function step(): void {
  setPace(false, true);
}

/** Milliseconds until the next timer is due; Infinity if there is none. */
export function idle_time(): f64 {
  const deadline = nextDeadline();
  return deadline > VIRTUAL_TIME_MAX
    ? Infinity
    : f64(deadline - monotonic()) / f64(NANOSECONDS_PER_MILLISECOND);
}

/** In a seeded machine: moves the clock on to the next timer. */
export function skip_idle_time(): void {
  passVirtualTime(max(0, nextDeadline() - monotonic()));
}

/** How much of something is in use, once the caches have been emptied. */
export function usage(kind: Usage): f64 {
  reclaimCachedVnodes();
  // prettier-ignore
  switch (kind) {
    case Usage.Vnodes: return liveVnodes;
    case Usage.VnodeReferences: return vnodeReferences;
    case Usage.VnodeUsers: return vnodeUsers();
    case Usage.OpenFiles: return f64(openFileQuota.used);
    case Usage.Pages: return livePages;
    case Usage.DiskBytes: return f64(diskQuota.used);
    case Usage.PipeBuffers: return liveRings;
    case Usage.MemoryBytes: return f64(memoryQuota.used);
    case Usage.RecordLocks: return f64(recordLockQuota.used);
    case Usage.Processes: return processCount();
    case Usage.Timers: return pendingTimers();
    default: return NaN;
  }
}
