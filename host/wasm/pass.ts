/** An instance of the module that preempt/main.ts compiles to, which is all that can take a function's code apart. */
import { Refusal } from "../../abi/wasm.js";
import { abortImport } from "../base/abort.js";
import { LoadError } from "../base/errors.js";
import { MemoryView, withNewMemory } from "../base/memory.js";
import { preemptBytes } from "../generated/preempt-module.js";
import { truncated } from "./binary.js";
import { garbageCollectionError } from "./module.js";

interface PassExports {
  readonly memory: WebAssembly.Memory;
  input_area(length: number): number;
  set_hooks(counter: number, tick: number, charge: number, reserve: number, hide: number): void;
  read_type_section(): void;
  read_function_section(): void;
  instrument(): number;
  find_bytes(pattern: number): void;
  list_instructions(): void;
  output_address(): number;
  output_length(): number;
}

/** Compiled once, for all machines. */
let passModule: WebAssembly.Module | undefined;

/** Its exports throw a LoadError for code that they cannot read. */
export class PassInstance {
  readonly exports: PassExports;
  readonly #memory = new MemoryView();

  constructor() {
    const imports = {
      host: { refuse },
      env: {
        abort: abortImport(this.#memory, (text) => new LoadError(`the preemption pass failed: ${text}`)),
      },
    };
    const code = (passModule ??= new WebAssembly.Module(preemptBytes()));
    const { exports } = withNewMemory(() => new WebAssembly.Instance(code, imports));
    this.exports = exports as unknown as PassExports;
    this.#memory.source = this.exports.memory;
  }

  /** Sets the input of the next call. */
  given(input: Uint8Array): PassExports {
    const address = this.exports.input_area(input.length);
    this.#memory.bytes.set(input, address >>> 0);
    return this.exports;
  }

  /** Good until the next call. */
  get output(): Uint8Array {
    return this.#memory.subarray(this.exports.output_address(), this.exports.output_length());
  }

  /** A copy of an output that is a list of offsets. */
  get offsets(): Uint32Array {
    return new Uint32Array(this.output.slice().buffer);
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
