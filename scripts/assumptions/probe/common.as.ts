/** What the probes of the kernel and of the userland both offer. */
import { GLOBALS_SIZE, HEAP_TRAILER_SIZE, ObjectHeader } from "../../../abi/runtime";

export const globalsSize = GLOBALS_SIZE;
export const trailerSize = HEAP_TRAILER_SIZE;
export const sizeDistance: i32 = ObjectHeader.Size;

export function allocate(size: usize): usize {
  return heap.alloc(size);
}

export function reallocate(block: usize, size: usize): usize {
  return heap.realloc(block, size);
}

export function free(block: usize): void {
  heap.free(block);
}

export function newObject(size: i32): usize {
  return changetype<usize>(new ArrayBuffer(size));
}

export function fail(): void {
  assert(false, "the probe's mēssage");
}

export function headerIsAsDocumented(): bool {
  const object = changetype<usize>(new StaticArray<u16>(21));
  return (
    load<u32>(object - ObjectHeader.Size) == 21 * sizeof<u16>() &&
    load<u32>(object - ObjectHeader.ClassId) == idof<StaticArray<u16>>()
  );
}

export function contentsAreAtTheAddress(): bool {
  const buffer = new ArrayBuffer(2);
  Uint8Array.wrap(buffer)[1] = 7;
  const fixed = new StaticArray<i32>(2);
  fixed[1] = 7;
  const growing = [6];
  growing.push(7);
  return (
    load<u8>(changetype<usize>(buffer), 1) == 7 &&
    load<i32>(changetype<usize>(fixed), 4) == 7 &&
    load<i32>(growing.dataStart, 4) == 7 &&
    load<u16>(changetype<usize>("a".repeat(2)), 2) == "a".charCodeAt(0)
  );
}

@unmanaged
class Fields {
  byte: u8;
  half: u16;
  word: u32;
  other: u8;
  long: u64;
}

export function fieldsAreInOrder(): bool {
  return (
    offsetof<Fields>("byte") == 0 &&
    offsetof<Fields>("half") == 2 &&
    offsetof<Fields>("word") == 4 &&
    offsetof<Fields>("long") == 16
  );
}

/** Allocates this many bytes, in objects that grow and are then let go. */
export function makeGarbage(bytes: i32): void {
  const ELEMENTS = 256;
  for (let made = 0; made < bytes; made += ELEMENTS * sizeof<i32>()) {
    const array = new Array<i32>();
    for (let i = 0; i < ELEMENTS; i++) array.push(-1);
  }
}

/** Whether an object that only a local refers to outlives this many bytes of garbage. */
export function localSurvives(bytes: i32): bool {
  const kept = new StaticArray<i32>(8);
  kept.fill(7);
  makeGarbage(bytes);
  for (let i = 0; i < 8; i++) if (load<i32>(changetype<usize>(kept) + i * sizeof<i32>()) != 7) return false;
  return true;
}
