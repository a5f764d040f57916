import { Uio, uiomove } from "./uio";

/** Rings that hold memory, for finding leaks. */
export let liveRings = 0;

/** A queue of bytes in a circular buffer, which is allocated by the first write. */
export class Ring {
  length: i32 = 0;
  private buffer: usize = 0;
  private head: i32 = 0;

  constructor(private readonly capacity: i32) {}

  get room(): i32 {
    return this.capacity - this.length;
  }

  /** Takes as much of `uio` as there is room for. */
  write(uio: Uio): void {
    const count = min(uio.resid, this.room);
    this.move(this.tail(), count, uio);
    this.length += count;
  }

  /** Adds one byte, for which there must be room. */
  push(byte: i32): void {
    const tail = this.tail();
    store<u8>(this.buffer + tail, byte);
    this.length++;
  }

  /** Gives `uio` as much as it wants. */
  read(uio: Uio): void {
    const count = min(uio.resid, this.length);
    this.move(this.head, count, uio);
    this.length -= count;
    this.head = this.length == 0 ? 0 : (this.head + count) % this.capacity;
  }

  /** Empties the ring, and frees its memory. */
  discard(): void {
    if (!this.buffer) return;
    heap.free(this.buffer);
    liveRings--;
    this.buffer = this.length = this.head = 0;
  }

  private tail(): i32 {
    if (!this.buffer) {
      this.buffer = heap.alloc(this.capacity);
      liveRings++;
    }
    return (this.head + this.length) % this.capacity;
  }

  /** In two pieces, if the bytes wrap around. */
  private move(start: i32, count: i32, uio: Uio): void {
    const beforeWrap = min(count, this.capacity - start);
    uiomove(this.buffer + start, beforeWrap, uio);
    uiomove(this.buffer, count - beforeWrap, uio);
  }
}
