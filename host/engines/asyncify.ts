/**
 * The Asyncify engine, which runs the bundled userland, and stock programs that fork.
 *
 * Binaryen has rewritten the module so that it can unwind its stack into its own memory, and rewind
 * it later. A waiting process is therefore nothing but bytes, on any JavaScript engine, and fork is:
 * unwind, copy the bytes, and rewind both.
 */
import { Errno } from "../../abi/errno.js";
import { keepDeepStacks } from "../base/backtrace.js";
import { hasErrno } from "../base/errors.js";
import type { Syscalls } from "../generated/syscalls.js";
import { programReturned, programThrew } from "./ending.js";
import { type AnyCall, type Argument, callByName } from "./engine.js";
import type { EngineProcess, Runner } from "./process.js";
import { AddressSpace, type Instance, type InstanceSource, type Tenant } from "./swap.js";

/** A program that is deeper than this may be near the end of a small stack, such as a web worker's. */
const SHALLOW_DEPTH = 4 << 10;
/** As arguments, these take 64 KiB: room for the kernel, and for the host code that it calls. */
const STACK_PROBE: number[] = new Array(8 << 10).fill(0);

/** The kernel runs on the program's stack. If that must overflow, let it be here, where only the program dies. */
function probeStack(): void {
  Reflect.apply(Function.prototype, undefined, STACK_PROBE);
}

/** Thrown through a program whose process has ended, where it could not unwind. */
class Abandoned extends Error {}

interface PendingCall {
  readonly name: keyof Syscalls;
  readonly args: Parameters<AnyCall>;
}

export class AsyncifyRunner implements Runner, Tenant {
  readonly #space: AddressSpace;
  /** Only while the program runs. At any other time it may be swapped out. */
  #instance: Instance | undefined;
  /** The call that the program is waiting in. */
  #pending: PendingCall | undefined;
  /** What that call returned, while the stack is being rewound to it. */
  #result: number | undefined;
  /** Made by fork, and waiting for this program's stack to be unwound. */
  #child: AsyncifyRunner | undefined;
  #abandoned = false;

  private constructor(
    private readonly process: EngineProcess,
    source: InstanceSource,
    /** Which of the module's programs it is. */
    private readonly program: number,
  ) {
    this.#space = new AddressSpace(source, this, process.settings.residentsMax);
  }

  static start(process: EngineProcess, source: InstanceSource, program = 0): Runner {
    const runner = new AsyncifyRunner(process, source, program);
    try {
      process.calls.reserveMemory(runner.#space.swapIn().bytesInUse);
    } catch (error) {
      runner.abandon();
      throw error;
    }
    return runner;
  }

  run(): undefined {
    keepDeepStacks(true);
    try {
      const instance = (this.#instance = this.#space.swapIn());
      if (this.#finishPendingCall(instance)) this.#enterProgram(instance);
      if (this.#child) this.#copyToChild(this.#child);
    } catch (error) {
      this.#space.discard();
      if (hasErrno(error, Errno.ENOMEM)) this.process.outOfMemory();
      else if (!(error instanceof Abandoned)) programThrew(this.process, error);
    } finally {
      keepDeepStacks(false);
    }
    this.#instance = undefined;
    if (this.#abandoned) this.#space.free();
  }

  abandon(): void {
    this.#abandoned = true;
    if (!this.#instance) this.#space.free();
  }

  fork(child: EngineProcess): Runner {
    return (this.#child = new AsyncifyRunner(child, this.#space.source, this.program));
  }

  copy(into: EngineProcess): Runner {
    return this.#copyState(new AsyncifyRunner(into, this.#space.source, this.program));
  }

  memoryGrew(): void {
    this.process.calls.reserveMemory(this.#instance!.bytesInUse);
  }

  checkTimeLimit(): void {
    this.process.enforceTimeLimit();
    if (this.#abandoned) throw new Abandoned();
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
    const instance = this.#instance!;
    if (this.#result !== undefined) return this.#finishRewind(instance, this.#result);
    if (instance.depth > SHALLOW_DEPTH) probeStack();
    const result = this.#enterKernel(instance, name)(a, b, c, d, e, f, g, h, i);
    if (result >= Errno.OK) return result;
    this.#pending = { name, args: [a, b, c, d, e, f, g, h, i] };
    instance.startUnwind();
    return result;
  }

  #enterKernel(instance: Instance, name: keyof Syscalls): AnyCall {
    return callByName(this.process.calls.kernel.enter(this.process.pid, instance.view, true), name);
  }

  /** The call is repeated before the stack is rewound, because it may well sleep again. */
  #finishPendingCall(instance: Instance): boolean {
    if (!this.#pending) return true;
    const result = this.#enterKernel(instance, this.#pending.name)(...this.#pending.args);
    if (result < Errno.OK) return false;
    this.#pending = undefined;
    this.#result = result;
    instance.startRewind();
    return true;
  }

  #finishRewind(instance: Instance, result: number): number {
    instance.stopRewind();
    this.#result = undefined;
    return result;
  }

  #enterProgram(instance: Instance): void {
    instance.start(this.program);
    if (this.#pending) return instance.stopUnwind();
    programReturned(this.process, instance.view);
    // Its mappings are still being written back, so the instance must not be wiped for another process.
    if (!this.process.hasEnded) this.#space.discard();
  }

  #copyState(to: AsyncifyRunner): Runner {
    to.#pending = this.#pending;
    to.#space.copy(this.#space);
    return to;
  }

  #copyToChild(child: AsyncifyRunner): void {
    this.#child = undefined;
    try {
      if (!child.#abandoned) this.#copyState(child);
    } catch {
      child.process.outOfMemory();
    }
  }
}
