/** Views of a memory, and copying between two. */

/** A WebAssembly.Memory, or a plain buffer that stands in for one. */
export interface MemorySource {
  readonly buffer: ArrayBufferLike;
}

/** Growing a Wasm memory replaces its buffer, on either side and even in the middle of a call. */
export class MemoryView {
  /** A quicker way for one kernel to copy to and from it: see crossing.ts. */
  crossing: (() => void) | undefined;
  #bytes = new Uint8Array<ArrayBufferLike>(new ArrayBuffer(0));
  #data = new DataView<ArrayBufferLike>(this.#bytes.buffer);

  constructor(public source: MemorySource = new Uint8Array()) {}

  /** The view of a replaced buffer is empty, which makes for a cheap test. */
  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.refresh();
    return this.#bytes;
  }

  get data(): DataView {
    if (this.#bytes.length === 0) this.refresh();
    return this.#data;
  }

  /** A shared memory's old buffer stays usable, and is only found out by being too short. */
  size(wanted: number): number {
    if (this.#bytes.length < wanted) this.refresh();
    return this.#bytes.length;
  }

  /** `address` may be negative: that is how Wasm hands over addresses of 2 GiB and more. */
  subarray(address: number, length: number): Uint8Array {
    return this.bytes.subarray(address >>> 0, (address >>> 0) + length);
  }

  refresh(): void {
    const buffer = this.source.buffer;
    this.#bytes = new Uint8Array(buffer);
    this.#data = new DataView(buffer);
  }
}

const NO_ROOM =
  "no room for another WebAssembly memory: too many machines or WASI programs are alive at once";

/** Calls `create`, which makes a Wasm memory. Engines word a refusal in their own ways; this gives one RangeError. */
export function withNewMemory<T>(create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (!/out of memory|allocate|reserve|too many/i.test(String(error))) throw error;
    throw new RangeError(NO_ROOM, { cause: error });
  }
}

/** Up to this size, a loop is quicker than making the subarray that `set` needs. */
const SMALL_COPY = 96;

export function copy(from: MemoryView, source: number, to: MemoryView, target: number, length: number): void {
  if (length > SMALL_COPY) {
    to.bytes.set(from.subarray(source, length), target >>> 0);
    return;
  }
  const input = from.data;
  const output = to.data;
  source >>>= 0;
  target >>>= 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) output.setInt32(target + i, input.getInt32(source + i, true), true);
  for (; i < length; i++) output.setUint8(target + i, input.getUint8(source + i));
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
