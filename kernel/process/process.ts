/**
 * Processes, and the table of them.
 *
 *     fork, or the host ──► alive ◄──► stopped ──exit──► zombie ──waitpid──► gone
 *
 * There is no init. A process that the host has made, and an orphan, have no parent, and are gone as
 * soon as they exit. A host task is a process that never runs a program: the host uses one whenever
 * it wants to make system calls for itself, to read a file or to drain a pipe. No guest can see one.
 */
import { RLIM_INFINITY } from "../../abi/process";
import { Signal } from "../../abi/signal";
import { vref } from "../../vfs/lifecycle";
import { LockOwner } from "../../vfs/lockf";
import { rootVnode } from "../../vfs/mount";
import { Vnode } from "../../vfs/vnode";
import { Bytes } from "../base/bytes";
import { monotonic } from "../base/clock";
import { Credentials } from "../base/cred";
import { descriptorLimit, memoryQuota, processQuota } from "../base/limits";
import { cpuTimeOf } from "../base/sched/slice";
import { curthread, ProcessBase, Thread, WaitChannel } from "../base/sched/thread";
import { DescriptorTable } from "../file/descriptors";
import { MappingTable } from "../vm/mapping";
import { findGroup, isGroupOrSessionId, joinGroup, leaveGroup, ProcessGroup, startSession } from "./session";
import { psignal, SignalState } from "./signal";
import { addThread, findThread } from "./threads";

export const NO_PROCESS = 0;
/** What a process with no parent is told that its parent is. No process has this pid. */
export const HOST_PID = 1;
const PID_MAX = 99999;
/** Host tasks are numbered from here, so that they use up no pids. */
const FIRST_TASK_ID = 1 << 20;
const LAST_TASK_ID = 1 << 30;

const DEFAULT_UMASK = 0o022;
/** In `waitStatus`: nothing has happened that the parent has not been told of. */
export const NOTHING_TO_REPORT = -1;

export class Process extends ProcessBase {
  /** Never empty. A zombie keeps its dead ones, for their processor time. */
  readonly threads: Thread[] = [];
  isZombie: bool = false;
  readonly descriptors: DescriptorTable;
  readonly lockOwner: LockOwner;
  readonly signals: SignalState = new SignalState();
  readonly startTime: i64 = monotonic();

  readonly children: Process[] = [];
  readonly childChanged: WaitChannel = new WaitChannel("wait");
  /** Null only for a host task. */
  group: ProcessGroup | null = null;
  waitStatus: i32 = NOTHING_TO_REPORT;
  /** Processor time used by the children that it has waited for, and by theirs. */
  childrenCpuTime: i64 = 0;
  hasExeced: bool = false;
  /** The size of its program's memory; and that with its arguments, which is what it is charged. */
  memoryBytes: i64 = 0;
  memoryCharge: i64 = 0;

  // A child inherits these.
  mappings: MappingTable = new MappingTable();
  cwd: Vnode;
  root: Vnode;
  umask: i32 = DEFAULT_UMASK;
  /** Paths resolve only beneath the descriptor that they start at, as strict WASI has it. */
  confined: bool = false;
  /** Both are NUL-terminated strings, end to end. */
  args: Bytes = new StaticArray<u8>(0);
  environment: Bytes = new StaticArray<u8>(0);
  /** By Resource. */
  hardLimits: i64[] = [RLIM_INFINITY, descriptorLimit];

  constructor(
    pid: i32,
    cred: Credentials,
    public parent: Process | null,
  ) {
    super(pid, pid >= FIRST_TASK_ID, cred);
    const lockOwner = new LockOwner(pid);
    this.lockOwner = lockOwner;
    this.descriptors = new DescriptorTable(lockOwner);
    this.cwd = vref(parent ? parent.cwd : rootVnode());
    this.root = vref(parent ? parent.root : rootVnode());
  }

  raise(signal: Signal): void {
    psignal(this, signal);
  }

  /** Nanoseconds that its threads have run. */
  get cpuTime(): i64 {
    let total: i64 = 0;
    for (let i = 0; i < this.threads.length; i++) total += cpuTimeOf(this.threads[i]);
    return total;
  }

  get parentPid(): i32 {
    const parent = this.parent;
    return parent ? parent.pid : HOST_PID;
  }

  /** Its program has ended. */
  releaseMemory(): void {
    this.mappings.clear();
    this.setMemory(0);
  }

  /** False, with nothing changed, if the machine has not that much memory left. */
  setMemory(bytes: i64): bool {
    const charge = this.isZombie ? 0 : bytes + this.args.length + this.environment.length;
    if (!memoryQuota.charge(charge - this.memoryCharge)) return false;
    this.memoryCharge = charge;
    this.memoryBytes = bytes;
    return true;
  }
}

const processes = new Map<i32, Process>();
let lastPid = HOST_PID;
let lastTaskId = FIRST_TASK_ID;

/** The process on whose behalf the kernel is working. */
export function curproc(): Process {
  return changetype<Process>(curthread.proc);
}

export function processCount(): i32 {
  return processes.size;
}

export function findProcess(pid: i32): Process | null {
  return processes.has(pid) ? processes.get(pid) : null;
}

/** The process that a guest means by `pid`, where 0 is itself. */
export function findGuest(asker: Process, pid: i32): Process | null {
  if (pid == 0) return asker;
  if (pid >= FIRST_TASK_ID) return null;
  return findProcess(pid);
}

export function allProcesses(): Process[] {
  return processes.values();
}

/** Every process but the host's tasks, by pid. */
export function guestProcesses(): Process[] {
  const guests = processes.values().filter((proc: Process): bool => !proc.isHostTask);
  return guests.sort((left: Process, right: Process): i32 => left.pid - right.pid);
}

/** Those that `pid` stands for: one process; for 0, the caller's group; for -1, everybody else; or a negated group id. */
export function selectTargets(proc: Process, pid: i32): Process[] {
  if (pid == -1) {
    const others = guestProcesses();
    others.splice(others.indexOf(proc), 1);
    return others;
  }
  if (pid > 0) {
    const target = findGuest(proc, pid);
    return target ? [target] : [];
  }
  const group = pid == 0 ? proc.group : findGroup(-pid);
  return group ? group.members : [];
}

/** Charges for a process, and picks its pid. NO_PROCESS if the machine has as many as it may. */
export function allocatePid(): i32 {
  if (!processQuota.charge(1)) return NO_PROCESS;
  return (lastPid = nextFreeId(lastPid, HOST_PID + 1, PID_MAX));
}

export function allocateTaskId(): i32 {
  return (lastTaskId = nextFreeId(lastTaskId, FIRST_TASK_ID, LAST_TASK_ID));
}

/** It has one thread. A child joins its parent's group. Any other process starts a session. */
export function addProcess(pid: i32, cred: Credentials, parent: Process | null): Process {
  const proc = new Process(pid, cred, parent);
  processes.set(pid, proc);
  addThread(proc, pid);
  if (parent) {
    parent.children.push(proc);
    joinGroup(proc, parent.group!);
  } else if (!proc.isHostTask) {
    startSession(proc);
  }
  return proc;
}

/** The last of a process, once nobody wants its status. */
export function forgetProcess(proc: Process): void {
  leaveGroup(proc);
  processes.delete(proc.pid);
  if (!proc.isHostTask) processQuota.refund(1);
}

function nextFreeId(previous: i32, lowest: i32, highest: i32): i32 {
  let id = previous;
  do id = id < highest ? id + 1 : lowest;
  while (processes.has(id) || findThread(id) || isGroupOrSessionId(id));
  return id;
}
