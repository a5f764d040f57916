/** Instantiating a prepared module. Every engine does it this way. */
import { withNewMemory } from "../base/memory.js";
import { instantiateAdapter } from "./adapter.js";

export interface LinkableModule {
  readonly code: WebAssembly.Module;
  readonly adapter: WebAssembly.Module;
  readonly memory: WebAssembly.MemoryDescriptor;
}

// The names that rewrite.ts gives to what it adds.
export const CALLS_MODULE = "calls";
export const MEMORY_IMPORT = "memory";
export const ENTRY_EXPORT = "kwasi:entry";
export const HOOKS_EXPORT = "kwasi:hooks";

/** The calls that the added code makes, in the order of their table. */
export const HOOK_CALLS: readonly string[] = ["sched_tick", "reserve_memory", "push_cwd"];

export function createMemory(module: LinkableModule): WebAssembly.Memory {
  return withNewMemory(() => new WebAssembly.Memory(module.memory));
}

/** `calls` are those that the adapter was compiled for. Returns the function that runs the program. */
export async function link(
  module: LinkableModule,
  memory: WebAssembly.Memory,
  calls: readonly unknown[],
  wait: () => number,
): Promise<() => void> {
  const wrapped = instantiateAdapter(module.adapter, calls, wait);
  const { exports } = await WebAssembly.instantiate(module.code, importsOf(wrapped, memory));
  return withHooks(exports, wrapped)[ENTRY_EXPORT] as () => void;
}

/** The same for fork, which cannot wait. A page may do this only with a small module. Returns all the exports. */
export function linkAtOnce(
  module: LinkableModule,
  memory: WebAssembly.Memory,
  calls: readonly unknown[],
  wait: () => number,
): WebAssembly.Exports {
  const wrapped = instantiateAdapter(module.adapter, calls, wait);
  return withHooks(new WebAssembly.Instance(module.code, importsOf(wrapped, memory)).exports, wrapped);
}

function importsOf(calls: WebAssembly.Exports, memory: WebAssembly.Memory): WebAssembly.Imports {
  return { [CALLS_MODULE]: calls, [MEMORY_IMPORT]: { [MEMORY_IMPORT]: memory } };
}

function withHooks(exports: WebAssembly.Exports, calls: WebAssembly.Exports): WebAssembly.Exports {
  const hooks = exports[HOOKS_EXPORT] as WebAssembly.Table;
  HOOK_CALLS.forEach((name, index) => hooks.set(index, calls[name]));
  return exports;
}
