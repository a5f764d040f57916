/**
 * Stock programs that fork. Only a stack that Asyncify has unwound can be copied, so such a program goes
 * through binaryen when it is first run, and then runs on the same engine as the bundled userland.
 *
 * Every byte of its memory is the program's own, so the engine adds some pages for the unwound stack, and
 * hides them from memory.size and memory.grow:
 *
 *     | the program's memory ...                    | descriptor | unwound stack ... |
 *     0                                             area
 *
 * They are empty whenever the program runs. So when it grows its memory, the area is simply further up.
 */
import { Errno } from "../../abi/errno.js";
import { WASM_PAGE_SIZE } from "../../abi/host.js";
import { areEqual } from "../base/bytes.js";
import { LoadError } from "../base/errors.js";
import { MemoryView } from "../base/memory.js";
import { GLOBAL_EXPORT } from "../toolchain/asyncify.js";
import { runAsyncify } from "../toolchain/binaryen.js";
import type { ToolchainSource } from "../toolchain/source.js";
import { ABANDON } from "../wasm/adapter.js";
import { createMemory, ENTRY_EXPORT, linkAtOnce } from "../wasm/link.js";
import { parseModule } from "../wasm/module.js";
import { type PreparedModule, prepareModule } from "../wasm/prepare.js";
import { AsyncifyRunner } from "./asyncify.js";
import { type AnyCall, type Program, stockProgram } from "./engine.js";
import type { Image, Instance, InstanceSource, Tenant } from "./swap.js";

/** As large as the stack that V8 gives a program, which an unwound one is smaller than. */
const AREA_PAGES = 16;
const AREA_SIZE = AREA_PAGES * WASM_PAGE_SIZE;
/** Asyncify's two words: the top of the unwound stack, and its limit. */
const DESCRIPTOR_SIZE = 8;

/** Binaryen's time grows faster than the module does, and other programs wait for it meanwhile. */
const MODULE_SIZE_MAX = 8 << 20;
/** A module waits on after its process has been killed, when no machine is charged for it. */
const BYTES_WAITING_MAX = 4 * MODULE_SIZE_MAX;
const CACHED_MAX = 8;
const POOL_MAX = 8;

export function importsFork(bytes: Uint8Array): boolean {
  return parseModule(bytes).imports.some(({ name }) => name === "fork");
}

interface Preparation {
  readonly program: Promise<Program>;
  readonly cancel: AbortController;
  /** How many times it has been asked for by machines that are still open. */
  wishes: number;
}

/** By contents, for all machines, oldest first. */
const prepared = new Map<Uint8Array, Preparation>();

/**
 * It is always made preemptible, since the pass that does so also hides the area. `closed` resolves when the
 * machine that asks has closed. Throws a LoadError.
 */
export function forkingProgram(
  bytes: Uint8Array<ArrayBuffer>,
  toolchain: ToolchainSource | undefined,
  pause: () => Promise<void>,
  closed: Promise<void>,
): Promise<Program> {
  if (!toolchain) throw new LoadError("a program that forks needs binaryen: boot with the toolchain option");
  if (bytes.length > MODULE_SIZE_MAX) throw new LoadError("a module that imports fork may be at most 8 MiB");

  const keys = [...prepared.keys()];
  const key = keys.find((other) => areEqual(other, bytes)) ?? bytes;
  let preparation = prepared.get(key);
  if (!preparation) {
    if (keys.length >= CACHED_MAX) prepared.delete(keys[0]);
    const cancel = new AbortController();
    preparation = { program: prepare(bytes, toolchain, pause, cancel.signal), cancel, wishes: 0 };
    prepared.set(key, preparation);
  }
  void wishFor(key, preparation, closed);
  return preparation.program;
}

/** One that fails is forgotten. So is one that nobody is left to run, or it would keep the host busy for minutes. */
async function wishFor(key: Uint8Array, preparation: Preparation, closed: Promise<void>): Promise<void> {
  preparation.wishes++;
  const isReady = await Promise.race([preparation.program.then(Boolean), closed]).catch(() => false);
  if (isReady || --preparation.wishes > 0) return;
  prepared.delete(key);
  preparation.cancel.abort(new Error("its machine has closed"));
}

/** Of all machines together, since they share binaryen. */
let bytesWaiting = 0;

async function prepare(
  bytes: Uint8Array<ArrayBuffer>,
  toolchain: ToolchainSource,
  pause: () => Promise<void>,
  signal: AbortSignal,
): Promise<Program> {
  if (bytesWaiting + bytes.length > BYTES_WAITING_MAX)
    throw new LoadError("too many programs that fork are waiting for binaryen");
  bytesWaiting += bytes.length;
  const transform = (code: Uint8Array): Promise<Uint8Array<ArrayBuffer>> =>
    runAsyncify(toolchain, code, signal);
  const options = { preempt: true, sharedMemory: false, hiddenPages: AREA_PAGES, pause, transform };
  const module = await prepareModule(bytes, options).finally(() => (bytesWaiting -= bytes.length));
  const source = instancesOf(module);
  return stockProgram(module, (process) => AsyncifyRunner.start(process, source));
}

