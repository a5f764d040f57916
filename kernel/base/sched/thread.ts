/**
 * Threads: what is scheduled, and what sleeps.
 *
 *     made ──► runnable ◄──wakeup── sleeping
 *                 │   └────sleep─────►  │
 *                 └────► dead ◄─────────┘
 *
 * A thread has what the scheduler and a sleeping call need. Memory, descriptors, credentials and all the
 * rest belong to its process, which kernel/process/ defines.
 */
import { Signal } from "../../../abi/signal";
import { Credentials } from "../cred";
import { FILE_SIZE_MAX } from "../limits";
import { Call } from "./call";
import { Timer } from "./timer";

/** As much of a process as the layers below kernel/process/ need. */
export abstract class ProcessBase {
  /** A signal has stopped it. None of its threads runs until it is continued. */
  stopped: bool = false;
  nice: i32 = 0;
  /** The largest file that it may write. */
  fileSizeLimit: i64 = FILE_SIZE_MAX;

  constructor(
    readonly pid: i32,
    /** It runs no program, and makes calls for the host. */
    readonly isHostTask: bool,
    public cred: Credentials,
  ) {}

  /** Sends it a signal. */
  abstract raise(signal: Signal): void;
}

export enum ThreadState {
  /** Running, or waiting its turn on the run queue. */
  Runnable,
  Sleeping,
  Dead,
}

/** Something to wait for: see sleep.ts. */
export class WaitChannel {
  readonly sleepers: Thread[] = [];

  constructor(readonly name: string) {}
}

export class Thread {
  state: ThreadState = ThreadState.Runnable;
  readonly call: Call = new Call();
  /** Its calls come from its program, and not from the host acting for it. */
  inProgram: bool = false;
  /** Its process's memory is known to be at least this large. */
  userSize: u64 = 0;

  /** The channels, and the timer, that will end its sleep. */
  readonly channels: WaitChannel[] = [];
  sleepTimer: Timer | null = null;

  /** It has been handed to the scheduling policy, which may link its threads through `nextInQueue`. */
  queued: bool = false;
  nextInQueue: Thread | null = null;
  /** Nanoseconds run, not counting the present slice. */
  cpuTime: i64 = 0;

  // In each set, signal n is bit n.
  signalMask: i32 = 0;
  /** The signals whose handlers it is to run. */
  dueSignals: i32 = 0;
  /** While sigsuspend has its own mask in force: the one to go back to. */
  isSuspended: bool = false;
  maskBeforeSuspend: i32 = 0;

  constructor(
    /** The first thread of a process has the pid for its id. */
    public id: i32,
    readonly proc: ProcessBase,
  ) {}

  get canRun(): bool {
    return this.state == ThreadState.Runnable && !this.proc.stopped;
  }

  /** A signal's handler is waiting to run, so it may not sleep for long. */
  get interrupted(): bool {
    return this.dueSignals != 0;
  }
}

/** The thread on whose behalf the kernel is working. There is none until the host makes its first call. */
export let curthread: Thread = changetype<Thread>(0);

export function switchTo(thread: Thread): void {
  curthread = thread;
}
