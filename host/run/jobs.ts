/** The host's own jobs, such as the calls of `machine.fs`. Each has a task to itself, which ends with it. */
import { USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import type { Process } from "./process.js";
import type { Scheduler } from "./scheduler.js";
import type { ProcessTable } from "./table.js";

/** The end of its task closes whatever it has opened. */
export type Job<T = void> = (calls: Calls) => Routine<T>;

/** A count and not a time, so that a seeded machine stays repeatable. */
const JOBS_PER_TURN = 64;

export class Jobs {
  #count = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly processes: ProcessTable,
  ) {}

  /** For a job that the host's user has asked for, and waits for. */
  async perform<T>(task: Process, job: Job<T>): Promise<T> {
    try {
      return await this.scheduler.waitFor(task.perform(thenExit(task.calls, job)));
    } finally {
      // Most jobs end at once, so a loop of them would starve the guests and the timers.
      if (++this.#count % JOBS_PER_TURN === 0) await this.waitInLine();
    }
  }

  /** For a job of the host's own. It gives way to nobody unless it sleeps, and only then is its result a promise. */
  start<T>(task: Process, job: Job<T>): T | Promise<T> {
    const result = task.start(thenExit(task.calls, job));
    return result instanceof Promise ? this.scheduler.waitFor(result) : result;
  }

  /** Resolves when each process that is ready now has had a turn. */
  async waitInLine(): Promise<void> {
    if (this.scheduler.failure) return;
    const task = this.processes.createTask(USERS.root);
    await this.scheduler.waitFor(task.performInTurn(task.calls.exit(0))).catch(() => undefined);
  }
}

function* thenExit<T>(calls: Calls, job: Job<T>): Routine<T> {
  try {
    return yield* job(calls);
  } finally {
    yield* calls.exit(0);
  }
}
