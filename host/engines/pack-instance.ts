/**
 * Instances of the userland's packs, and the pool of idle ones. All machines share it, as they share
 * the packs. The memory of an instance is laid out like this:
 *
 *     | saved globals | saved stack ... | data | ... shadow stack | heap ...        | trailer |
 *     0                                 USERLAND_DATA_START                heapEnd
 *
 * The build leaves the part below the data to the engine. Once the globals are saved there, the memory
 * is the whole state of a suspended process. Only the parts in use are ever copied or wiped.
 */
import { WASM_PAGE_SIZE } from "../../abi/host.js";
import { GLOBALS_SIZE, HEAP_TRAILER_SIZE } from "../../abi/runtime.js";
import { SYSCALLS } from "../generated/syscalls.js";
import { USERLAND_DATA_START } from "../generated/userland.js";
import { abortImport } from "../base/abort.js";
import { MemoryView, withNewMemory } from "../base/memory.js";
import type { AnyCall } from "./engine.js";
import { detach, type Image, type Instance, type InstanceSource, type Tenant } from "./swap.js";

interface PackExports {
  readonly memory: WebAssembly.Memory;
  /** Runs the module's top-level code, which makes no system call. */
  initialize(): void;
  _start(program: number): void;
  stack_pointer(): number;
  stack_bottom(): number;
  asyncify_start_unwind(descriptor: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(descriptor: number): void;
  asyncify_stop_rewind(): void;
  save_globals(address: number): void;
  restore_globals(address: number): void;
}

/** Asyncify's two words: the top of the saved stack, and its limit. */
const STACK_DESCRIPTOR = 16;
const SAVED_GLOBALS = 32;
const SAVED_STACK = SAVED_GLOBALS + GLOBALS_SIZE;
/** The shadow stack is taken to have reached no further than a run of this many zero bytes. */
const UNUSED_STACK_RUN = 2048;

/** For all the packs together. */
const POOL_MAX = 16;

type Range = readonly [start: number, end: number];

/** Longest idle first. */
const pool: PackInstance[] = [];

/** Drops an instance of the pack that has the most, so that a crowd of one pack does not push the others out. */
function trimPool(): void {
  const counts = pool.map(({ source }) => pool.filter((other) => other.source === source).length);
  pool.splice(counts.indexOf(Math.max(...counts)), 1);
}

export class PackInstances implements InstanceSource {
  /** An instance just after it is initialized. */
  pristine: Image | undefined;

  constructor(readonly module: WebAssembly.Module) {}

  reuse(): Instance | undefined {
    for (let i = pool.length - 1; i >= 0; i--) if (pool[i].source === this) return pool.splice(i, 1)[0];
  }

  create(): Instance {
    try {
      return withNewMemory(() => new PackInstance(this));
    } catch (error) {
      if (!(error instanceof RangeError) || pool.length === 0) throw error;
      // The room may be held by idle instances of other packs.
      pool.length = 0;
      return this.create();
    }
  }
}

class PackInstance implements Instance {
  private readonly exports: PackExports;
  readonly view = new MemoryView();
  tenant: Tenant | undefined;
  #heapEnd = 0;
  /** How far up a saved stack has ever reached. */
  #savedStackEnd = SAVED_STACK;
  readonly #stackBottom: number;
  readonly #stackTop: number;

