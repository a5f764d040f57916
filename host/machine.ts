/** A machine: one kernel, its files and its processes. */
import { Usage } from "../abi/host.js";
import { ACCESSPERMS } from "../abi/stat.js";
import { installBaseSystem, LOCAL_BIN, shellCommand } from "./base-system.js";
import { type Data, toBytes } from "./bytes.js";
import type { CommandDefaults, Result } from "./command/command.js";
import { type ChildProcess, run, spawn } from "./command/start.js";
import type { Engine } from "./engines/engine.js";
import { jspiEngine } from "./engines/jspi.js";
import { FileSystem } from "./fs/file-system.js";
import { addFile, makeDirectories, replaceFile } from "./fs/operations.js";
import type { Calls } from "./kernel/calls.js";
import { Loader } from "./loader.js";
import { mountAll } from "./mounts.js";
import {
  type BootOptions,
  checkBootOptions,
  type CommandOptions,
  resolveLimits,
  type SpawnOptions,
} from "./options.js";
import type { Platform } from "./platform.js";
import type { Routine } from "./routine.js";
import { Scheduler } from "./scheduler.js";
import { findUser, type Identity, USERS } from "./users.js";

const PROGRAM_MODE = 0o755;

export class Machine {
  /** The machine's files. It passes every permission check, and what it makes belongs to the default user. */
  readonly fs: FileSystem;
  #scheduler: Scheduler | undefined;
  readonly #defaults: CommandDefaults;

  private constructor(platform: Platform, options: BootOptions) {
    checkBootOptions(options);
    const user = findUser(options.user ?? "user");
    const limits = resolveLimits(options.limits);
    const cwd = options.cwd ?? user.home;
    this.#defaults = { user, limits, env: { ...options.env }, cwd, cwdWasChosen: options.cwd !== undefined };
    this.#scheduler = new Scheduler(
      platform,
      limits,
      new Loader(platform, chooseEngine(platform, options.engine)),
    );
    this.fs = new FileSystem((job) => this.#perform(user, job, this.#defaults.cwd));
  }

  /** @internal */
  static async boot(platform: Platform, options: BootOptions): Promise<Machine> {
    const machine = new Machine(platform, options);
    try {
      machine.#populate(options);
    } catch (error) {
      await machine.close();
      throw error;
    }
    return machine;
  }

  /** @internal */
  get scheduler(): Scheduler {
    if (!this.#scheduler) throw new Error("the machine is closed");
    return this.#scheduler;
  }

  /** Runs a script with `sh -c`, and collects its output. A failing command resolves too. */
  async exec(script: string, options: CommandOptions = {}): Promise<Result> {
    if (typeof script !== "string") throw new TypeError("the script must be a string; run() takes an array");
    return run(this.scheduler, this.#defaults, shellCommand(script), options);
  }

  /** Runs a program, with no shell, and collects its output. A failing command resolves too. */
  async run(argv: readonly string[], options: CommandOptions = {}): Promise<Result> {
    return run(this.scheduler, this.#defaults, argv, options);
  }

  /** Starts a program, and returns at once with its streams. */
  spawn(argv: readonly string[], options: SpawnOptions = {}): ChildProcess {
    return spawn(this.scheduler, this.#defaults, argv, options);
  }

  /** Puts a WASI program in /usr/local/bin. */
  async install(name: string, wasm: Data): Promise<void> {
    if (typeof name !== "string" || /^\.{0,2}$|[/\0]/.test(name)) {
      throw new TypeError(`"${name}" cannot be the name of a program`);
    }
    const bytes = toBytes(wasm);
    return this.#perform(USERS.root, (calls) =>
      replaceFile(calls, `${LOCAL_BIN}/${name}`, bytes, PROGRAM_MODE),
    );
  }

  /** Ends every process and frees everything. Closing twice does no harm. */
  async close(): Promise<void> {
    this.#scheduler?.shutDown();
    this.#scheduler = undefined;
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

  #populate({ mounts = {}, files = {} }: BootOptions): void {
    const root = this.scheduler.createTask(USERS.root).calls;
    installBaseSystem(root);
    root.exit(0);

    const { user, cwd } = this.#defaults;
    const calls = this.scheduler.createTask(user).calls;
    mountAll(calls, mounts);
    calls.chdir(user.home);
    makeDirectories(calls, cwd, ACCESSPERMS);
    calls.chdir(cwd);
    this.#defaults.cwd = calls.getcwd();
    for (const [path, data] of Object.entries(files)) addFile(calls, path, data);
    calls.exit(0);
  }

  /** Runs `job` in a host task of its own, so that it may sleep without holding up any other. */
  async #perform<T>(identity: Identity, job: (calls: Calls) => Routine<T>, cwd = "/"): Promise<T> {
    const task = this.scheduler.createTask(identity);
    return task.perform(inDirectory(task.calls, cwd, job));
  }
}

function* inDirectory<T>(calls: Calls, cwd: string, job: (calls: Calls) => Routine<T>): Routine<T> {
  try {
    try {
      calls.chdir(cwd);
    } catch {
      // The directory has been removed. Absolute paths must still work, and relative ones must fail.
      calls.chdir("/dev/fd");
    }
    return yield* job(calls);
  } finally {
    calls.exit(0);
  }
}

function chooseEngine(platform: Platform, name: BootOptions["engine"]): Engine | undefined {
  if (name === undefined) return jspiEngine ?? platform.workerEngine;
  if (name !== "jspi" && name !== "worker") throw new TypeError(`unknown engine "${String(name)}"`);
  const engine = name === "jspi" ? jspiEngine : platform.workerEngine;
  if (!engine) throw new Error(`the ${name} engine is not available here`);
  return engine;
}
