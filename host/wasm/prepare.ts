/** From the bytes of a stock program to something that an engine can instantiate many times. */
import { LoadError, messageOf } from "../base/errors.js";
import { type Syscalls, SYSCALLS } from "../generated/syscalls.js";
import { compileAdapter } from "./adapter.js";
import { SectionId } from "./binary.js";
import { findLibcPaths } from "./libc/search.js";
import { HOOK_CALLS, type LinkableModule } from "./link.js";
import { PAGES_MAX, type ParsedModule, parseModule, tablePages } from "./module.js";
import { PassInstance } from "./pass.js";
import { Pauses } from "./pauses.js";
import { rewrite, type RewriteOptions } from "./rewrite.js";

/** How a program names files. */
export type PathStyle =
  /** Through kwasi_v1, as the bundled programs do. */
  | "native"
  /** The same through kwasi's C library, which preopens can confine. */
  | "posix"
  /** By absolute paths that it forms from $PWD, as Go does. */
  | "fromPwd"
  /** Through a wasi-libc that forms absolute paths from the working directory that it has been given. */
  | "fromCwd"
  /** Through one that has been made to pass them on as they are written. */
  | "asWritten"
  | "unknown";

/** Holds nothing that cannot be sent to a worker. */
export interface PreparedModule extends LinkableModule {
  /** The calls that the adapter imports, in order. */
  readonly calls: readonly (keyof Syscalls)[];
  /** What its tables may come to, in pages. */
  readonly tablePages: number;
  readonly paths: PathStyle;
}

export interface PrepareOptions extends RewriteOptions {
  /** It comes from the host, and not from a guest, so it is known to be valid. */
  readonly trusted?: boolean;
  /** Awaited now and then, because a large module takes a while. */
  readonly pause: () => Promise<void>;
  /** A further step, between rewriting the module and compiling it. */
  readonly transform?: (bytes: Uint8Array) => Promise<Uint8Array<ArrayBuffer>>;
}

/** Rejects with a LoadError. */
export async function prepareModule(
  bytes: Uint8Array<ArrayBuffer>,
  options: PrepareOptions,
): Promise<PreparedModule> {
  const parsed = withMorePages(parseModule(bytes), options.hiddenPages);
  // The original is validated too, while the rewriting goes on. Otherwise a module could refer to
  // the counter, by an index that becomes valid only once the counter is added, and never be preempted.
  const validated = options.trusted || !options.preempt ? undefined : compile(upToCode(bytes, parsed));
  const [original, rewritten] = await Promise.allSettled([validated, convert(parsed, options, validated)]);
  if (original.status === "rejected") throw original.reason;
  if (rewritten.status === "rejected") throw rewritten.reason;

  const calls = SYSCALLS.filter((call) => HOOK_CALLS.includes(call.name) || parsed.imports.includes(call));
  return {
    ...rewritten.value,
    adapter: compileAdapter(calls),
    calls: calls.map((call) => call.name),
    memory: { ...(parsed.memory ?? { initial: 0, maximum: 0 }), shared: options.sharedMemory },
    tablePages: tablePages(parsed),
  };
}

async function convert(
  module: ParsedModule,
  options: PrepareOptions,
  validated: Promise<unknown> | undefined,
): Promise<Pick<PreparedModule, "code" | "paths">> {
  const [pass, pauses] = [new PassInstance(), new Pauses(options.pause)];
  const declared = declaredStyle(module);
  const libc = declared ? undefined : await findLibcPaths(module, pass, pauses);
  let bytes = await rewrite(module, libc, options, pass, pauses);
  if (options.transform) {
    await validated;
    bytes = await options.transform(bytes);
  }
  const found = libc && (libc.joins ? "fromCwd" : "asWritten");
  return { code: await compile(bytes), paths: declared ?? found ?? "unknown" };
}

/** As much of a module as it takes to validate its code. The data and the custom sections may be most of it. */
function upToCode(bytes: Uint8Array<ArrayBuffer>, { sections }: ParsedModule): Uint8Array<ArrayBuffer> {
  const needed = [...sections].filter(([id]) => id !== SectionId.Data || sections.has(SectionId.DataCount));
  const ends = needed.map(([, section]) => section.byteOffset + section.length);
  return bytes.subarray(0, Math.max(...ends) - bytes.byteOffset);
}

function withMorePages(module: ParsedModule, pages = 0): ParsedModule {
  if (pages === 0) return module;
  const { initial, maximum } = module.memory ?? { initial: 0, maximum: 0 };
  return { ...module, memory: { initial: initial + pages, maximum: Math.min(maximum + pages, PAGES_MAX) } };
}

function declaredStyle({ custom, interrupt }: ParsedModule): PathStyle | undefined {
  if (interrupt !== undefined) return "posix";
  return custom.has("go:buildid") ? "fromPwd" : undefined;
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
