/**
 * The Asyncify engine, which runs the bundled userland.
 *
 * The build has rewritten that module so that it can unwind its stack into its own memory, and rewind
 * it later. A waiting process is therefore nothing but bytes, on any JavaScript engine.
 */
import { Errno } from "../../abi/errno.js";
import { decodeBase64, startsWith } from "../bytes.js";
import { programStopped, programThrew } from "../diagnostics.js";
import { type Syscalls, SYSCALLS } from "../generated/syscalls.js";
import { USERLAND_BASE64, USERLAND_DATA_START } from "../generated/userland.js";
import { abortImport } from "../kernel/abort.js";
import { MemoryView } from "../kernel/memory.js";
import type { Process, Runner } from "../process.js";
import { type AnyCall, callByName, type Program } from "./engine.js";

interface UserlandExports {
  readonly memory: WebAssembly.Memory;
  /** Runs the module's top-level code, which makes no system call. */
  initialize(): void;
  _start(): void;
  asyncify_start_unwind(descriptor: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(descriptor: number): void;
  asyncify_stop_rewind(): void;
  save_globals(address: number): void;
  restore_globals(address: number): void;
}

// The build leaves the memory below the module's data to this engine.
/** Asyncify's two words: the top of the saved stack, and its limit. */
const STACK_DESCRIPTOR = 16;
const SAVED_GLOBALS = 32;
const SAVED_STACK = 8 << 10;

const POOL_MAX = 16;
/** A memory cannot shrink, so one that has grown past this is not worth keeping. */
const POOLED_SIZE_MAX = 4 << 20;

let bytes: Uint8Array<ArrayBuffer> | undefined;
let module: WebAssembly.Module | undefined;
/** The memory of an initialized instance, with its globals saved in it. */
let pristine: Uint8Array | undefined;
/** Idle instances. All machines share them, as they share the module. */
const pool: Instance[] = [];

export function bundledBytes(): Uint8Array<ArrayBuffer> {
  return (bytes ??= decodeBase64(USERLAND_BASE64));
}

export function isBundled(candidate: Uint8Array): boolean {
  return candidate.length === bundledBytes().length && startsWith(candidate, bundledBytes());
}

export function bundledProgram(): Program {
  return {
    paths: "native",
    instantiate: (process) => new AsyncifyRunner(process, pool.pop() ?? new Instance()),
  };
}

/** An instance of the module, which serves one process after another. */
class Instance {
  readonly exports: UserlandExports;
  readonly view = new MemoryView();
  runner: AsyncifyRunner | undefined;
  /** How far up a saved stack has ever reached. */
  #stackHighWater = SAVED_STACK;

  constructor() {
    module ??= new WebAssembly.Module(bundledBytes());
    const imports: WebAssembly.Imports = {
      env: { abort: abortImport(this.view, (text) => new Error(`internal error: ${text}`)) },
    };
    for (const { module: from, name } of SYSCALLS) {
      const call: AnyCall = (a, b, c, d, e, f, g, h, i) =>
        this.runner!.syscall(name, a, b, c, d, e, f, g, h, i);
      (imports[from] ??= {})[name] = call;
    }
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as UserlandExports;
    this.view.source = this.exports.memory;
    this.exports.initialize();
    this.exports.save_globals(SAVED_GLOBALS);
    pristine ??= this.view.bytes.slice();
  }

  startUnwind(): void {
    this.view.data.setUint32(STACK_DESCRIPTOR, SAVED_STACK, true);
    this.view.data.setUint32(STACK_DESCRIPTOR + 4, USERLAND_DATA_START, true);
    this.exports.asyncify_start_unwind(STACK_DESCRIPTOR);
  }

  stopUnwind(): void {
    this.exports.asyncify_stop_unwind();
    this.#stackHighWater = Math.max(this.#stackHighWater, this.view.data.getUint32(STACK_DESCRIPTOR, true));
  }

  /** Wipes out every trace of the last process, and joins the pool. */
  recycle(): void {
    this.runner = undefined;
    const memory = this.view.bytes;
    if (pool.length >= POOL_MAX || memory.length > POOLED_SIZE_MAX) return;
    memory.set(pristine!.subarray(0, this.#stackHighWater));
    memory.set(pristine!.subarray(USERLAND_DATA_START), USERLAND_DATA_START);
    memory.fill(0, pristine!.length);
    this.#stackHighWater = SAVED_STACK;
    this.exports.restore_globals(SAVED_GLOBALS);
    pool.push(this);
  }
}

type Argument = Parameters<AnyCall>[0];

class AsyncifyRunner implements Runner {
  /** The call that the program is waiting in. */
  #pending: (() => number) | undefined;
  /** What that call returned, while the stack is being rewound to it. */
  #result: number | undefined;
  #running = false;
  #abandoned = false;

  constructor(
    private readonly process: Process,
    private readonly instance: Instance,
  ) {
    instance.runner = this;
  }

  run(): undefined {
    this.#running = true;
    try {
      if (this.#finishPendingCall()) this.#enterProgram();
    } catch (error) {
      // An instance that has trapped is in no known state, and stays out of the pool.
      return void programThrew(this.process, error);
    }
    this.#running = false;
    if (this.#abandoned) this.instance.recycle();
  }

  abandon(): void {
    this.#abandoned = true;
    if (!this.#running) this.instance.recycle();
  }

  syscall(
    name: keyof Syscalls,
    a: Argument,
    b: Argument,
    c: Argument,
    d: Argument,
    e: Argument,
    f: Argument,
    g: Argument,
    h: Argument,
    i: Argument,
  ): number {
    if (this.#result !== undefined) return this.#finishRewind(this.#result);
    const result = this.#enterKernel(name)(a, b, c, d, e, f, g, h, i);
    if (result >= Errno.OK) return result;
    this.#pending = () => this.#enterKernel(name)(a, b, c, d, e, f, g, h, i);
    this.instance.startUnwind();
    return result;
  }

  #enterKernel(name: keyof Syscalls): AnyCall {
    return callByName(this.process.calls.kernel.enter(this.process.pid, this.instance.view, true), name);
  }

  /** The call is repeated before the stack is rewound, because it may well sleep again. */
  #finishPendingCall(): boolean {
    if (!this.#pending) return true;
    const result = this.#pending();
    if (result < Errno.OK) return false;
    this.#pending = undefined;
    this.#result = result;
    this.instance.exports.asyncify_start_rewind(STACK_DESCRIPTOR);
    return true;
  }

  #finishRewind(result: number): number {
    this.instance.exports.asyncify_stop_rewind();
    this.#result = undefined;
    return result;
  }

  #enterProgram(): void {
    this.instance.exports._start();
    if (this.#pending) this.instance.stopUnwind();
    else programStopped(this.process, undefined);
  }
}
