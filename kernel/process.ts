/**
 * Processes.
 *
 * The host makes a process, sets it up with ordinary system calls, and has it execve a program.
 * It ends in exit.ts. A host task is a process that never runs a program: the host uses one
 * whenever it wants to make system calls for itself, to read a file or to drain a pipe.
 */
import { Signal } from "../abi/signal";
import { vref } from "../vfs/lifecycle";
import { LockOwner } from "../vfs/lockf";
import { rootVnode } from "../vfs/mount";
import { Vnode } from "../vfs/vnode";
import { Bytes } from "./base/bytes";
import { Credentials } from "./base/cred";
import { processQuota } from "./base/limits";
import { Task } from "./base/scheduler";
import { DescriptorTable } from "./descriptors";
import { OpenFile } from "./file";

const DEFAULT_UMASK = 0o022;
const PID_MAX = 30000;
/** Host tasks are numbered from here, so that they use up no pids. */
const FIRST_TASK_ID = 1 << 20;
const LAST_TASK_ID = 1 << 30;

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
}

export class Process extends Task {
  readonly descriptors: DescriptorTable;
  readonly lockOwner: LockOwner;
  readonly call: CallProgress = new CallProgress();
  cwd: Vnode = vref(rootVnode());
  umask: i32 = DEFAULT_UMASK;
  /** Its calls come from its program, and not from the host acting for it. */
  inProgram: bool = false;
  /** Paths resolve only beneath the descriptor that they start at, as strict WASI has it. */
  confined: bool = false;
  /** Both are NUL-terminated strings, end to end. */
  args: Bytes = new StaticArray<u8>(0);
  environment: Bytes = new StaticArray<u8>(0);
  /** A signal that will end the process when the call in progress is over, or 0. */
  fatalSignal: Signal = 0;

  constructor(
    readonly pid: i32,
    public cred: Credentials,
  ) {
    super();
    const lockOwner = new LockOwner(pid);
    this.lockOwner = lockOwner;
    this.descriptors = new DescriptorTable(lockOwner);
  }

  get isHostTask(): bool {
    return this.pid >= FIRST_TASK_ID;
  }
}

const processes = new Map<i32, Process>();
let lastPid = 0;
let lastTaskId = FIRST_TASK_ID;

export function processCount(): i32 {
  return processes.size;
}

export function findProcess(pid: i32): Process | null {
  return processes.has(pid) ? processes.get(pid) : null;
}

/** Null if the machine has as many processes as it may. */
export function newProcess(cred: Credentials): Process | null {
  if (processes.size >= PID_MAX || !processQuota.charge(1)) return null;
  lastPid = nextFreeId(lastPid, 1, PID_MAX);
  return register(new Process(lastPid, cred));
}

export function newHostTask(cred: Credentials): Process {
  lastTaskId = nextFreeId(lastTaskId, FIRST_TASK_ID, LAST_TASK_ID);
  return register(new Process(lastTaskId, cred));
}

export function forgetProcess(proc: Process): void {
  processes.delete(proc.pid);
  if (!proc.isHostTask) processQuota.refund(1);
}

function register(proc: Process): Process {
  processes.set(proc.pid, proc);
  return proc;
}

function nextFreeId(previous: i32, lowest: i32, highest: i32): i32 {
  let id = previous;
  do id = id < highest ? id + 1 : lowest;
  while (processes.has(id));
  return id;
}
