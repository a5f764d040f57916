/** The loader: what runs in a process between execve and the first instruction of its program. */
import { Errno, strerror } from "../abi/errno.js";
import { O_CLOEXEC, O_DIRECTORY, O_RDONLY, O_SEARCH } from "../abi/fcntl.js";
import { PreopenKind } from "../abi/host.js";
import { exitWithMessage } from "./diagnostics.js";
import { bundledProgram, isBundled } from "./engines/asyncify.js";
import type { Engine, Program } from "./engines/engine.js";
import { EXIT_CANNOT_RUN, hasErrno, LoadError, messageOf, SystemError } from "./errors.js";
import type { Calls } from "./kernel/calls.js";
import { KernelPanic } from "./kernel/kernel.js";
import type { Platform } from "./platform.js";
import type { Process } from "./process.js";
import { awaiting, type Routine } from "./routine.js";
import { prepareModule } from "./wasm/prepare.js";

/** V8's own limit on the size of a module. */
const MODULE_SIZE_MAX = 1 << 30;
const CACHED_PROGRAMS_MAX = 32;

export class Loader {
  /** By file and revision, least recently used first. A promise stands for one still being prepared. */
  readonly #cache = new Map<string, Program | Promise<Program>>();

  constructor(
    private readonly platform: Platform,
    /** Runs every program but the bundled ones. Absent if this platform cannot. */
    private readonly engine: Engine | undefined,
  ) {}

  /** Starts the program that is open as `fd`. */
  *load(process: Process, fd: number): Routine {
    try {
      const program = yield* settled(this.#find(process, fd));
      process.calls.reserveMemory(program.initialBytes);
      if (program.paths !== "native") grantDirectories(process, program);
      process.become(yield* settled(program.instantiate(process)));
      process.ready();
    } catch (error) {
      if (error instanceof KernelPanic) throw error;
      const cause = error instanceof SystemError ? strerror(error.errno) : messageOf(error);
      yield* exitWithMessage(process, cause, EXIT_CANNOT_RUN);
    }
  }

  #find({ calls, family }: Process, fd: number): Program | Promise<Program> {
    const preempt = family?.preempt ?? true;
    const { dev, ino, revision, size } = calls.fstat(fd);
    const key = `${dev}:${ino}:${revision}:${size}:${preempt}`;
    const program = this.#cache.get(key) ?? this.#prepare(key, readModule(calls, fd, size), preempt);
    calls.close(fd);

    this.#cache.delete(key);
    this.#cache.set(key, program);
    if (this.#cache.size > CACHED_PROGRAMS_MAX) this.#cache.delete(this.#cache.keys().next().value!);
    return program;
  }

  #prepare(key: string, bytes: Uint8Array<ArrayBuffer>, preempt: boolean): Program | Promise<Program> {
    if (isBundled(bytes)) return bundledProgram;
    const engine = this.engine;
    if (!engine)
      throw new LoadError("this browser lacks JSPI (WebAssembly.Suspending), which WASI programs need");

    const options = { preempt, sharedMemory: engine.sharedMemory, pause: this.platform.nextTurn };
    const preparing = prepareModule(bytes, options).then((module) => engine.program(module));
    preparing.then(
      (program) => this.#cache.has(key) && this.#cache.set(key, program),
      () => this.#cache.delete(key),
    );
    return preparing;
  }
}

function* settled<T>(value: T | Promise<T>): Routine<T> {
  return value instanceof Promise ? yield* awaiting(value) : value;
}

function readModule(calls: Calls, fd: number, size: number): Uint8Array<ArrayBuffer> {
  if (size > MODULE_SIZE_MAX) throw new LoadError("the module is larger than 1 GiB");
  const bytes = new Uint8Array(size);
  let done = 0;
  for (let count = 1; count > 0 && done < size; done += count) count = calls.read(fd, bytes.subarray(done));
  return bytes.subarray(0, done);
}

/** Opens a directory that may be searchable without being readable. */
export function openDirectory(calls: Calls, path: string, flags: number): number {
  try {
    return calls.open(path, flags | O_RDONLY | O_DIRECTORY);
  } catch (error) {
    if (!hasErrno(error, Errno.EACCES)) throw error;
    return calls.open(path, flags | O_SEARCH);
  }
}

/** A stock program gets its command's preopens, or else the whole tree as its C library expects it. */
function grantDirectories({ calls, family }: Process, program: Program): void {
  if (family?.confined) return void calls.begin().confine();
  const kind = program.paths === "absolute" ? PreopenKind.Plain : PreopenKind.CwdOrRoot;
  for (const name of program.paths === "absolute" ? ["/"] : [".", "/"]) {
    calls.preopen(openDirectory(calls, name, O_CLOEXEC), name, kind);
  }
}
