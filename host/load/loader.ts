/** The loader: what runs in a process between execve and the first instruction of its program. */
import { strerror } from "../../abi/errno.js";
import { O_CLOEXEC } from "../../abi/fcntl.js";
import { PreopenKind } from "../../abi/host.js";
import { exitWithMessage } from "../engines/diagnostics.js";
import { bundledProgram, isBundled } from "../engines/bundled.js";
import type { Engine, Program } from "../engines/engine.js";
import { forkingProgram, importsFork } from "../engines/forking.js";
import { type CommandFunction, findCommand } from "../engines/function.js";
import { bundledBytes } from "../engines/userland-instance.js";
import { EXIT_CANNOT_RUN, LoadError, messageOf, SystemError } from "../base/errors.js";
import { openDirectory } from "../fs/operations.js";
import type { Calls } from "../binding/calls.js";
import { KernelPanic } from "../binding/kernel.js";
import type { RawStat } from "../binding/stat.js";
import type { Platform } from "../boot/platform.js";
import type { Process } from "../run/process.js";
import { awaiting, type Routine } from "../binding/routine.js";
import { remembered, type ToolchainSource } from "../toolchain/source.js";
import { prepareModule } from "../wasm/prepare.js";
import { readModule } from "./read.js";

/** V8's own limit on the size of a module. */
const MODULE_SIZE_MAX = 1 << 30;
const CACHED_PROGRAMS_MAX = 32;
const CACHED_BYTES_MAX = 512 << 20;

interface CacheEntry {
  /** A promise while it is being prepared. */
  program: Program | Promise<Program>;
  readonly size: number;
}

/** What `prepareShared` has made, for all machines. */
const shared = new Map<Engine | undefined, Map<Uint8Array, Promise<Program>>>();

export class Loader {
  #onClose: () => void = () => undefined;
  readonly #closed = new Promise<void>((resolve) => (this.#onClose = resolve));

  constructor(
    private readonly platform: Platform,
    /** Runs the stock programs that do not fork. Absent if this platform cannot. */
    private readonly engine: Engine | undefined,
    private readonly commands: Readonly<Record<string, CommandFunction>>,
    /** Has binaryen, for those that do. */
    readonly toolchain: ToolchainSource | undefined,
    /** By file and revision. */
    private readonly pinned = new Map<string, Program>(),
    /** By file and revision, least recently used first. */
    private readonly cache = new Map<string, CacheEntry>(),
  ) {}

  /** For a clone of the machine, which so compiles nothing that this one has. */
  copy(): Loader {
    const { platform, engine, commands, toolchain } = this;
    // What is still being prepared may yet fail, or be called off.
    const ready = [...this.cache].filter(([, { program }]) => !(program instanceof Promise));
    return new Loader(platform, engine, commands, toolchain, new Map(this.pinned), new Map(ready));
  }

  /** Calls off whatever binaryen is doing for this machine alone. */
  close(): void {
    this.#onClose();
  }

  /** Says what a file is for as long as it does not change, so that no exec need read it to find out. */
  pin(file: RawStat, program: Program): void {
    this.pinned.set(fileKey(file), program);
  }

  /** Prepares a module that the host itself supplies, once for all machines. */
  prepareShared(bytes: Uint8Array<ArrayBuffer>): Promise<Program> {
    if (!shared.has(this.engine)) shared.set(this.engine, new Map());
    return remembered(shared.get(this.engine)!, bytes, async () => this.#prepareStock(bytes, true, true));
  }

  /** Starts the program that is open as `fd`. */
  *load(process: Process, fd: number): Routine {
    try {
      const program = yield* settled(process, this.#find(process, fd));
      process.calls.reserveMemory(program.initialBytes);
      if (program.paths !== "native") grantDirectories(process, program);
      process.become(yield* settled(process, program.instantiate(process)));
      process.ready();
    } catch (error) {
      if (error instanceof KernelPanic) throw error;
      const cause = error instanceof SystemError ? strerror(error.errno) : messageOf(error);
      yield* exitWithMessage(process, cause, EXIT_CANNOT_RUN);
    }
  }

  #find({ calls, family }: Process, fd: number): Program | Promise<Program> {
    const preempt = family?.preempt ?? true;
    const file = calls.fstat(fd);
    const { size } = file;
    const pinned = this.pinned.get(fileKey(file));
    if (pinned) {
      calls.close(fd);
      return pinned;
    }
    const key = `${fileKey(file)}:${preempt}`;
    const entry = this.cache.get(key) ?? {
      program: this.#prepare(readProgram(calls, fd, size), preempt),
      size,
    };
    calls.close(fd);
    this.#remember(key, entry);
    return entry.program;
  }

  #remember(key: string, entry: CacheEntry): void {
    const isNew = !this.cache.delete(key);
    this.cache.set(key, entry);
    if (!isNew) return;
    if (entry.program instanceof Promise) {
      entry.program.then(
        (program) => (entry.program = program),
        () => this.cache.delete(key),
      );
    }
    let bytes = [...this.cache.values()].reduce((total, { size }) => total + size, 0);
    for (const [oldest, { size }] of this.cache) {
      if (this.cache.size <= CACHED_PROGRAMS_MAX && bytes <= CACHED_BYTES_MAX) break;
      this.cache.delete(oldest);
      bytes -= size;
    }
  }

  #prepare(bytes: Uint8Array<ArrayBuffer>, preempt: boolean): Program | Promise<Program> {
    const builtIn = isBundled(bytes) ? bundledProgram : findCommand(bytes, this.commands);
    if (builtIn) return builtIn;
    if (importsFork(bytes))
      return forkingProgram(bytes, this.toolchain, this.platform.nextTurn, this.#closed);
    return this.#prepareStock(bytes, preempt, false);
  }

  #prepareStock(bytes: Uint8Array<ArrayBuffer>, preempt: boolean, trusted: boolean): Promise<Program> {
    const engine = this.engine;
    if (!engine)
      throw new LoadError("this browser lacks JSPI (WebAssembly.Suspending), which WASI programs need");
    engine.expectProgram?.();
    const options = { preempt, trusted, sharedMemory: engine.sharedMemory, pause: this.platform.nextTurn };
    return prepareModule(bytes, options).then((module) => engine.program(module));
  }
}

function fileKey({ dev, ino, revision, size }: RawStat): string {
  return `${dev}:${ino}:${revision}:${size}`;
}

function* settled<T>(process: Process, value: T | Promise<T>): Routine<T> {
  if (!(value instanceof Promise)) return value;
  // Loading can take minutes, and a time limit must not have to wait for it.
  process.scheduler.noteLoading(Promise.race([value.catch(() => undefined), process.ending]));
  return yield* awaiting(value);
}

function readProgram(calls: Calls, fd: number, size: number): Uint8Array<ArrayBuffer> {
  if (size > MODULE_SIZE_MAX) throw new LoadError("the module is larger than 1 GiB");
  // A sparse file costs a guest nothing, but reading it costs the host.
  if (size > bundledBytes().length) calls.reserveMemory(size);
  return readModule((into, offset) => calls.pread(fd, into, offset), size);
}

/** A stock program gets its command's preopens, or else the whole tree as its C library expects it. */
function grantDirectories({ calls, family }: Process, program: Program): void {
  if (family?.confined) return void calls.begin().confine();
  if (program.paths === "posix") return;
  const kind = program.paths === "absolute" ? PreopenKind.Plain : PreopenKind.CwdOrRoot;
  for (const name of program.paths === "absolute" ? ["/"] : [".", "/"]) {
    calls.preopen(openDirectory(calls, name, O_CLOEXEC), name, kind);
  }
}
