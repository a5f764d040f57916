/**
 * The JSPI engine: the JavaScript engine itself keeps the stack of a waiting program.
 *
 * The kernel is reached through JavaScript, which always runs on the thread's main stack. So however
 * deep the program has recursed, the kernel has room.
 */
import { keepDeepStacks } from "../base/backtrace.js";
import type { MemoryView } from "../base/memory.js";
import { ABANDON, RETRY } from "../wasm/adapter.js";
import { createMemory, link } from "../wasm/link.js";
import type { PreparedModule } from "../wasm/prepare.js";
import { programReturned, programThrew } from "./ending.js";
import { type AnyCall, callByName, type Engine, stockProgram } from "./engine.js";
import type { EngineProcess, Runner } from "./process.js";

interface Jspi {
  Suspending: new (wait: () => Promise<number> | number) => () => number;
  promising(entry: () => void): () => Promise<void>;
}

const jspi = WebAssembly as unknown as Jspi;

export const jspiEngine: Engine | undefined =
  "Suspending" in WebAssembly
    ? {
        sharedMemory: false,
        program: (module) => stockProgram(module, JspiRunner.create),
      }
    : undefined;

/** A program that has just been killed holds its memory until its stack has unwound, a moment later. */
async function allocate({ settings }: EngineProcess, module: PreparedModule): Promise<WebAssembly.Memory> {
  try {
    return createMemory(module);
  } catch {
    await settings.nextTurn();
    return createMemory(module);
  }
}

class JspiRunner implements Runner {
  /** Lets the program go on: at first from its entry point, and later from where it waits. */
  #resume: ((verdict: number) => void) | undefined;
  /** Hands the thread back to the scheduler. */
  #yieldToScheduler: () => void = () => undefined;
  #abandoned = false;

  private constructor(private readonly process: EngineProcess) {}

  static async create(process: EngineProcess, module: PreparedModule): Promise<Runner> {
    const runner = new JspiRunner(process);
    const { kernel, pid } = process.calls;
    const memory = await allocate(process, module);
    const view = kernel.connect(memory);
    const calls = module.calls.map((name): AnyCall => {
      const call = callByName(kernel.exports, name);
      return (a, b, c, d, e, f, g, h, i) => {
        kernel.enter(pid, view, true);
        return call(a, b, c, d, e, f, g, h, i);
      };
    });
    const entry = await link(module, memory, calls, new jspi.Suspending(() => runner.#wait()));
    runner.#resume = (verdict) => void (verdict === RETRY && runner.#start(entry, view));
    return runner;
  }

  async run(): Promise<void> {
    keepDeepStacks(true);
    await new Promise<void>((resolve) => {
      this.#yieldToScheduler = resolve;
      this.#continue(RETRY);
    });
    keepDeepStacks(false);
  }

  abandon(): void {
    this.#abandoned = true;
    this.#continue(ABANDON);
    this.#yieldToScheduler();
  }

  #continue(verdict: number): void {
    const resume = this.#resume;
    this.#resume = undefined;
    resume?.(verdict);
  }

  async #start(entry: () => void, memory: MemoryView): Promise<void> {
    try {
      await jspi.promising(entry)();
      if (!this.#abandoned) programReturned(this.process, memory);
    } catch (error) {
      if (!this.#abandoned) programThrew(this.process, error);
    }
  }

  async #wait(): Promise<number> {
    this.#yieldToScheduler();
    const verdict = this.#abandoned
      ? ABANDON
      : await new Promise<number>((resolve) => (this.#resume = resolve));
    return this.#abandoned ? ABANDON : verdict;
  }
}
