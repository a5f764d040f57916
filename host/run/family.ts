/** A process that the host has started, with all that descend from it. They share a fate, and a time limit. */
import { Signal } from "../../abi/signal.js";
import { LONGEST_TIMEOUT_MS, now } from "../base/clock.js";
import type { Limits } from "./limits.js";

/** What a family needs of a process. */
export interface Member {
  signal(signal: number): void;
}

export class Family {
  /** The limit that has ended it. */
  limit: keyof Limits | null = null;
  readonly #members = new Set<Member>();
  readonly #deadline: number;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly preempt: boolean,
    /** It has explicit preopens, and its stock programs get nothing else. */
    readonly confined: boolean,
    timeoutMs: number,
  ) {
    this.#deadline = now() + timeoutMs;
  }

  get isOver(): boolean {
    return this.#members.size === 0;
  }

  get isOverdue(): boolean {
    return now() >= this.#deadline;
  }

  /** This and `left` are called from inside the kernel, and so must make no system call. */
  joined(process: Member): void {
    const timeLeft = this.#deadline - now();
    if (this.isOver && timeLeft <= LONGEST_TIMEOUT_MS) {
      this.#timer = setTimeout(() => this.stop("timeoutMs"), Math.max(0, timeLeft));
    }
    this.#members.add(process);
  }

  left(process: Member): void {
    this.#members.delete(process);
    if (this.isOver) clearTimeout(this.#timer);
  }

  signalAll(signal: number): void {
    for (const process of [...this.#members]) process.signal(signal);
  }

  /** Kills them all, because of `limit` if one is given. */
  stop(limit: keyof Limits | null): void {
    this.limit ??= limit;
    this.signalAll(Signal.SIGKILL);
  }

  /** For the copies of its members in another machine. */
  copy(): Family {
    return new Family(this.preempt, this.confined, this.#deadline - now());
  }
}
