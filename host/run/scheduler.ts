/** The run loop. The kernel picks who is next, and this runs them for as long as its pacing allows. */
import { LONGEST_TIMEOUT_MS } from "../base/clock.js";
import type { Kernel } from "../binding/kernel.js";
import type { Pacing } from "./pacing.js";

/** What the scheduler needs of the machine that it runs. */
export interface Workload {
  /** Runs a thread until it sleeps, is preempted or ends. */
  run(thread: number): Promise<void> | undefined;
  /** The kernel will not be called again. */
  failed(): void;
}

/** A debugger. */
export interface Observer {
  /** No program may go on, so no timer is worth waiting for. */
  readonly holdsPrograms: boolean;
  /** Nothing will run until the host wakes the scheduler. */
  noteIdle(): void;
  close(): void;
}

const NO_THREAD = 0;

export class Scheduler {
  /** What stopped the machine, if something has. */
  failure: Error | undefined;
  observer: Observer | undefined;
  #looping = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly kernel: Kernel,
    readonly pacing: Pacing,
    private readonly workload: Workload,
  ) {}

  /** The host has done something that may have made a process runnable. */
  wake(): void {
    this.pacing.noteHostWork();
    if (this.#looping || this.failure) return;
    this.#looping = true;
    queueMicrotask(() => void this.#loop().catch((error: unknown) => this.fail(error)));
  }

  /** The host waits for `call`, which may need processes to run. */
  waitFor<T>(call: Promise<T>): Promise<T> {
    this.wake();
    return this.pacing.whileHostWaits(call);
  }

  /** The kernel or the host has gone wrong. */
  fail(error: unknown): void {
    this.failure ??= error instanceof Error ? error : new Error(String(error));
    this.workload.failed();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.observer?.close();
  }

  async #loop(): Promise<void> {
    clearTimeout(this.#timer);
    const { pacing, workload } = this;
    const kernel = this.kernel.exports;
    while (!this.failure) {
      if (pacing.hostIsDue) {
        await pacing.giveHostATurn();
        continue;
      }
      if (pacing.standsStill) return this.#idle(Infinity);

      const thread = kernel.schedule();
      if (thread !== NO_THREAD) {
        const running = workload.run(thread);
        if (running) await running;
        continue;
      }
      const delay = this.observer?.holdsPrograms ? Infinity : kernel.idle_time();
      if (!pacing.skipsIdleTime(delay)) return this.#idle(delay);
    }
  }

  /** With no timer pending, nothing here keeps Node alive. */
  #idle(delay: number): void {
    this.#looping = false;
    if (delay !== Infinity) this.#timer = setTimeout(() => this.wake(), Math.min(delay, LONGEST_TIMEOUT_MS));
    else this.observer?.noteIdle();
  }
}
