/**
 * The WASI class: a kernel with one process, whose program the caller instantiates.
 *
 * Nothing is scheduled. The program calls the kernel directly, Wasm to Wasm, and a call that would
 * sleep blocks the thread.
 */
import { Errno } from "../../abi/errno.js";
import { O_RDONLY, O_WRONLY, STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl.js";
import { MountMode, PreopenKind } from "../../abi/host.js";
import { ACCESSPERMS } from "../../abi/stat.js";
import type { Data } from "../base/bytes.js";
import { EXIT_SIGNAL_BASE } from "../base/errors.js";
import { MemoryView } from "../base/memory.js";
import { Calls } from "../binding/calls.js";
import type { HostFileSystem, HostStream } from "../binding/devices.js";
import { Kernel } from "../binding/kernel.js";
import { type Routine, runToEnd } from "../binding/routine.js";
import { environmentList } from "../boot/environment.js";
import { mountHostDirectory } from "../boot/mounts.js";
import type { Platform } from "../boot/platform.js";
import { addFile, makeDirectories, openDirectory, readFile } from "../fs/operations.js";
import { SYSCALLS } from "../generated/syscalls.js";
import { DISK_BYTES_MAX } from "../run/limits.js";
import { compileAdapter, instantiateAdapter, RETRY } from "../wasm/adapter.js";

export interface WASIOptions {
  /** Only "preview1" is supported, and it is the default. */
  version?: "preview1";
  args?: readonly string[];
  env?: Readonly<Record<string, string | undefined>>;
  /** From the name that the program sees to a host path, or to null for an empty directory in memory. */
  preopens?: Readonly<Record<string, string | null>>;
  /** Contents for the directories in memory, by the path that the program would use. */
  files?: Readonly<Record<string, Data>>;
  /** If false, the program's exit ends the Node process. The default is true. */
  returnOnExit?: boolean;
  /** Host descriptors. In a browser, input is empty and output goes to the console. */
  stdin?: number;
  /** Or a function, which is given each piece as it is written. */
  stdout?: number | ((bytes: Uint8Array) => void);
  stderr?: number | ((bytes: Uint8Array) => void);
}

// These two stand for types of WebAssembly's, which a project has only if it has those of the DOM.
type WasiImports = Record<string, CallableFunction>;
type WasiInstance = { readonly exports: Readonly<Record<string, unknown>> };

interface Preopen {
  /** The components of its name. */
  readonly prefix: readonly string[];
  /** Where it is in the kernel's tree, which the program never sees. */
  readonly location: string;
  readonly inMemory: boolean;
}

const LIMITS = { diskBytes: DISK_BYTES_MAX, memoryBytes: 0, processes: 0, openFiles: 16384 };
const PREVIEW1 = SYSCALLS.filter((call) => call.module === "wasi_snapshot_preview1");
/** Compiled once, for all instances. */
let adapter: WebAssembly.Module | undefined;

/** A program that has not exited may be called again, so the host's files stay open for as long as it could be. */
const unreachable = new FinalizationRegistry<HostFileSystem>((hostfs) => hostfs.closeAll());

/** Thrown through the program to end it. */
class Exit extends Error {}

export class SynchronousWasi {
  /** The functions of wasi_snapshot_preview1. */
  readonly wasiImport: WasiImports;
  readonly #kernel: Kernel;
  readonly #calls: Calls;
  /** A second process, which outlives the program, for reading what it has left. */
  readonly #inspector: Calls;
  readonly #preopens: Preopen[] = [];
  #view = new MemoryView({
    get buffer(): ArrayBuffer {
      throw nodeError(Error, "ERR_WASI_NOT_STARTED", "wasi.start() has not been called");
    },
  });
  #started = false;
  #exitCode: number | undefined;

  /** @internal */
  constructor(
    private readonly platform: Omit<Platform, "readPack">,
    private readonly options: WASIOptions,
  ) {
    checkOptions(options);
    const listener = {
      processFork: () => Errno.ENOSYS,
      processExec: () => undefined,
      processEnded: (_pid: number, code: number, signal: number) =>
        void (this.#exitCode = signal ? EXIT_SIGNAL_BASE + signal : code),
    };
    const kernel = (this.#kernel = Kernel.boot(listener, platform.createHostFileSystem?.(false), LIMITS));
    this.#calls = new Calls(kernel, kernel.exports.process_create(0, 0, true, true));
    this.#inspector = new Calls(kernel, kernel.exports.process_create(0, 0, true, true));
    try {
      runToEnd(this.#setUp());
    } catch (error) {
      kernel.hostfs?.closeAll();
      throw error;
    }

    if (kernel.hostfs) unreachable.register(this, kernel.hostfs);
    adapter ??= compileAdapter(PREVIEW1);
    const calls = PREVIEW1.map(({ name }) => kernel.exports[name]);
    // A copy, because callers replace single functions in it.
    this.wasiImport = { ...instantiateAdapter(adapter, calls, () => this.#wait()) } as WasiImports;
    this.#enter();
  }

  getImportObject(): { wasi_snapshot_preview1: WasiImports } {
    return { wasi_snapshot_preview1: this.wasiImport };
  }

  /** Runs a command's `_start`, and returns its exit code. If that just returns, the other exports can be called afterwards. */
  start(instance: WasiInstance): number {
    this.finalizeBindings(instance);
    const { _start: start, _initialize: initialize } = instance.exports;
    if (typeof start !== "function") throw invalidExport("_start", "must be a function");
    if (initialize !== undefined) throw invalidExport("_initialize", "must be undefined");
    try {
      (start as () => void)();
    } catch (error) {
      if (!(error instanceof Exit)) throw error;
    } finally {
      if (this.#exitCode !== undefined) this.#kernel.hostfs?.closeAll();
    }
    return this.#exitCode ?? 0;
  }

  /** Runs a reactor's `_initialize`, if it has one. Its other exports can be called afterwards. */
  initialize(instance: WasiInstance): void {
    this.finalizeBindings(instance);
    const { _start: start, _initialize: initialize } = instance.exports;
    if (start !== undefined) throw invalidExport("_start", "must be undefined");
    (initialize as (() => void) | undefined)?.();
  }

  /** Lets the instance make system calls, and runs nothing. `memory` is for one that does not export its own. */
  finalizeBindings(
    instance: WasiInstance,
    { memory = instance?.exports?.memory }: { memory?: unknown } = {},
  ): void {
    if (this.#started)
      throw nodeError(Error, "ERR_WASI_ALREADY_STARTED", "WASI instance has already started");
    this.#started = true;
    if (!isMemory(memory)) throw invalidExport("memory", "must be a WebAssembly.Memory");
    this.#view = this.#kernel.connect(memory);
    this.#enter();
  }

  /** The contents of a file in one of the directories in memory. */
  readFile(path: string): Uint8Array {
    try {
      return runToEnd(readFile(this.#inspector, this.#locate(path)));
    } finally {
      if (this.#exitCode === undefined) this.#enter();
    }
  }

  *#setUp(): Routine {
    const { args = [], env = {}, preopens = {}, files = {}, stdin, stdout, stderr } = this.options;
    const calls = this.#calls;
    calls.setArguments(args.map(String), environmentList(env));
    this.#openStream(stdin ?? STDIN_FILENO, O_RDONLY);
    this.#openStream(stdout ?? STDOUT_FILENO, O_WRONLY);
    this.#openStream(stderr ?? STDERR_FILENO, O_WRONLY);
    for (const [name, hostPath] of Object.entries(preopens)) {
      const location = `/${this.#preopens.length}`;
      yield* makeDirectories(calls, location, ACCESSPERMS);
      if (hostPath !== null) yield* mountHostDirectory(calls, location, hostPath, MountMode.ReadWrite);
      calls.preopen(yield* openDirectory(calls, location, 0), name, PreopenKind.Plain);
      this.#preopens.push({ prefix: components(name), location, inMemory: hostPath === null });
    }
    for (const [path, data] of Object.entries(files)) yield* addFile(calls, this.#locate(path), data);
    calls.confine();
  }

  #openStream(source: number | ((bytes: Uint8Array) => void), flags: number): void {
    const stream = typeof source === "number" ? this.platform.openStream(source) : callbackStream(source);
    this.#calls.openStream(this.#kernel.streams.push(stream) - 1, flags);
  }

  /** Where the program would find `path`: under the preopen with the longest matching name. */
  #locate(path: string): string {
    const parts = components(path);
    const [best] = this.#preopens
      .filter(({ prefix }) => prefix.every((part, i) => part === parts[i]))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    if (!best?.inMemory || parts.includes("..")) {
      throw new TypeError(`"${path}" is not under a preopen in memory (one whose value is null)`);
    }
    return [best.location, ...parts.slice(best.prefix.length)].join("/");
  }

  #enter(): void {
    this.#kernel.enter(this.#calls.pid, this.#view, false);
  }

  /** The one process has ended, or is asleep. Only a timer can wake it. */
  #wait(): number {
    if (this.#exitCode !== undefined) {
      if (this.options.returnOnExit === false) this.platform.exit?.(this.#exitCode);
      throw new Exit(`the program has exited with status ${this.#exitCode}`);
    }
    const kernel = this.#kernel.exports;
    while (kernel.schedule() === 0) this.platform.block(kernel.idle_time());
    return RETRY;
  }
}

/** Unlike `instanceof`, this knows one from another `vm` context. */
function isMemory(value: unknown): value is WebAssembly.Memory {
  return Object.prototype.toString.call(value) === "[object WebAssembly.Memory]";
}

function components(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

function callbackStream(consume: (bytes: Uint8Array) => void): HostStream {
  return {
    isTerminal: false,
    read: () => 0,
    write(bytes) {
      consume(bytes.slice());
      return bytes.length;
    },
  };
}

function nodeError(kind: ErrorConstructor, code: string, message: string): Error {
  return Object.assign(new kind(message), { code });
}

function invalidExport(name: string, requirement: string): Error {
  return nodeError(
    TypeError,
    "ERR_INVALID_ARG_TYPE",
    `The "instance.exports.${name}" property ${requirement}`,
  );
}

function checkOptions({ version = "preview1", args = [] }: WASIOptions): void {
  if (version !== "preview1") {
    throw nodeError(TypeError, "ERR_INVALID_ARG_VALUE", `unsupported WASI version "${String(version)}"`);
  }
  if (!Array.isArray(args))
    throw nodeError(TypeError, "ERR_INVALID_ARG_TYPE", "options.args must be an array");
}
