/**
 * Instances of the bundled userland, and the pool of idle ones. All machines share it, as they share
 * the module. The memory of an instance is laid out like this:
 *
 *     | saved globals | saved stack ... | data | ... shadow stack | heap ...        | end mark |
 *     0                                 USERLAND_DATA_START                heapEnd
 *
 * The build leaves the part below the data to the engine. Once the globals are saved there, the memory
 * is the whole state of a suspended process. Only the parts in use are ever copied or wiped.
 */
import { WASM_PAGE_SIZE } from "../../abi/host.js";
import { decodeBase64 } from "../bytes.js";
import { type Syscalls, SYSCALLS } from "../generated/syscalls.js";
import { USERLAND_BASE64, USERLAND_DATA_START } from "../generated/userland.js";
import { abortImport } from "../kernel/abort.js";
import { MemoryView } from "../kernel/memory.js";
import type { AnyCall } from "./engine.js";

interface UserlandExports {
  readonly memory: WebAssembly.Memory;
  /** Runs the module's top-level code, which makes no system call. */
  initialize(): void;
  _start(): void;
  stack_pointer(): number;
  stack_bottom(): number;
  asyncify_start_unwind(descriptor: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(descriptor: number): void;
  asyncify_stop_rewind(): void;
  save_globals(address: number): void;
  restore_globals(address: number): void;
}

/** The process that an instance is serving. */
export interface Tenant {
  syscall(name: keyof Syscalls, ...args: Parameters<AnyCall>): number;
  /** Throws if the process may not have that much memory. */
  memoryGrew(): void;
}

/** Asyncify's two words: the top of the saved stack, and its limit. */
const STACK_DESCRIPTOR = 16;
const SAVED_GLOBALS = 32;
const SAVED_STACK = 8 << 10;
/** The allocator marks the end of its heap in the last bytes of the memory. */
const END_MARK_SIZE = 64;
/** The shadow stack is taken to have reached no further than a run of this many zero bytes. */
const UNUSED_STACK_RUN = 2048;

const POOL_MAX = 16;

type Range = readonly [start: number, end: number];

/** The parts of a memory that are in use. */
interface Image {
  readonly size: number;
  readonly heapEnd: number;
  readonly parts: readonly (readonly [address: number, bytes: Uint8Array])[];
}

let bytes: Uint8Array<ArrayBuffer> | undefined;
let module: WebAssembly.Module | undefined;
/** An instance just after it is initialized. */
let pristine: Image | undefined;
const pool: UserlandInstance[] = [];

export function bundledBytes(): Uint8Array<ArrayBuffer> {
  return (bytes ??= decodeBase64(USERLAND_BASE64));
}

export class UserlandInstance {
  readonly exports: UserlandExports;
  readonly view = new MemoryView();
  #tenant: Tenant | undefined;
  #heapEnd = 0;
  /** How far up a saved stack has ever reached. */
  #savedStackEnd = SAVED_STACK;
  readonly #stackBottom: number;
  readonly #stackTop: number;

  private constructor() {
    module ??= new WebAssembly.Module(bundledBytes());
    this.exports = new WebAssembly.Instance(module, this.#imports()).exports as unknown as UserlandExports;
    this.view.source = this.exports.memory;
    this.#stackBottom = this.exports.stack_bottom();
    this.#stackTop = this.exports.stack_pointer();
    if (pristine) {
      this.load(pristine);
    } else {
      this.exports.initialize();
      const image = this.image();
      pristine = { ...image, parts: image.parts.map(([address, part]) => [address, part.slice()]) };
    }
  }

  /** Throws a RangeError if the JavaScript engine has no room for another memory. */
  static acquire(tenant: Tenant): UserlandInstance {
    const instance = pool.pop() ?? new UserlandInstance();
    instance.#tenant = tenant;
    return instance;
  }

  /** What its process is charged for. */
  get bytesInUse(): number {
    return Math.max(0, this.#heapEnd - this.#stackTop) + (this.#stackBottom - USERLAND_DATA_START);
  }

  /** Bytes of shadow stack in use, which is the only measure there is of how deep the program is. */
  get depth(): number {
    return this.#stackTop - this.exports.stack_pointer();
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

  /** Views of the memory, which last until the instance next runs. */
  image(): Image {
    this.exports.save_globals(SAVED_GLOBALS);
    const memory = this.view.bytes;
    const ranges: Range[] = [
      [0, Math.max(SAVED_STACK, this.#savedStackTop)],
      [USERLAND_DATA_START, this.#stackBottom],
      [this.exports.stack_pointer(), Math.max(this.#heapEnd, this.#stackTop + WASM_PAGE_SIZE)],
      [memory.length - END_MARK_SIZE, memory.length],
    ];
    const parts = ranges.map(([start, end]) => [start, memory.subarray(start, end)] as const);
    return { size: memory.length, heapEnd: ranges[2][1], parts };
  }

  /** Becomes a copy of `image`. It must be as good as new. Throws a RangeError if its memory cannot grow. */
  load(image: Image): void {
    const missing = image.size - this.view.bytes.length;
    if (missing > 0) this.exports.memory.grow(missing / WASM_PAGE_SIZE);
    for (const [address, part] of image.parts) this.view.bytes.set(part, address);
    this.#heapEnd = image.heapEnd;
    this.#savedStackEnd = Math.max(SAVED_STACK, this.#savedStackTop);
    this.exports.restore_globals(SAVED_GLOBALS);
  }

  /** Wipes out every trace of the last process, and joins the pool. A memory that has grown cannot shrink. */
  release(): void {
    this.#tenant = undefined;
    const memory = this.view.bytes;
    if (pool.length >= POOL_MAX || memory.length > pristine!.size) return;
    memory.fill(0, SAVED_STACK, this.#savedStackEnd);
    memory.fill(0, this.#lowestStackAddress(), this.#stackTop);
    memory.fill(0, pristine!.heapEnd, this.#heapEnd);
    this.load(pristine!);
    pool.push(this);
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
        heap_reaches: (end: number) => {
          this.#heapEnd = Math.max(this.#heapEnd, end >>> 0);
          this.#tenant?.memoryGrew();
        },
      },
    };
    for (const { module: from, name } of SYSCALLS) {
      const call: AnyCall = (a, b, c, d, e, f, g, h, i) =>
        this.#tenant!.syscall(name, a, b, c, d, e, f, g, h, i);
      (imports[from] ??= {})[name] = call;
    }
    return imports;
  }
}