  constructor(readonly source: PackInstances) {
    this.exports = new WebAssembly.Instance(source.module, this.#imports()).exports as unknown as PackExports;
    this.view.source = this.exports.memory;
    this.#stackBottom = this.exports.stack_bottom();
    this.#stackTop = this.exports.stack_pointer();
    if (!source.pristine) {
      this.exports.initialize();
      source.pristine = detach(this.image());
    }
    // The first does this too, so that it is charged for as much memory as the others.
    this.load(source.pristine);
  }

  get bytesInUse(): number {
    return Math.max(0, this.#heapEnd - this.#stackTop) + (this.#stackBottom - USERLAND_DATA_START);
  }

  get depth(): number {
    return this.#stackTop - this.exports.stack_pointer();
  }

  /** A memory that has grown cannot shrink. */
  get isReusable(): boolean {
    return this.view.bytes.length === this.source.pristine!.size;
  }

  start(program: number): void {
    this.exports._start(program);
  }

  startUnwind(): void {
    this.view.data.setUint32(STACK_DESCRIPTOR, SAVED_STACK, true);
    this.view.data.setUint32(STACK_DESCRIPTOR + 4, USERLAND_DATA_START, true);
    this.exports.asyncify_start_unwind(STACK_DESCRIPTOR);
  }

  stopUnwind(): void {
    this.exports.asyncify_stop_unwind();
    this.#savedStackEnd = Math.max(this.#savedStackEnd, this.#savedStackTop);
  }

  startRewind(): void {
    this.exports.asyncify_start_rewind(STACK_DESCRIPTOR);
  }

  stopRewind(): void {
    this.exports.asyncify_stop_rewind();
  }

  image(): Image {
    this.exports.save_globals(SAVED_GLOBALS);
    const memory = this.view.bytes;
    const ranges: Range[] = [
      [0, Math.max(SAVED_STACK, this.#savedStackTop)],
      [USERLAND_DATA_START, this.#stackBottom],
      [this.exports.stack_pointer(), Math.max(this.#heapEnd, this.#stackTop + WASM_PAGE_SIZE)],
      [memory.length - HEAP_TRAILER_SIZE, memory.length],
    ];
    const parts = ranges.map(([start, end]) => [start, memory.subarray(start, end)] as const);
    return { size: memory.length, heapEnd: ranges[2][1], parts };
  }

  load(image: Image): void {
    const missing = image.size - this.view.bytes.length;
    if (missing > 0) this.exports.memory.grow(missing / WASM_PAGE_SIZE);
    for (const [address, part] of image.parts) this.view.bytes.set(part, address);
    this.#heapEnd = image.heapEnd;
    this.#savedStackEnd = Math.max(SAVED_STACK, this.#savedStackTop);
    this.exports.restore_globals(SAVED_GLOBALS);
  }

  /** Wipes out every trace of the last process, and joins the pool. */
  release(): void {
    this.tenant = undefined;
    if (!this.isReusable) return;
    const pristine = this.source.pristine!;
    const memory = this.view.bytes;
    memory.fill(0, SAVED_STACK, this.#savedStackEnd);
    memory.fill(0, this.#lowestStackAddress(), this.#stackTop);
    memory.fill(0, pristine.heapEnd, this.#heapEnd);
    this.load(pristine);
    if (pool.push(this) > POOL_MAX) trimPool();
  }

  get #savedStackTop(): number {
    return this.view.data.getUint32(STACK_DESCRIPTOR, true);
  }

  #lowestStackAddress(): number {
    const data = this.view.data;
    let lowest = this.#stackTop;
    for (let at = lowest - 4; at >= this.#stackBottom && lowest - at < UNUSED_STACK_RUN; at -= 4) {
      if (data.getInt32(at, true) !== 0) lowest = at;
    }
    return lowest;
  }

  #imports(): WebAssembly.Imports {
    const imports: WebAssembly.Imports = {
      env: { abort: abortImport(this.view, (text) => new Error(`internal error: ${text}`)) },
      engine: {
        check_time_limit: () => this.tenant?.checkTimeLimit(),
        heap_reaches: (end: number) => {
          this.#heapEnd = Math.max(this.#heapEnd, end >>> 0);
          this.tenant?.memoryGrew();
        },
      },
    };
    for (const { module: from, name } of SYSCALLS) {
      const call: AnyCall = (a, b, c, d, e, f, g, h, i) =>
        this.tenant!.syscall(name, a, b, c, d, e, f, g, h, i);
      (imports[from] ??= {})[name] = call;
    }
    return imports;
  }
}
