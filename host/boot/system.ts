/** A kernel, joined to the parts of the host that run its processes. */
import type { Errno } from "../../abi/errno.js";
import { Signal } from "../../abi/signal.js";
import type { Kernel, KernelListener } from "../binding/kernel.js";
import type { Surroundings } from "../load/loadable.js";
import type { Loader } from "../load/loader.js";
import { Jobs } from "../run/jobs.js";
import { RealTimePacing, SeededPacing } from "../run/pacing.js";
import { Scheduler, type Workload } from "../run/scheduler.js";
import { ProcessTable } from "../run/table.js";
import type { Platform } from "./platform.js";

export class System implements KernelListener, Workload, Surroundings {
  readonly kernel: Kernel;
  readonly scheduler: Scheduler;
  readonly processes: ProcessTable;
  readonly jobs: Jobs;

  constructor(
    readonly platform: Platform,
    readonly loader: Loader,
    readonly seeded: boolean,
    makeKernel: (listener: KernelListener) => Kernel,
  ) {
    const { nextTurn, residentsMax } = platform;
    const realTime = new RealTimePacing(nextTurn);
    this.kernel = makeKernel(this);
    this.scheduler = new Scheduler(
      this.kernel,
      seeded ? new SeededPacing(this.kernel, realTime) : realTime,
      this,
    );
    this.processes = new ProcessTable(this.scheduler, { seeded, residentsMax, nextTurn });
    this.jobs = new Jobs(this.scheduler, this.processes);
  }

  /** Ends every process. */
  shutDown(): void {
    for (const process of this.processes.all) process.signal(Signal.SIGKILL);
    this.#release();
  }

  // What the scheduler asks for.

  /** A process has one thread, whose id is its pid. */
  run(thread: number): Promise<void> | undefined {
    const process = this.processes.get(thread);
    // A task's turn is the host's own work.
    if (!process.family) this.scheduler.pacing.noteHostWork();
    return process.run();
  }

  failed(): void {
    for (const { pid } of this.processes.all) this.processEnded(pid, 0, Signal.SIGKILL);
    this.#release();
  }

  // What the kernel reports.

  processFork(parent: number, child: number): Errno {
    return this.processes.fork(parent, child);
  }

  processExec(pid: number, fd: number): void {
    const process = this.processes.get(pid);
    process.schedule(this.loader.load(process, fd, this));
  }

  processEnded(pid: number, code: number, signal: number): void {
    this.scheduler.pacing.noteHostWork();
    this.processes.remove(pid, { code, signal });
  }

  #release(): void {
    this.scheduler.close();
    this.loader.close();
    this.kernel.hostfs?.closeAll();
  }
}
