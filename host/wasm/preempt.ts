/** Runs the preemption pass, which is the module that preempt/main.ts compiles to, over a program's code. */
import { FUNCTION_SIZE_MAX, NUMBER_SIZE_MAX, Refusal } from "../../abi/wasm.js";
import { abortImport } from "../base/abort.js";
import { now } from "../base/clock.js";
import { LoadError } from "../base/errors.js";
import { MemoryView, withNewMemory } from "../base/memory.js";
import { preemptBytes } from "../generated/preempt-module.js";
import { Reader, SectionId, truncated, type Writer } from "./binary.js";
import type { Hooks } from "./hooks.js";
import { garbageCollectionError, openSection, type ParsedModule } from "./module.js";

interface PassExports {
  readonly memory: WebAssembly.Memory;
  input_area(length: number): number;
  set_hooks(counter: number, tick: number, charge: number, reserve: number, hide: number): void;
  read_type_section(): void;
  read_function_section(): void;
  instrument(): number;
  output_address(): number;
  output_length(): number;
}

/** The code goes through in pieces, so that the pass's memory stays small and in the processor's cache. */
const BATCH_SIZE = 64 << 10;
const PAUSE_INTERVAL_MS = 5;

/** Compiled once, for all machines. */
let passModule: WebAssembly.Module | undefined;

export class PreemptionPass {
  readonly #memory = new MemoryView();
  readonly #pass: PassExports;

  constructor(module: ParsedModule, { counter, tick, charge, reserve, hide = 0 }: Hooks) {
    const imports = {
      host: { refuse },
      env: {
        abort: abortImport(this.#memory, (text) => new LoadError(`the preemption pass failed: ${text}`)),
      },
    };
    const code = (passModule ??= new WebAssembly.Module(preemptBytes()));
    const { exports } = withNewMemory(() => new WebAssembly.Instance(code, imports));
    this.#pass = exports as unknown as PassExports;
    this.#memory.source = this.#pass.memory;
    this.#pass.set_hooks(counter, tick, charge, reserve, hide);
    this.#given(openSection(module, SectionId.Type).bytes).read_type_section();
    this.#given(openSection(module, SectionId.Function).bytes).read_function_section();
  }

  /** `bodies` is the code section without its count. `pause` is awaited now and then. */
  async instrument(bodies: Uint8Array, output: Writer, pause: () => Promise<void>): Promise<void> {
    const pass = this.#pass;
    for (let lastPause = now(); bodies.length > 0;) {
      const firstSize = Math.min(new Reader(bodies).number(), FUNCTION_SIZE_MAX);
      const batch = bodies.subarray(0, Math.max(BATCH_SIZE, NUMBER_SIZE_MAX + firstSize));
      bodies = bodies.subarray(this.#given(batch).instrument());
      output.write(this.#memory.subarray(pass.output_address(), pass.output_length()));
      if (now() - lastPause < PAUSE_INTERVAL_MS) continue;
      await pause();
      lastPause = now();
    }
  }

  #given(input: Uint8Array): PassExports {
    const address = this.#pass.input_area(input.length);
    this.#memory.bytes.set(input, address >>> 0);
    return this.#pass;
  }
}

function refuse(reason: Refusal, prefix: number, opcode: number): never {
  if (reason === Refusal.Truncated) throw truncated();
  if (reason === Refusal.GarbageCollection) throw garbageCollectionError();
  if (reason === Refusal.FunctionTooLarge)
    throw new LoadError("the module has a function that is too large to be made preemptible");
  const parts = (prefix ? [prefix, opcode] : [opcode]).map((part) => `0x${(part >>> 0).toString(16)}`);
  throw new LoadError(`the module has an unknown opcode, ${parts.join(" ")}`);
}
