/** The host's half of a process: whatever is running in it just now. */
import { Errno } from "../abi/errno.js";
import { SystemError } from "./errors.js";
import { Calls } from "./kernel/calls.js";
import type { Routine } from "./routine.js";
import type { Scheduler } from "./scheduler.js";

/** A program or a routine, ready to run in a process. */
export interface Runner {
  /** Runs until the process sleeps, is preempted or ends. */
  run(): Promise<void> | undefined;
  /** It will never be run again. May be called from inside one of its own system calls. */
  abandon(): void;
}

export interface ExitStatus {
  readonly code: number;
  /** 0 unless a signal ended the process. */
  readonly signal: number;
}

/** How the programs of one command are to be loaded. */
export interface ProgramOptions {
  /** For messages. */
  readonly name: string;
  readonly preempt: boolean;
  /** The command has explicit preopens, and gets nothing else. */
  readonly confined: boolean;
}

export class Process {
  readonly calls: Calls;
  options: ProgramOptions = { name: "host", preempt: true, confined: false };
  status: ExitStatus | undefined;
  /** Called from inside the kernel, so it must make no system call. */
  onEnd: ((status: ExitStatus) => void) | undefined;
  #runner: Runner | undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly pid: number,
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

  /** Asks the scheduler for a turn. */
  ready(): void {
    if (this.status) return;
    this.scheduler.kernel.exports.process_ready(this.pid);
    this.scheduler.wake();
  }

  /** Starts `routine` now. Rejects with ECANCELED if the process ends first. */
  perform<T>(routine: Routine<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.status) throw new SystemError(Errno.ECANCELED, "perform");
      this.become(new RoutineRunner(this, routine, resolve, reject));
      this.run();
      this.scheduler.wake();
    });
  }

  /** Makes `routine` the process's next job. Nobody waits for it, so an error in it is the machine's. */
  schedule(routine: Routine): void {
    const failed = (error: unknown): void => {
      if (!(error instanceof SystemError && error.errno === Errno.ECANCELED)) this.scheduler.fail(error);
    };
    this.become(new RoutineRunner(this, routine, () => undefined, failed));
  }

  signal(signal: number): void {
    if (this.status) return;
    this.scheduler.kernel.exports.process_signal(this.pid, signal);
    this.scheduler.wake();
  }

  ended(status: ExitStatus): void {
    this.status = status;
    this.become(undefined);
    this.onEnd?.(status);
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
