/** The host's half of a process: whatever is running in it just now. */
import { Errno } from "../../abi/errno.js";
import { SystemError } from "../base/errors.js";
import type { Family } from "./family.js";
import { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import type { Scheduler } from "./scheduler.js";

/** A program or a routine, ready to run in a process. */
export interface Runner {
  /** Runs until the process sleeps, is preempted or ends. */
  run(): Promise<void> | undefined;
  /** It will never be run again. May be called from inside one of its own system calls. */
  abandon(): void;
  /** Called from inside its own fork. Returns what will run in `child`. Absent if it cannot be copied. */
  fork?(child: Process): Runner;
  /** The same for a clone of the machine, and called while it is suspended. */
  copy?(twin: Process): Runner;
}

export interface ExitStatus {
  readonly code: number;
  /** 0 unless a signal ended the process. */
  readonly signal: number;
}

export class Process {
  readonly calls: Calls;
  status: ExitStatus | undefined;
  /** For a task: sets going whatever is to take its place in a clone. One with none is not kept. */
  standIn: ((twin: Process) => void) | undefined;
  #runner: Runner | undefined;
  #ending: Promise<void> | undefined;
  #onEnd: (() => void) | undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly pid: number,
    /** A host task has none. */
    readonly family?: Family,
  ) {
    this.calls = new Calls(scheduler.kernel, pid);
  }

  /** Makes `runner` what runs in the process, in place of what did. */
  become(runner: Runner | undefined): void {
    const previous = this.#runner;
    this.#runner = runner;
    previous?.abandon();
  }

  run(): Promise<void> | undefined {
    return this.#runner?.run();
  }

  /** Undefined if what is running cannot be copied. */
  fork(pid: number): Process | undefined {
    const child = new Process(this.scheduler, pid, this.family);
    child.#runner = this.#runner?.fork?.(child);
    return child.#runner && child;
  }

  get canBeCopied(): boolean {
    return this.#runner?.copy !== undefined;
  }

  copyTo(twin: Process): void {
    twin.#runner = this.#runner?.copy?.(twin);
  }

  /** Resolves when it has ended. */
  get ending(): Promise<void> {
    return (this.#ending ??= new Promise((resolve) => (this.status ? resolve() : (this.#onEnd = resolve))));
  }

  /** Gives `other` a duplicate of its descriptor `fd`, which must be open. */
  pass(fd: number, other: Process, otherFd: number): void {
    this.scheduler.kernel.exports.process_pass(this.pid, fd, other.pid, otherFd);
  }

  /** Asks the scheduler for a turn. */
  ready(): void {
    if (this.status) return;
    this.scheduler.kernel.exports.process_ready(this.pid);
    this.scheduler.wake();
  }

  /** Starts `routine` now. Rejects with ECANCELED if the process ends first. */
  perform<T>(routine: Routine<T>): Promise<T> {
    const result = this.performInTurn(routine);
    this.run();
    return result;
  }

  /** The same, when the scheduler next picks the process. A loop of these cannot keep the event loop waiting. */
  performInTurn<T>(routine: Routine<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.status) throw new SystemError(Errno.ECANCELED, "perform");
      this.become(new RoutineRunner(this, routine, resolve, reject));
      this.ready();
    });
  }

  /**
   * Starts `routine` now. If it ends without waiting, as nearly all do, this returns or throws as it does.
   * Otherwise it returns a promise, as `perform` would.
   */
  start<T>(routine: Routine<T>): T | Promise<T> {
    let outcome: (() => T) | undefined;
    let resolve = (value: T): void => void (outcome = () => value);
    let reject = (error: unknown): void => {
      outcome = () => {
        throw error;
      };
    };
    this.become(
      new RoutineRunner(
        this,
        routine,
        (value) => resolve(value),
        (error) => reject(error),
      ),
    );
    this.run();
    if (outcome) return outcome();
    this.scheduler.wake();
    return new Promise((...settlers) => ([resolve, reject] = settlers));
  }

  /** Performs `job`, and then ends the process, which closes whatever the job has opened. */
  async performOnce<T>(job: (calls: Calls) => Routine<T>): Promise<T> {
    try {
      return await this.scheduler.waitFor(this.perform(thenExit(this.calls, job)));
    } finally {
      await this.scheduler.noteHostJob();
    }
  }

  /** Makes `routine` the process's next job. Nobody waits for it, so an error in it is the machine's. */
  schedule(routine: Routine): void {
    const failed = (error: unknown): void => {
      if (!(error instanceof SystemError && error.errno === Errno.ECANCELED)) this.scheduler.fail(error);
    };
    this.become(new RoutineRunner(this, routine, () => undefined, failed));
  }

  /** The same, and starts it now. */
  takeOver(routine: Routine): void {
    this.schedule(routine);
    this.run();
    if (!this.status) this.scheduler.wake();
  }

  signal(signal: number): void {
    if (this.status) return;
    this.scheduler.kernel.exports.process_signal(this.pid, signal);
    this.scheduler.wake();
  }

  ended(status: ExitStatus): void {
    this.status = status;
    this.become(undefined);
    this.family?.left(this, status);
    this.#onEnd?.();
  }
}

/** `job`, and then the end of its process, whether it has succeeded or not. */
export function* thenExit<T>(calls: Calls, job: (calls: Calls) => Routine<T>): Routine<T> {
  try {
    return yield* job(calls);
  } finally {
    yield* calls.exit(0);
  }
}

type Step<T> = ReturnType<Routine<T>["next"]>;

class RoutineRunner<T> implements Runner {
  /** How to go on. Absent while it waits for the host, and once it is over. */
  #resume: (() => Step<T>) | undefined;
  #running = false;
  #abandoned = false;

  constructor(
    private readonly process: Process,
    private readonly routine: Routine<T>,
    private readonly resolve: (value: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {
    this.#resume = () => routine.next();
  }

  run(): undefined {
    const resume = this.#resume;
    if (!resume) return;
    this.#resume = undefined;
    this.#running = true;
    try {
      this.#follow(resume());
    } catch (error) {
      this.reject(error);
    }
    this.#running = false;
  }

  /** A routine that ends its own process, or replaces itself, still gets to return. */
  abandon(): void {
    this.#abandoned = true;
    if (!this.#running) this.reject(new SystemError(Errno.ECANCELED, "perform"));
  }

  #follow(step: Step<T>): void {
    if (step.done) this.resolve(step.value);
    else if (this.#abandoned) this.reject(new SystemError(Errno.ECANCELED, "perform"));
    else if (!step.value) this.#resume = () => this.routine.next();
    else {
      step.value.then(
        (value) => this.#wake(() => this.routine.next(value)),
        (error) => this.#wake(() => this.routine.throw(error)),
      );
    }
  }

  #wake(resume: () => Step<T>): void {
    if (this.#abandoned) return;
    this.#resume = resume;
    this.process.ready();
  }
}
