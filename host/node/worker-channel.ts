/**
 * The shared memory through which the main thread and a worker take turns. Exactly one of them is
 * working at any time, and the state word says which.
 */
import { now } from "../base/clock.js";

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
/** The one word that the main thread may set out of turn. */
const TICK_WANTED = 3;
const ARGUMENTS_OFFSET = 16;
const ARGUMENTS_MAX = 9;
const TEXT_OFFSET = 128;
/** Most of it is room for a backtrace. */
const SIZE = 8 << 10;

/** Sleeping and waking costs about this much, so it is worth spinning as long to avoid it. */
const SPIN_MS = 0.1;
const SPINS_PER_CLOCK_READ = 200;
/**
 * With no core to spare, a spinning thread only keeps the other from running. So after a few spins in a row have
 * come to nothing, each further one doubles the number of waits that go without.
 */
const FAILED_SPINS_TOLERATED = 3;
const SKIPPED_SPINS_MAX = 64;

export class WorkerChannel {
  readonly #words: Int32Array;
  /** Argument i is `longs[i]` if it has 64 bits, and `ints[2 * i]` if it has 32. */
  readonly longs: BigInt64Array;
  readonly ints: Int32Array;
  #failedSpins = 0;
  #spinsToSkip = 0;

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

  askForTick(): void {
    Atomics.store(this.#words, TICK_WANTED, 1);
  }

  /** Whether a tick has been asked for since this was last called. */
  takeTickRequest(): boolean {
    return Atomics.exchange(this.#words, TICK_WANTED, 0) === 1;
  }

  /** Holds the thread until the state moves on from `turn`, and returns true; or until the time is `deadline`. */
  blockWhile(turn: Turn, deadline = Infinity): boolean {
    if (this.#spinIfItPays(turn)) return true;
    Atomics.add(this.#words, SLEEPERS, 1);
    while (this.turn === turn && now() < deadline) Atomics.wait(this.#words, STATE, turn, deadline - now());
    Atomics.sub(this.#words, SLEEPERS, 1);
    return this.turn !== turn;
  }

  /** Leaves the thread to its event loop meanwhile, and is several times slower to wake for that. */
  async sleepWhile(turn: Turn): Promise<void> {
    Atomics.add(this.#words, SLEEPERS, 1);
    while (this.turn === turn) await Atomics.waitAsync(this.#words, STATE, turn).value;
    Atomics.sub(this.#words, SLEEPERS, 1);
  }

  #spinIfItPays(turn: Turn): boolean {
    if (this.#spinsToSkip-- > 0) return false;
    const paid = this.#spinWhile(turn);
    this.#failedSpins = paid ? 0 : this.#failedSpins + 1;
    const excess = this.#failedSpins - FAILED_SPINS_TOLERATED;
    this.#spinsToSkip = excess > 0 ? Math.min(2 ** excess, SKIPPED_SPINS_MAX) : 0;
    return paid;
  }

  #spinWhile(turn: Turn): boolean {
    for (let deadline = Infinity; ;) {
      for (let i = 0; i < SPINS_PER_CLOCK_READ; i++) if (this.turn !== turn) return true;
      if (now() > deadline) return false;
      deadline = Math.min(deadline, now() + SPIN_MS);
    }
  }
}
