/** The host's run loop. The kernel says who is next; this runs them, and shares the thread with the event loop. */
import { Errno } from "../../abi/errno.js";
import { Signal } from "../../abi/signal.js";
import { SystemError } from "../base/errors.js";
import { type Family, LONGEST_TIMEOUT_MS } from "./family.js";
import { now } from "../base/clock.js";
import type { Kernel, KernelListener } from "../binding/kernel.js";
import type { Loader } from "../load/loader.js";
import type { Platform } from "../boot/platform.js";
import { Process } from "./process.js";
import { Tracing } from "../api/trace/tracing.js";
import { type Identity, USERS } from "../base/users.js";

/** With a time slice on top, the event loop still gets a turn every 10 ms. */
const TURN_INTERVAL_MS = 4;
/** A count and not a time, so that a seeded machine stays repeatable. */
const HOST_JOBS_PER_TURN = 64;

export class Scheduler implements KernelListener {
  readonly kernel: Kernel;
  /** What stopped the machine, if something has. */
  failure: Error | undefined;
  /** Is told of each wait for a program to be loaded, so that a page can show it. */
  onLoading: ((work: Promise<unknown>) => void) | undefined;
  readonly tracing = new Tracing(this);
  readonly #processes = new Map<number, Process>();
  #looping = false;
  #lastTurn = now();
  #hostJobs = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  // In a seeded machine, what the host does must fall at the same point of every run. So before the
  // next process runs, whatever the host has begun is allowed to finish.
  #hostIsBusy = false;
  #loading: Promise<unknown> | undefined;
  // And it stands still unless the host is waiting for it, so the time between two calls does not show.
  #hostCalls = 0;

  constructor(
    readonly platform: Platform,
    readonly loader: Loader,
    readonly seeded: boolean,
    makeKernel: (listener: KernelListener) => Kernel,
  ) {
    this.kernel = makeKernel(this);
  }

  get processes(): Process[] {
    return [...this.#processes.values()];
  }

  /** A process that will run programs. Throws EAGAIN if the machine has its fill of them. */
  createProcess({ uid, gid }: Identity, family?: Family): Process {
    const pid = this.#soundKernel.process_create(uid, gid, uid === 0, false);
    if (pid === 0) throw new SystemError(Errno.EAGAIN, "fork");
    return this.add(new Process(this, pid, family));
  }

  /** A process for the host's own use. It passes every permission check. */
  createTask({ uid, gid }: Identity): Process {
    return this.add(new Process(this, this.#soundKernel.process_create(uid, gid, true, true)));
  }

  /** A task that sees files as `original` does. */
  createShadow(original: Process): Process {
    if (original.status) throw new SystemError(Errno.ECANCELED, "perform");
    return this.add(new Process(this, this.#soundKernel.process_shadow(original.pid)));
  }

  /** Takes charge of a process that the kernel already has. */
  add(process: Process): Process {
    this.#processes.set(process.pid, process);
    process.family?.joined(process);
    return process;
  }

  /** The host has done something that may have made a process runnable. */
  wake(): void {
    this.#hostIsBusy = this.seeded;
    if (this.#looping || this.failure) return;
    this.#looping = true;
    queueMicrotask(() => void this.#loop().catch((error: unknown) => this.fail(error)));
  }

  /** The host waits for `call`, which may need processes to run. */
  async waitFor<T>(call: Promise<T>): Promise<T> {
    this.#hostCalls++;
    this.wake();
    try {
      return await call;
    } finally {
      this.#hostCalls--;
    }
  }

  /** A program is being loaded until `work` resolves. How long that takes must not show in a seeded machine. */
  noteLoading(work: Promise<unknown>): void {
    this.onLoading?.(work);
    if (this.seeded) this.#loading = work;
  }

  /** Most jobs end at once, so a loop of them would starve the guests and the timers. Now and then, this waits in line. */
  async noteHostJob(): Promise<void> {
    if (++this.#hostJobs % HOST_JOBS_PER_TURN === 0) await this.waitInLine();
  }

  /** Resolves when each process that is ready now has had a turn. */
  async waitInLine(): Promise<void> {
    if (this.failure) return;
    const task = this.createTask(USERS.root);
    await this.waitFor(task.performInTurn(task.calls.exit(0))).catch(() => undefined);
  }

  /** Ends every process. */
  shutDown(): void {
    for (const process of this.processes) process.signal(Signal.SIGKILL);
    this.#release();
  }

  /** The kernel or the host has gone wrong. The kernel is not called again. */
  fail(error: unknown): void {
    this.failure ??= error instanceof Error ? error : new Error(String(error));
    for (const { pid } of this.processes) this.processEnded(pid, 0, Signal.SIGKILL);
    this.#release();
  }

  processFork(parent: number, pid: number): Errno {
    try {
      const child = this.#processes.get(parent)!.fork(pid);
      if (child) this.add(child);
      return child ? Errno.OK : Errno.ENOSYS;
    } catch (error) {
      if (error instanceof RangeError) return Errno.ENOMEM;
      throw error;
    }
  }

  processExec(pid: number, fd: number): void {
    const process = this.#processes.get(pid)!;
    process.schedule(this.loader.load(process, fd));
  }

  processEnded(pid: number, code: number, signal: number): void {
    const process = this.#processes.get(pid)!;
    this.#processes.delete(pid);
    this.#hostIsBusy = this.seeded;
    process.ended({ code, signal });
  }

  get #soundKernel(): Kernel["exports"] {
    if (this.failure) throw this.failure;
    return this.kernel.exports;
  }

  async #loop(): Promise<void> {
    clearTimeout(this.#timer);
    const kernel = this.kernel.exports;
    while (!this.failure) {
      if (this.#hostIsBusy || this.#loading || now() - this.#lastTurn >= TURN_INTERVAL_MS) {
        await this.#giveHostATurn();
        continue;
      }
      if (this.seeded && this.#hostCalls === 0) return this.#idle(Infinity);
      const pid = kernel.schedule();
      if (pid !== 0) {
        const process = this.#processes.get(pid)!;
        const running = process.run();
        if (running) await running;
        this.#hostIsBusy ||= this.seeded && !process.family;
        continue;
      }
      const delay = this.tracing.holdsPrograms ? Infinity : kernel.idle_time();
      if (this.seeded && delay !== Infinity) kernel.skip_idle_time();
      else if (!this.#hostIsBusy) return this.#idle(delay);
    }
  }

  async #giveHostATurn(): Promise<void> {
    if (this.#loading) await this.#loading;
    this.#loading = undefined;
    this.#hostIsBusy = false;
    await this.platform.nextTurn();
    this.#lastTurn = now();
  }

  /** With no timer pending, nothing here keeps Node alive. */
  #idle(delay: number): void {
    this.#looping = false;
    if (delay !== Infinity) this.#timer = setTimeout(() => this.wake(), Math.min(delay, LONGEST_TIMEOUT_MS));
    else this.tracing.noteIdle();
  }

  #release(): void {
    clearTimeout(this.#timer);
    this.tracing.close();
    this.loader.close();
    this.kernel.hostfs?.closeAll();
  }
}
