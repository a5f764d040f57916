/** Pacing: how the run loop shares its thread with the rest of the host. */
import { now } from "../base/clock.js";
import type { Kernel } from "../binding/kernel.js";

export interface Pacing {
  /** The event loop must have a turn before another process runs. */
  readonly hostIsDue: boolean;
  giveHostATurn(): Promise<void>;
  /** No process may run for now, even if it is ready. */
  readonly standsStill: boolean;
  /** All are asleep for `delay` milliseconds. Returns true if the loop should go on at once nonetheless. */
  skipsIdleTime(delay: number): boolean;

  /** The host has done something, or been told something, that more of its code may follow from. */
  noteHostWork(): void;
  /** A program is being loaded until `work` resolves. */
  noteLoading(work: Promise<unknown>): void;
  /** Settles as `call` does. */
  whileHostWaits<T>(call: Promise<T>): Promise<T>;
}

/** With a time slice on top, the event loop still gets a turn every 10 ms. */
const TURN_INTERVAL_MS = 4;

/** Processes run whenever they can, and the event loop gets a turn every few milliseconds. */
export class RealTimePacing implements Pacing {
  readonly standsStill = false;
  #lastTurn = now();

  constructor(private readonly nextTurn: () => Promise<void>) {}

  get hostIsDue(): boolean {
    return now() - this.#lastTurn >= TURN_INTERVAL_MS;
  }

  async giveHostATurn(): Promise<void> {
    await this.nextTurn();
    this.#lastTurn = now();
  }

  skipsIdleTime(): boolean {
    return false;
  }

  noteHostWork(): void {}

  noteLoading(): void {}

  whileHostWaits<T>(call: Promise<T>): Promise<T> {
    return call;
  }
}

/**
 * In a seeded machine, what the host does must fall at the same point of every run. So before the next
 * process runs, whatever the host has begun is allowed to finish, however long that takes. And the machine
 * stands still unless the host is waiting for it, so that the time between two calls does not show.
 */
export class SeededPacing implements Pacing {
  #hostIsBusy = false;
  #loading: Promise<unknown> | undefined;
  #hostCalls = 0;

  constructor(
    private readonly kernel: Kernel,
    /** The event loop needs its regular turns as well. They change nothing that the machine can see. */
    private readonly realTime: RealTimePacing,
  ) {}

  get hostIsDue(): boolean {
    return this.#hostIsBusy || this.#loading !== undefined || this.realTime.hostIsDue;
  }

  async giveHostATurn(): Promise<void> {
    if (this.#loading) await this.#loading;
    this.#loading = undefined;
    this.#hostIsBusy = false;
    await this.realTime.giveHostATurn();
  }

  get standsStill(): boolean {
    return this.#hostCalls === 0;
  }

  /** The clock is virtual, so it jumps to the next timer. */
  skipsIdleTime(delay: number): boolean {
    if (delay === Infinity) return this.#hostIsBusy;
    this.kernel.exports.skip_idle_time();
    return true;
  }

  noteHostWork(): void {
    this.#hostIsBusy = true;
  }

  noteLoading(work: Promise<unknown>): void {
    this.#loading = work;
  }

  async whileHostWaits<T>(call: Promise<T>): Promise<T> {
    this.#hostCalls++;
    try {
      return await call;
    } finally {
      this.#hostCalls--;
    }
  }
}
