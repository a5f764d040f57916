/** The host's process table: a Process for each one that is alive in the kernel. */
import { Errno } from "../../abi/errno.js";
import { SystemError } from "../base/errors.js";
import type { Identity } from "../base/users.js";
import type { KernelExports } from "../binding/kernel.js";
import type { EngineSettings } from "../engines/process.js";
import type { Family } from "./family.js";
import { type ExitStatus, Process } from "./process.js";
import type { Scheduler } from "./scheduler.js";

export class ProcessTable {
  readonly #byPid = new Map<number, Process>();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly settings: EngineSettings,
  ) {}

  get all(): Process[] {
    return [...this.#byPid.values()];
  }

  /** There must be such a process. */
  get(pid: number): Process {
    return this.#byPid.get(pid)!;
  }

  /** A process that will run programs. Throws EAGAIN if the machine has its fill of them. */
  createProcess({ uid, gid }: Identity, family?: Family): Process {
    const pid = this.#soundKernel.process_create(uid, gid, uid === 0, false);
    if (pid === 0) throw new SystemError(Errno.EAGAIN, "fork");
    return this.adopt(pid, family);
  }

  /** A task: a process for the host's own use. It passes every permission check. */
  createTask({ uid, gid }: Identity): Process {
    return this.adopt(this.#soundKernel.process_create(uid, gid, true, true));
  }

  /** A task that sees files as `original` does. */
  createShadow(original: Process): Process {
    if (original.hasEnded) throw new SystemError(Errno.ECANCELED, "perform");
    return this.adopt(this.#soundKernel.process_shadow(original.pid));
  }

  /** Takes charge of a process that the kernel already has. */
  adopt(pid: number, family?: Family): Process {
    return this.#add(new Process(this.scheduler, this.settings, pid, family));
  }

  /** Copies what is running in `parent` to the kernel's new process `pid`. Errors: ENOSYS if it cannot be, ENOMEM. */
  fork(parent: number, pid: number): Errno {
    try {
      const child = this.get(parent).fork(pid);
      if (child) this.#add(child);
      return child ? Errno.OK : Errno.ENOSYS;
    } catch (error) {
      if (error instanceof RangeError) return Errno.ENOMEM;
      throw error;
    }
  }

  remove(pid: number, status: ExitStatus): void {
    const process = this.get(pid);
    this.#byPid.delete(pid);
    process.ended(status);
  }

  #add(process: Process): Process {
    this.#byPid.set(process.pid, process);
    process.family?.joined(process);
    return process;
  }

  get #soundKernel(): KernelExports {
    if (this.scheduler.failure) throw this.scheduler.failure;
    return this.scheduler.kernel.exports;
  }
}
