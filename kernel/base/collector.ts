/**
 * When to collect garbage.
 *
 * The kernel uses the compiler's minimal runtime, which collects only when told to, and then takes
 * the globals for its only roots. That is safe between system calls, when there is no stack, and it
 * spares the compiled code a shadow stack and write barriers. The runtime does not say how large its
 * heap is, so asconfig.json routes its allocations through this file to be counted.
 */
import { __collect as collect, __new as newObject } from "rt/tcms";
import { ObjectHeader } from "../../abi/runtime";

const MIN_THRESHOLD: usize = 256 << 10;

/** In objects that have not been freed, live or not. */
export let heapBytes: usize = 0;
let threshold: usize = MIN_THRESHOLD;

/** Collects once the heap has doubled, which keeps the cost per allocation constant. */
export function collectIfDue(): void {
  if (heapBytes < threshold) return;
  collect();
  threshold = max(MIN_THRESHOLD, 2 * heapBytes);
}

export function allocate(size: usize, classId: i32): usize {
  heapBytes += size + ObjectHeader.SIZEOF;
  return newObject(size, classId);
}

export function reallocate(object: usize, size: usize): usize {
  const copy = allocate(size, load<i32>(object - ObjectHeader.ClassId));
  memory.copy(copy, object, min(size, sizeOf(object)));
  return copy;
}

/** Called for each object that a collection frees. */
export function finalize(object: usize): void {
  heapBytes -= sizeOf(object) + ObjectHeader.SIZEOF;
}

function sizeOf(object: usize): usize {
  return load<u32>(object - ObjectHeader.Size);
}
