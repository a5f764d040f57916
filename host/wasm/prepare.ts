/** From the bytes of a stock program to something that an engine can instantiate many times. */
import type { PathStyle } from "../engines/engine.js";
import { LoadError, messageOf } from "../errors.js";
import { type Syscalls, SYSCALLS } from "../generated/syscalls.js";
import { compileAdapter } from "./adapter.js";
import { HOOK_CALLS } from "./link.js";
import { parseModule, tablePages } from "./module.js";
import { rewrite, type RewriteOptions } from "./rewrite.js";

/** Holds nothing that cannot be sent to a worker. */
export interface PreparedModule {
  readonly code: WebAssembly.Module;
  readonly adapter: WebAssembly.Module;
  /** The calls that the adapter imports, in order. */
  readonly calls: readonly (keyof Syscalls)[];
  readonly memory: WebAssembly.MemoryDescriptor;
  /** What its tables may come to, in pages. */
  readonly tablePages: number;
  readonly paths: PathStyle;
}

/** Rejects with a LoadError. */
export async function prepareModule(
  bytes: Uint8Array<ArrayBuffer>,
  options: RewriteOptions,
): Promise<PreparedModule> {
  const parsed = parseModule(bytes);
  // The original is validated too, while the rewriting goes on. Otherwise a module could refer to
  // the counter, by an index that becomes valid only once the counter is added, and never be preempted.
  const [original, rewritten] = await Promise.allSettled([
    compile(bytes),
    rewrite(parsed, options).then(compile),
  ]);
  if (original.status === "rejected") throw original.reason;
  if (rewritten.status === "rejected") throw rewritten.reason;

  const calls = SYSCALLS.filter((call) => HOOK_CALLS.includes(call.name) || parsed.imports.includes(call));
  return {
    code: rewritten.value,
    adapter: compileAdapter(calls),
    calls: calls.map((call) => call.name),
    memory: { ...(parsed.memory ?? { initial: 0, maximum: 0 }), shared: options.sharedMemory },
    tablePages: tablePages(parsed),
    paths: parsed.custom.has("go:buildid") ? "absolute" : "rooted",
  };
}

async function compile(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    throw new LoadError(
      `invalid WebAssembly module: ${messageOf(error).replace(/^WebAssembly\.compile\(\): /, "")}`,
    );
  }
}
