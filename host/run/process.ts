/** The host's half of a process: whatever is running in it just now. */
import { Errno } from "../../abi/errno.js";
import { hasErrno, SystemError } from "../base/errors.js";
import { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import type { EngineProcess, EngineSettings, Runner } from "../engines/process.js";
import type { Family } from "./family.js";
import { RoutineRunner } from "./routine-runner.js";
import type { Scheduler } from "./scheduler.js";

export interface ExitStatus {
  readonly code: number;
  /** 0 unless a signal ended the process. */
  readonly signal: number;
}

export class Process implements EngineProcess {
  readonly calls: Calls;
  status: ExitStatus | undefined;
  /** For a task: sets going whatever is to take its place in a clone. One with none is not kept. */
  standIn: ((copy: Process) => void) | undefined;
  /** While its exec waits for a download: resolves when that is over, one way or another. */
  download: Promise<void> | undefined;
  #runner: Runner | undefined;
  #ending: Promise<void> | undefined;
  #onEnd: (() => void) | undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly settings: EngineSettings,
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
    const running = this.#runner?.run();
    // Another machine might have made the download already, so the wait must not show in a seeded one.
    // There the process keeps the processor meanwhile, and goes on in the same turn.
    return this.download && this.settings.seeded ? this.download.then(() => this.run()) : running;
  }

  /** Undefined if what is running cannot be copied. */
  fork(pid: number): Process | undefined {
    const child = new Process(this.scheduler, this.settings, pid, this.family);
    child.#runner = this.#runner?.fork?.(child);
    return child.#runner && child;
  }

  get canBeCopied(): boolean {
    return this.#runner?.copy !== undefined;
  }

  copyTo(copy: Process): void {
    copy.#runner = this.#runner?.copy?.(copy);
  }

  get hasEnded(): boolean {
    return this.status !== undefined;
  }

  /** Resolves when it has ended. */
  get ending(): Promise<void> {
    return (this.#ending ??= new Promise((resolve) => (this.hasEnded ? resolve() : (this.#onEnd = resolve))));
  }

  /** Gives `other` a duplicate of its descriptor `fd`, which must be open. */
  pass(fd: number, other: Process, otherFd: number): void {
    this.scheduler.kernel.exports.process_pass(this.pid, fd, other.pid, otherFd);
  }

  enforceTimeLimit(): void {
    if (this.family?.isOverdue) this.family.stop("timeoutMs");
  }

  /** Asks the scheduler for a turn. */
  ready(): void {
    if (this.hasEnded) return;
    this.scheduler.kernel.exports.thread_ready(this.pid);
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
      if (this.hasEnded) throw new SystemError(Errno.ECANCELED, "perform");
      // Whoever waits for it then goes on, and in a seeded machine must do so before another process runs.
      const { pacing } = this.scheduler;
      const succeeded = (value: T): void => {
        pacing.noteHostWork();
        resolve(value);
      };
      const failed = (error: unknown): void => {
        pacing.noteHostWork();
        reject(error);
      };
      this.become(new RoutineRunner(this, routine, succeeded, failed));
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

  /** Makes `routine` the process's next job. Nobody waits for it, so an error in it is the machine's. */
  schedule(routine: Routine): void {
    const failed = (error: unknown): void => {
      if (!hasErrno(error, Errno.ECANCELED)) this.failMachine(error);
    };
    this.become(new RoutineRunner(this, routine, () => undefined, failed));
  }

  /** The same, and starts it now. */
  takeOver(routine: Routine): void {
    this.schedule(routine);
    this.run();
    if (!this.hasEnded) this.scheduler.wake();
  }

  signal(signal: number): void {
    if (this.hasEnded) return;
    this.scheduler.kernel.exports.process_signal(this.pid, signal);
    this.scheduler.wake();
  }

  outOfMemory(): void {
    this.family?.stop("memoryBytes");
  }

  failMachine(error: unknown): void {
    this.scheduler.fail(error);
  }

  ended(status: ExitStatus): void {
    this.status = status;
    this.become(undefined);
    this.family?.left(this);
    this.#onEnd?.();
  }
}
