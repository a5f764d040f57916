/**
 * The worker engine, for Node without JSPI: a waiting program's stack is that of a worker thread.
 *
 * The worker runs in lockstep with the main thread, so programs behave as they do on the other
 * engines. Its memory is shared, which lets the kernel copy to and from it directly.
 */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Errno } from "../../abi/errno.js";
import { now } from "../base/clock.js";
import { LoadError, messageOf } from "../base/errors.js";
import { MemoryView } from "../base/memory.js";
import type { Kernel } from "../binding/kernel.js";
import { programReturned, programTrapped } from "../engines/ending.js";
import { callByName, type Engine, stockProgram } from "../engines/engine.js";
import type { EngineProcess, Runner } from "../engines/process.js";
import { type Syscalls, SYSCALLS } from "../generated/syscalls.js";
import { createMemory } from "../wasm/link.js";
import type { PreparedModule } from "../wasm/prepare.js";
import { Turn, WorkerChannel } from "./worker-channel.js";
import type { Job, JobStarted } from "./worker-thread.js";

export const workerEngine: Engine = {
  sharedMemory: true,
  expectProgram: () => Thread.haveOneIdle(),
  program: (module) => stockProgram(module, WorkerRunner.create),
};

/** In one machine. Each takes about 10 MiB that no guest is charged for. */
const THREADS_MAX = 256;
const threadsInUse = new WeakMap<Kernel, number>();

/** For how long of each turn the main thread may block. The kernel's time slice is no longer. */
const BLOCKING_MS = 3;
const TICK_CHECK_INTERVAL_MS = 3;

const POOL_MAX = 4;
/**
 * A shared memory is freed only when both threads have collected it, and an idle worker never
 * collects. So a worker is retired once the programs it has run add up to this many bytes.
 */
const RETIREMENT_BYTES = 256 << 20;
/** The least that a program counts as, for the address space that its memory reserves. */
const LEAST_BYTES = 2 << 20;

/** Starting a worker takes tens of milliseconds, so idle ones are kept, for all machines. */
class Thread {
  static #idle: Thread[] = [];
  // The flags that this process was started with, such as --eval, are not meant for the worker.
  readonly worker = new Worker(new URL("./worker-thread.js", import.meta.url), { execArgv: [] });
  onError: ((error: Error) => void) | undefined;
  #bytesUsed = 0;

  private constructor() {
    this.worker.on("error", (error) => this.onError?.(error));
    this.worker.on("exit", () => {
      Thread.#idle = Thread.#idle.filter((thread) => thread !== this);
      this.onError?.(new Error("its thread has ended"));
    });
  }

  static haveOneIdle(): void {
    if (Thread.#idle.length === 0) new Thread().release(0);
  }

  static acquire(): Thread {
    return Thread.#idle.pop() ?? new Thread();
  }

  release(memoryBytes: number): void {
    this.onError = undefined;
    this.worker.unref();
    this.#bytesUsed += Math.max(memoryBytes, LEAST_BYTES);
    if (Thread.#idle.length < POOL_MAX && this.#bytesUsed < RETIREMENT_BYTES) Thread.#idle.push(this);
    else void this.worker.terminate();
  }
}

class WorkerRunner implements Runner {
  readonly #channel = WorkerChannel.create();
  readonly #view: MemoryView;
  readonly #calls: (() => number)[];
  #abandoned = false;

  private constructor(
    private readonly process: EngineProcess,
    private readonly thread: Thread,
    module: PreparedModule,
    memory: WebAssembly.Memory,
  ) {
    this.#view = new MemoryView({
      // This thread may not yet have heard that the worker has grown the memory. Growing by nothing asks.
      get buffer() {
        memory.grow(0);
        return memory.buffer;
      },
    });
    this.#calls = module.calls.map((name) => this.#bind(name));
    thread.onError = (error) => this.#channel.passText(Turn.Trapped, messageOf(error));
  }

  static async create(process: EngineProcess, module: PreparedModule): Promise<Runner> {
    const count = threadsInUse.get(process.calls.kernel) ?? 0;
    if (count >= THREADS_MAX)
      throw new LoadError(`without JSPI, at most ${THREADS_MAX} stock programs can run at once`);
    const memory = createMemory(module);
    threadsInUse.set(process.calls.kernel, count + 1);
    const thread = Thread.acquire();
    const runner = new WorkerRunner(process, thread, module, memory);
    thread.worker.ref();
    thread.worker.postMessage({
      module,
      memory,
      channel: runner.#channel.buffer,
      seeded: process.settings.seeded,
    } satisfies Job);
    const [{ error }] = (await once(thread.worker, "message")) as [JobStarted];
    thread.worker.unref();
    if (error !== undefined || process.hasEnded) runner.abandon();
    if (error !== undefined) throw new LoadError(error);
    return runner;
  }

  async run(): Promise<void> {
    const channel = this.#channel;
    const deadline = now() + BLOCKING_MS;
    let watch: NodeJS.Timeout | undefined;
    try {
      for (let result = this.#serve(); result >= Errno.OK; result = this.#serve()) {
        channel.pass(Turn.Proceed, result);
        if (channel.blockWhile(Turn.Proceed, deadline)) continue;
        this.#askForTickIfNeeded();
        // This also keeps Node alive.
        watch ??= setInterval(() => this.#askForTickIfNeeded(), TICK_CHECK_INTERVAL_MS);
        await channel.sleepWhile(Turn.Proceed);
        if (this.#abandoned) return;
      }
    } finally {
      clearInterval(watch);
    }
  }

  abandon(): void {
    if (this.#abandoned) return;
    this.#abandoned = true;
    const { kernel } = this.process.calls;
    threadsInUse.set(kernel, threadsInUse.get(kernel)! - 1);
    // A program that is in the middle of its turn may never ask again.
    const reusable = this.#channel.turn !== Turn.Proceed && this.thread.worker.threadId !== -1;
    this.#channel.pass(Turn.Abandon);
    this.thread.release(reusable ? this.#view.size(0) : Infinity);
  }

  #askForTickIfNeeded(): void {
    const { kernel, pid } = this.process.calls;
    if (!this.#abandoned && kernel.exports.needs_tick(pid)) this.#channel.askForTick();
  }

  /** Does what the worker has asked for. A negative result means that it cannot go on for now. */
  #serve(): number {
    const channel = this.#channel;
    const turn = channel.turn;
    if (turn === Turn.Call) return this.#calls[channel.value]();
    if (turn === Turn.Idle) return Errno.OK;
    if (turn === Turn.Trapped) programTrapped(this.process, channel.text);
    else programReturned(this.process, this.#view);
    return Errno.Gone;
  }

  #bind(name: keyof Syscalls): () => number {
    const { kernel, pid } = this.process.calls;
    const { ints, longs } = this.#channel;
    const call = callByName(kernel.exports, name);
    const isLong = SYSCALLS.find((entry) => entry.name === name)!.params.map((type) => type === "i64");
    const arg = (i: number): number | bigint => (isLong[i] ? longs[i] : ints[2 * i]);
    return () => {
      kernel.enter(pid, this.#view, true);
      return call(arg(0), arg(1), arg(2), arg(3), arg(4), arg(5), arg(6), arg(7), arg(8));
    };
  }
}
