/**
 * The shared memory through which the main thread and a worker take turns. Exactly one of them is
 * working at any time, and the state word says which.
 */
import { now } from "../kernel/clock.js";

export enum Turn {
  /** The worker's turn: the result of its call is ready, or it may start. */
  Proceed,
  /** The worker's turn, to drop its program. */
  Abandon,
  /** The main thread's turn: the program is being set up, wants a call, has returned, or has trapped. */
  Idle,
  Call,
  Returned,
  Trapped,
}

const STATE = 0;
/** Which call is wanted, then its result; or the length of a trap's description. */
const VALUE = 1;
/** How many threads are asleep on the state word. Waking nobody would still cost a lock. */
const SLEEPERS = 2;
const ARGUMENTS_OFFSET = 16;
const ARGUMENTS_MAX = 9;
const TEXT_OFFSET = 128;
/** Most of it is room for a backtrace. */
const SIZE = 8 << 10;

/** Sleeping and waking costs about this much, so it is worth spinning as long to avoid it. */
const SPIN_MS = 0.1;
const SPINS_PER_CLOCK_READ = 200;

export class WorkerChannel {
  readonly #words: Int32Array;
  /** Argument i is `longs[i]` if it has 64 bits, and `ints[2 * i]` if it has 32. */
  readonly longs: BigInt64Array;
  readonly ints: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.#words = new Int32Array(buffer);
    this.longs = new BigInt64Array(buffer, ARGUMENTS_OFFSET, ARGUMENTS_MAX);
    this.ints = new Int32Array(buffer, ARGUMENTS_OFFSET, 2 * ARGUMENTS_MAX);
  }

  static create(): WorkerChannel {
    const channel = new WorkerChannel(new SharedArrayBuffer(SIZE));
    channel.pass(Turn.Idle);
    return channel;
  }

  get turn(): Turn {
    return Atomics.load(this.#words, STATE);
  }

  get value(): number {
    return this.#words[VALUE];
  }

  get text(): string {
    return Buffer.from(this.buffer, TEXT_OFFSET, this.value).toString();
  }

  /** Hands the turn over. */
  pass(turn: Turn, value = 0): void {
    this.#words[VALUE] = value;
    Atomics.store(this.#words, STATE, turn);
    if (Atomics.load(this.#words, SLEEPERS) > 0) Atomics.notify(this.#words, STATE);
  }

  passText(turn: Turn, text: string): void {
    this.pass(turn, Buffer.from(this.buffer, TEXT_OFFSET).write(text));
  }

  /** Spins for a moment, and returns whether the state has moved on from `turn`. */
  spinWhile(turn: Turn): boolean {
    for (let deadline = Infinity; ;) {
      for (let i = 0; i < SPINS_PER_CLOCK_READ; i++) if (this.turn !== turn) return true;
      if (now() > deadline) return false;
      deadline = Math.min(deadline, now() + SPIN_MS);
    }
  }

  /** For the worker. */
  blockWhile(turn: Turn): void {
    if (this.spinWhile(turn)) return;
    Atomics.add(this.#words, SLEEPERS, 1);
    while (this.turn === turn) Atomics.wait(this.#words, STATE, turn);
    Atomics.sub(this.#words, SLEEPERS, 1);
  }

  /** For the main thread. */
  async sleepWhile(turn: Turn): Promise<void> {
    Atomics.add(this.#words, SLEEPERS, 1);
    while (this.turn === turn) await Atomics.waitAsync(this.#words, STATE, turn).value;
    Atomics.sub(this.#words, SLEEPERS, 1);
  }
}
