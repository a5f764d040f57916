/** A machine: one kernel, its files and its processes. */
import { Usage } from "../../abi/host.js";
import { type Data, toBytes } from "../base/bytes.js";
import { checkKeys } from "../base/checks.js";
import { findUser, USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import { Kernel } from "../binding/kernel.js";
import type { Routine } from "../binding/routine.js";
import { LOCAL_BIN, shellCommand } from "../boot/base-system.js";
import { closeDisks } from "../boot/disks.js";
import type { MountPaths } from "../boot/mounts.js";
import {
  type BootOptions,
  checkBootOptions,
  checkProgramName,
  checkSeed,
  type CloneOptions,
} from "../boot/options.js";
import type { Platform } from "../boot/platform.js";
import { populate } from "../boot/populate.js";
import { System } from "../boot/system.js";
import { chooseToolchain } from "../boot/toolchain.js";
import type { Engine } from "../engines/engine.js";
import { jspiEngine } from "../engines/jspi.js";
import { type Change, listChanges } from "../fs/changes/compare.js";
import { exportLayer } from "../fs/changes/layer.js";
import { FileSystem } from "../fs/file-system.js";
import { replaceFile } from "../fs/operations.js";
import { Loader } from "../load/loader.js";
import type { Job } from "../run/jobs.js";
import { resolveLimits } from "../run/limits.js";
import type { Scheduler } from "../run/scheduler.js";
import { cloneSystem } from "./clone.js";
import type { CommandDefaults, Result } from "./command/command.js";
import type { CommandOptions, SpawnOptions } from "./command/options.js";
import { type ChildProcess, run, spawn } from "./command/start.js";
import type { Trace, TraceEvent, TraceListener, TraceOptions } from "./trace/events.js";
import type { Snapshot } from "./trace/snapshot.js";
import { Tracing } from "./trace/tracing.js";

const PROGRAM_MODE = 0o755;

export class Machine {
  /** The machine's files. It passes every permission check, and what it makes belongs to the default user. */
  readonly fs = new FileSystem((job) => this.#perform(job));
  /** Undefined once it is closed. */
  #parts: { readonly system: System; readonly tracing: Tracing } | undefined;
  readonly #defaults: CommandDefaults;
  readonly #mountPaths: MountPaths;

  private constructor(system: System, defaults: CommandDefaults, mountPaths: MountPaths) {
    this.#parts = { system, tracing: new Tracing(system.scheduler) };
    this.#defaults = defaults;
    this.#mountPaths = mountPaths;
  }

  /** @internal */
  static async boot(platform: Platform, options: BootOptions): Promise<Machine> {
    checkBootOptions(options);
    const user = findUser(options.user ?? "user");
    const limits = resolveLimits(options.limits);
    const engine = chooseEngine(platform, options.engine);
    const loader = new Loader(platform, engine, { ...options.commands }, chooseToolchain(platform, options));
    const seeded = options.seed !== undefined;
    const system = new System(platform, loader, seeded, (listener) =>
      Kernel.boot(listener, platform.createHostFileSystem?.(seeded), limits, options.seed, platform.kernel),
    );
    try {
      const { cwd, mountPaths } = await populate(system, user, options);
      const defaults = {
        user,
        limits,
        chosenLimits: { ...options.limits },
        env: { ...options.env },
        cwd,
        cwdWasChosen: options.cwd !== undefined,
      };
      return new Machine(system, defaults, mountPaths);
    } catch (error) {
      system.shutDown();
      closeDisks(system.scheduler);
      throw error;
    }
  }

  /** @internal */
  get system(): System {
    return (this.#parts ?? closed()).system;
  }

  /** @internal */
  get scheduler(): Scheduler {
    return this.system.scheduler;
  }

  get #tracing(): Tracing {
    return (this.#parts ?? closed()).tracing;
  }

  /** Runs a script with `sh -c`, and collects its output. A failing command resolves too. */
  async exec(script: string, options: CommandOptions = {}): Promise<Result> {
    if (typeof script !== "string") throw new TypeError("the script must be a string; run() takes an array");
    return run(this.system, this.#defaults, shellCommand(script), options);
  }

  /** The same with no shell, so that arguments stay text. */
  async run(argv: readonly string[], options: CommandOptions = {}): Promise<Result> {
    return run(this.system, this.#defaults, argv, options);
  }

  /** Starts a program, and returns at once with its streams. */
  spawn(argv: readonly string[], options: SpawnOptions = {}): ChildProcess {
    return spawn(this.system, this.#defaults, argv, options);
  }

  /** Puts a WASI program in /usr/local/bin. */
  async install(name: string, wasm: Data): Promise<void> {
    checkProgramName(name);
    const bytes = toBytes(wasm);
    const { processes, jobs } = this.system;
    return jobs.perform(processes.createTask(USERS.root), (calls) =>
      replaceFile(calls, `${LOCAL_BIN}/${name}`, bytes, PROGRAM_MODE),
    );
  }

  /** How a `cow` mount now differs from what it lies over, sorted by path. */
  async changes(mountPath: string): Promise<Change[]> {
    return this.#perform((calls) => listChanges(calls, mountPath));
  }

  /** The changes in all `cow` mounts, with their contents, as an OCI layer: a tar archive. */
  async exportChanges(): Promise<Uint8Array> {
    return this.#perform((calls) =>
      exportLayer(calls, this.#mountPaths.cow, 2 * this.#defaults.limits.diskBytes),
    );
  }

  /** An independent copy, with the files and the bundled processes that the machine has now. */
  async clone(options: CloneOptions = {}): Promise<Machine> {
    checkKeys("clone option", options, ["seed"]);
    checkSeed(options.seed);
    if (options.seed !== undefined && !this.system.seeded)
      throw new TypeError("only a seeded machine's clone can have a seed");
    const [writable] = this.#mountPaths.rw;
    if (writable)
      throw new Error(
        `cannot clone the machine: ${writable} is a writable host mount or disk, which the two would share`,
      );
    return new Machine(await cloneSystem(() => this.system, options.seed), this.#defaults, this.#mountPaths);
  }

  /** Tells `listener` what the kernel does, from now until the trace is stopped. */
  trace(listener: TraceListener, options: TraceOptions = {}): Trace {
    return this.#tracing.start(listener, options);
  }

  /** A picture of the processes, their open files, the vnodes behind those, and the mounts. */
  inspect(): Snapshot {
    return this.#tracing.inspect();
  }

  /** Holds every program at its next system call. `fs` and the far ends of streams still work. */
  pause(): void {
    this.#tracing.setPaused(true);
  }

  resume(): void {
    this.#tracing.setPaused(false);
  }

  get paused(): boolean {
    return this.#tracing.paused;
  }

  /** Pauses after one more system call, and resolves to its events: to none, if no process can make one. */
  async step(): Promise<TraceEvent[]> {
    return this.#tracing.step();
  }

  /** Resolves once every change to a disk would survive a crash. */
  async sync(): Promise<void> {
    return this.#perform((calls) => calls.sync());
  }

  /** Ends every process, flushes disks and frees everything. Rejects if a disk has lost changes, or will not close. */
  async close(): Promise<void> {
    const system = this.#parts?.system;
    if (!system) return;
    system.shutDown();
    this.#parts = undefined;
    const loss = closeDisks(system.scheduler);
    if (loss) throw loss;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /**
   * What the kernel has in use, by name, for finding leaks.
   * @internal
   */
  usage(): Record<string, number> {
    const kinds = Object.values(Usage).filter((kind) => typeof kind === "number");
    return Object.fromEntries(kinds.map((kind) => [Usage[kind], this.scheduler.kernel.exports.usage(kind)]));
  }

  /** Runs `job` in a host task of its own, so that it may sleep without holding up any other. */
  async #perform<T>(job: Job<T>): Promise<T> {
    const { user, cwd } = this.#defaults;
    const { processes, jobs } = this.system;
    return jobs.perform(processes.createTask(user), (calls) => inDirectory(calls, cwd, job));
  }
}

function* inDirectory<T>(calls: Calls, cwd: string, job: Job<T>): Routine<T> {
  try {
    yield* calls.chdir(cwd);
  } catch {
    // The directory has been removed. Absolute paths must still work, and relative ones must find nothing.
    yield* calls.chdir("/dev/fd");
  }
  return yield* job(calls);
}

function closed(): never {
  throw new Error("the machine is closed");
}

function chooseEngine(platform: Platform, name: BootOptions["engine"]): Engine | undefined {
  if (name === undefined) return jspiEngine ?? platform.workerEngine;
  if (name !== "jspi" && name !== "worker") throw new TypeError(`unknown engine "${String(name)}"`);
  const engine = name === "jspi" ? jspiEngine : platform.workerEngine;
  if (!engine) throw new Error(`the ${name} engine is not available here`);
  return engine;
}