/** Wiped memories, oldest first. An instance is cheap beside its memory, and a new one keeps nothing of the last. */
const pool: { module: PreparedModule; memory: WebAssembly.Memory }[] = [];

function instancesOf(module: PreparedModule): InstanceSource {
  return {
    reuse() {
      const index = pool.findIndex((entry) => entry.module === module);
      return index < 0 ? undefined : new ForkingInstance(module, pool.splice(index, 1)[0].memory);
    },
    create: () => new ForkingInstance(module, createMemory(module)),
  };
}

interface AsyncifyExports {
  [ENTRY_EXPORT](): void;
  asyncify_start_unwind(descriptor: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(descriptor: number): void;
  asyncify_stop_rewind(): void;
}

interface ImageWithGlobals extends Image {
  readonly globals: readonly unknown[];
}

class ForkingInstance implements Instance {
  tenant: Tenant | undefined;
  readonly view: MemoryView;
  /** Not every function keeps a frame on the shadow stack, so there is no telling. */
  readonly depth = Infinity;
  readonly #exports: AsyncifyExports;
  readonly #globals: WebAssembly.Global[];
  #isUnwinding = false;
  /** The part of the area that is in use. */
  #areaUsed = 0;

  constructor(
    private readonly module: PreparedModule,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.view = new MemoryView(memory);
    // The adapter traps on a negative result. That is only for a program that calls on when it should unwind.
    const calls = module.calls.map(
      (name): AnyCall =>
        (a, b, c, d, e, f, g, h, i) =>
          this.#isUnwinding
            ? Errno.Gone
            : Math.max(Errno.OK, this.tenant!.syscall(name, a, b, c, d, e, f, g, h, i)),
    );
    const exports = linkAtOnce(module, memory, calls, () => ABANDON);
    this.#exports = exports as unknown as AsyncifyExports;
    this.#globals = Object.keys(exports)
      .filter((name) => name.startsWith(GLOBAL_EXPORT))
      .map((name) => exports[name] as WebAssembly.Global);
  }

  get bytesInUse(): number {
    return this.view.bytes.length + this.module.tablePages * WASM_PAGE_SIZE;
  }

  /** A memory that has grown cannot shrink. */
  get isReusable(): boolean {
    return this.view.bytes.length === this.module.memory.initial * WASM_PAGE_SIZE;
  }

  start(): void {
    this.#exports[ENTRY_EXPORT]();
  }

  startUnwind(): void {
    const area = this.#area;
    this.view.data.setUint32(area, area + DESCRIPTOR_SIZE, true);
    // In a memory of 4 GiB, the very end is not a 32-bit address.
    this.view.data.setUint32(area + 4, area + AREA_SIZE - 1, true);
    this.#exports.asyncify_start_unwind(area);
    this.#isUnwinding = true;
  }

  stopUnwind(): void {
    this.#exports.asyncify_stop_unwind();
    this.#isUnwinding = false;
    const used = this.view.data.getUint32(this.#area, true) - this.#area;
    this.#areaUsed = Math.max(DESCRIPTOR_SIZE, used);
  }

  startRewind(): void {
    this.#exports.asyncify_start_rewind(this.#area);
  }

  stopRewind(): void {
    this.#exports.asyncify_stop_rewind();
    this.view.bytes.fill(0, this.#area, this.#area + this.#areaUsed);
    this.#areaUsed = 0;
  }

  image(): ImageWithGlobals {
    const memory = this.view.bytes;
    const heapEnd = this.#area + this.#areaUsed;
    const globals = this.#globals.map(({ value }) => value);
    return { size: memory.length, heapEnd, parts: [[0, memory.subarray(0, heapEnd)]], globals };
  }

  load({ size, heapEnd, parts, globals }: ImageWithGlobals): void {
    const missing = size - this.view.bytes.length;
    if (missing > 0) this.memory.grow(missing / WASM_PAGE_SIZE);
    for (const [address, part] of parts) this.view.bytes.set(part, address);
    this.#areaUsed = heapEnd - this.#area;
    this.#globals.forEach((global, i) => (global.value = globals[i]));
  }

  /** A program can write to the area, though it is not told of it, so that is wiped too. */
  release(): void {
    this.tenant = undefined;
    if (!this.isReusable) return;
    this.view.bytes.fill(0);
    if (pool.push({ module: this.module, memory: this.memory }) > POOL_MAX) pool.shift();
  }

  get #area(): number {
    return this.view.bytes.length - AREA_SIZE;
  }
}
