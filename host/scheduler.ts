/** The host's run loop. The kernel says who is next; this runs them, and shares the thread with the event loop. */
import { Errno } from "../abi/errno.js";
import { Signal } from "../abi/signal.js";
import { SystemError } from "./errors.js";
import { now } from "./kernel/clock.js";
import { Kernel, type KernelLimits, type KernelListener } from "./kernel/kernel.js";
import { Loader } from "./loader.js";
import type { Platform } from "./platform.js";
import { type Family, Process } from "./process.js";
import type { Identity } from "./users.js";

/** With a time slice on top, the event loop still gets a turn every 10 ms. */
const TURN_INTERVAL_MS = 4;
/** setTimeout overflows beyond this. */
export const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export class Scheduler implements KernelListener {
  readonly kernel: Kernel;
  /** What stopped the machine, if something has. */
  failure: Error | undefined;
  readonly #loader: Loader;
  readonly #processes = new Map<number, Process>();
  #looping = false;
  #lastTurn = now();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly platform: Platform,
    limits: KernelLimits,
    loader: Loader,
  ) {
    this.kernel = new Kernel(limits, this, platform.createHostFileSystem?.());
    this.#loader = loader;
  }

  /** A process that will run programs. Throws EAGAIN if the machine has its fill of them. */
  createProcess(identity: Identity, family?: Family): Process {
    return this.#create(identity, identity.uid === 0, false, family);
  }

  /** A process for the host's own use. It passes every permission check. */
  createTask(identity: Identity): Process {
    return this.#create(identity, true, true);
  }

  /** Something may have become runnable. */
  wake(): void {
    if (this.#looping || this.failure) return;
    this.#looping = true;
    queueMicrotask(() => void this.#loop().catch((error: unknown) => this.fail(error)));
  }

  /** Ends every process. */
  shutDown(): void {
    for (const process of [...this.#processes.values()]) process.signal(Signal.SIGKILL);
    this.#release();
  }

  /** The kernel or the host has gone wrong. The kernel is not called again. */
  fail(error: unknown): void {
    this.failure ??= error instanceof Error ? error : new Error(String(error));
    for (const pid of [...this.#processes.keys()]) this.processEnded(pid, 0, Signal.SIGKILL);
    this.#release();
  }

  processFork(parent: number, pid: number): Errno {
    try {
      const child = this.#processes.get(parent)!.fork(pid);
      if (child) this.#add(child);
      return child ? Errno.OK : Errno.ENOSYS;
    } catch (error) {
      if (error instanceof RangeError) return Errno.ENOMEM;
      throw error;
    }
  }

  processExec(pid: number, fd: number): void {
    const process = this.#processes.get(pid)!;
    process.schedule(this.#loader.load(process, fd));
  }

  processEnded(pid: number, code: number, signal: number): void {
    const process = this.#processes.get(pid)!;
    this.#processes.delete(pid);
    process.ended({ code, signal });
  }

  #create({ uid, gid }: Identity, privileged: boolean, isHostTask: boolean, family?: Family): Process {
    if (this.failure) throw this.failure;
    const pid = this.kernel.exports.process_create(uid, gid, privileged, isHostTask);
    if (pid === 0) throw new SystemError(Errno.EAGAIN, "fork");
    return this.#add(new Process(this, pid, family));
  }

  #add(process: Process): Process {
    this.#processes.set(process.pid, process);
    process.family?.joined(process);
    return process;
  }

  async #loop(): Promise<void> {
    clearTimeout(this.#timer);
    while (!this.failure) {
      if (now() - this.#lastTurn >= TURN_INTERVAL_MS) {
        await this.platform.nextTurn();
        this.#lastTurn = now();
        continue;
      }
      const pid = this.kernel.exports.schedule();
      if (pid === 0) return this.#idle();
      const running = this.#processes.get(pid)!.run();
      if (running) await running;
    }
  }

  /** With no timer pending, nothing here keeps Node alive. */
  #idle(): void {
    this.#looping = false;
    const delay = this.kernel.exports.idle_time();
    if (delay !== Infinity) this.#timer = setTimeout(() => this.wake(), Math.min(delay, LONGEST_TIMEOUT_MS));
  }

  #release(): void {
    clearTimeout(this.#timer);
    this.kernel.hostfs?.closeAll();
  }
}
