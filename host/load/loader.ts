/** The loader: what runs in a process between execve and the first instruction of its program. */
import { LoadError } from "../base/errors.js";
import type { Calls } from "../binding/calls.js";
import { awaiting, type Routine } from "../binding/routine.js";
import type { RawStat } from "../binding/stat.js";
import {
  findBundled,
  isFormerUserland,
  PROGRAM_FILE_MAX,
  programFile,
  type ReadPack,
} from "../engines/bundled.js";
import { exitUnableToRun } from "../engines/ending.js";
import type { Engine, Program } from "../engines/engine.js";
import { forkingProgram, importsFork } from "../engines/forking.js";
import type { Process } from "../run/process.js";
import { remembered, type ToolchainSource } from "../toolchain/source.js";
import { prepareModule } from "../wasm/prepare.js";
import { ProgramCache } from "./cache.js";
import { type CommandFunction, findCommand } from "./commands.js";
import type { Loadable, ProgramRegistry, Surroundings } from "./loadable.js";
import { grantDirectories } from "./directories.js";
import { readModule } from "./read.js";

/** V8's own limit on the size of a module. */
const MODULE_SIZE_MAX = 1 << 30;
/** A process is charged for reading a larger one. */
const FREE_READ_MAX = 2 << 20;

/** What `prepareShared` has made, for all machines. */
const shared = new Map<Engine | undefined, Map<Uint8Array, Promise<Program>>>();

export class Loader implements ProgramRegistry {
  /** Is told of each wait for a program to be loaded, so that a page can show it. */
  onLoading: ((work: Promise<unknown>) => void) | undefined;
  #onClose: () => void = () => undefined;
  readonly #closed = new Promise<void>((resolve) => (this.#onClose = resolve));

  constructor(
    private readonly platform: { nextTurn(): Promise<void>; readonly readPack: ReadPack },
    /** Runs the stock programs that do not fork. Absent if this platform cannot. */
    private readonly engine: Engine | undefined,
    private readonly commands: Readonly<Record<string, CommandFunction>>,
    /** Has binaryen, for those that do. */
    readonly toolchain: ToolchainSource | undefined,
    /** By file and revision. */
    private readonly pinned = new Map<string, Loadable>(),
    /** By file, revision and whether it is preempted. */
    private readonly cache = new ProgramCache(),
  ) {}

  /** For a clone of the machine, which so compiles nothing that this one has. */
  copy(): Loader {
    const { platform, engine, commands, toolchain } = this;
    return new Loader(platform, engine, commands, toolchain, new Map(this.pinned), this.cache.copy());
  }

  /** Calls off whatever binaryen is doing for this machine alone. */
  close(): void {
    this.#onClose();
  }

  pin(file: RawStat, program: Loadable): void {
    this.pinned.set(fileKey(file), program);
  }

  prepareShared(bytes: Uint8Array<ArrayBuffer>): Promise<Program> {
    if (!shared.has(this.engine)) shared.set(this.engine, new Map());
    return remembered(shared.get(this.engine)!, bytes, async () => this.#prepareStock(bytes, true, true));
  }

  /** Starts the program that is open as `fd`. */
  *load(process: Process, fd: number, surroundings: Surroundings): Routine {
    try {
      const program = yield* this.#settled(process, yield* this.#find(process, fd));
      const download = program.fetch?.();
      if (download) yield* this.#awaitDownload(process, download);
      process.calls.reserveMemory(program.initialBytes);
      yield* grantDirectories(process, program.paths);
      process.become(yield* this.#settled(process, program.instantiate(process, surroundings)));
      process.ready();
    } catch (error) {
      yield* exitUnableToRun(process, error);
    }
  }

  *#settled<T>(process: Process, value: T | Promise<T>): Routine<T> {
    if (!(value instanceof Promise)) return value;
    // Loading can take minutes, and a time limit must not have to wait for it.
    const work = Promise.race([value.catch(() => undefined), process.ending]);
    this.onLoading?.(work);
    process.scheduler.pacing.noteLoading(work);
    return yield* awaiting(value);
  }

  /** In a seeded machine this, unlike `#settled`, takes no turn: see `Process.run`. */
  *#awaitDownload(process: Process, work: Promise<void>): Routine {
    let failure: { error: unknown } | undefined;
    const finished = work.catch((error: unknown) => void (failure = { error }));
    process.download = Promise.race([finished, process.ending]).then(() => (process.download = undefined));
    this.onLoading?.(process.download);
    yield process.settings.seeded ? undefined : process.download;
    if (failure) throw failure.error;
  }

  *#find({ calls, family }: Process, fd: number): Routine<Loadable | Promise<Loadable>> {
    const preempt = family?.preempt ?? true;
    const file = yield* calls.fstat(fd);
    const key = `${fileKey(file)}:${preempt}`;
    let program = this.pinned.get(fileKey(file)) ?? this.cache.get(key);
    if (!program && file.size <= PROGRAM_FILE_MAX) {
      // These stay out of the cache, where they would displace what is costly to prepare.
      const bytes = new Uint8Array(file.size);
      const length = yield* calls.pread(fd, bytes, 0);
      program = findBundled(bytes.subarray(0, length), this.platform.readPack);
    }
    if (!program) {
      const bytes = yield* readProgram(calls, fd, file.size);
      if (isFormerUserland(bytes)) {
        const name = (calls.arguments()[0] ?? "").split("/").at(-1)!;
        program = findBundled(programFile(name), this.platform.readPack);
      }
      // If the reading has slept, another process may have loaded the same file meanwhile.
      program ??= this.cache.get(key) ?? this.cache.add(key, file.size, this.#prepare(bytes, preempt));
    }
    calls.close(fd);
    return program;
  }

  #prepare(bytes: Uint8Array<ArrayBuffer>, preempt: boolean): Loadable | Promise<Loadable> {
    const command = findCommand(bytes, this.commands);
    if (command) return command;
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

function* readProgram(calls: Calls, fd: number, size: number): Routine<Uint8Array<ArrayBuffer>> {
  if (size > MODULE_SIZE_MAX) throw new LoadError("the module is larger than 1 GiB");
  // A sparse file costs a guest nothing, but reading it costs the host.
  if (size > FREE_READ_MAX) calls.reserveMemory(size);
  return yield* readModule((into, offset) => calls.pread(fd, into, offset), size);
}
