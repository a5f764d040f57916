/**
 * The Asyncify engine, which runs the bundled userland.
 *
 * The build has rewritten that module so that it can unwind its stack into its own memory, and rewind
 * it later. A waiting process is therefore nothing but bytes, on any JavaScript engine, and fork is:
 * unwind, copy the bytes, and rewind both.
 */
import { Errno } from "../../abi/errno.js";
import { startsWith } from "../bytes.js";
import { programStopped, programThrew } from "../diagnostics.js";
import { hasErrno } from "../errors.js";
import type { Syscalls } from "../generated/syscalls.js";
import type { Process, Runner } from "../process.js";
import { type AnyCall, type Argument, callByName, type Program } from "./engine.js";
import { bundledBytes, type Tenant, UserlandInstance } from "./userland-instance.js";

export function isBundled(candidate: Uint8Array): boolean {
  return candidate.length === bundledBytes().length && startsWith(candidate, bundledBytes());
}

export const bundledProgram: Program = {
  paths: "native",
  initialBytes: 0,
  instantiate(process) {
    const runner = new AsyncifyRunner(process);
    runner.memoryGrew();
    return runner;
  },
};

/** A program that is deeper than this may be near the end of a small stack, such as a web worker's. */
const SHALLOW_DEPTH = 4 << 10;
/** As arguments, these take 64 KiB: room for the kernel, and for the host code that it calls. */
const STACK_PROBE: number[] = new Array(8 << 10).fill(0);

/** The kernel runs on the program's stack. If that must overflow, let it be here, where only the program dies. */
function probeStack(): void {
  Math.max(...STACK_PROBE);
}

interface PendingCall {
  readonly name: keyof Syscalls;
  readonly args: Parameters<AnyCall>;
}

class AsyncifyRunner implements Runner, Tenant {
  readonly #instance = UserlandInstance.acquire(this);
  /** The call that the program is waiting in. */
  #pending: PendingCall | undefined;
  /** What that call returned, while the stack is being rewound to it. */
  #result: number | undefined;
  /** Made by fork, and waiting for this program's stack to be unwound. */
  #child: AsyncifyRunner | undefined;
  #running = false;
  #abandoned = false;

  constructor(private readonly process: Process) {}

  run(): undefined {
    this.#running = true;
    try {
      if (this.#finishPendingCall()) this.#enterProgram();
      if (this.#child) this.#copyToChild(this.#child);
    } catch (error) {
      // An instance that has been cut off is in no known state, and stays out of the pool.
      if (hasErrno(error, Errno.ENOMEM)) this.process.family?.stop("memoryBytes");
      else programThrew(this.process, error);
      return;
    }
    this.#running = false;
    if (this.#abandoned) this.#instance.release();
  }

  abandon(): void {
    this.#abandoned = true;
    if (!this.#running) this.#instance.release();
  }

  fork(child: Process): Runner {
    return (this.#child = new AsyncifyRunner(child));
  }

  copy(twin: Process): Runner {
    return this.#copyState(new AsyncifyRunner(twin));
  }

  memoryGrew(): void {
    this.process.calls.reserveMemory(this.#instance.bytesInUse);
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
    if (this.#instance.depth > SHALLOW_DEPTH) probeStack();
    const result = this.#enterKernel(name)(a, b, c, d, e, f, g, h, i);
    if (result >= Errno.OK) return result;
    this.#pending = { name, args: [a, b, c, d, e, f, g, h, i] };
    this.#instance.startUnwind();
    return result;
  }

  #enterKernel(name: keyof Syscalls): AnyCall {
    return callByName(this.process.calls.kernel.enter(this.process.pid, this.#instance.view, true), name);
  }

  /** The call is repeated before the stack is rewound, because it may well sleep again. */
  #finishPendingCall(): boolean {
    if (!this.#pending) return true;
    const result = this.#enterKernel(this.#pending.name)(...this.#pending.args);
    if (result < Errno.OK) return false;
    this.#pending = undefined;
    this.#result = result;
    this.#instance.startRewind();
    return true;
  }

  #finishRewind(result: number): number {
    this.#instance.exports.asyncify_stop_rewind();
    this.#result = undefined;
    return result;
  }

  #enterProgram(): void {
    this.#instance.exports._start();
    if (this.#pending) this.#instance.stopUnwind();
    else programStopped(this.process, undefined);
  }

  #copyState(to: AsyncifyRunner): Runner {
    to.#pending = this.#pending;
    to.#instance.load(this.#instance.image());
    return to;
  }

  #copyToChild(child: AsyncifyRunner): void {
    this.#child = undefined;
    try {
      this.#copyState(child);
    } catch {
      child.process.family?.stop("memoryBytes");
    }
  }
}
