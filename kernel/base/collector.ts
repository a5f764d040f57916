/**
 * When to collect garbage.
 *
 * The kernel uses the compiler's minimal runtime, which collects only when told to, and then takes
 * the globals for its only roots. That is safe between system calls, when there is no stack, and it
 * spares the compiled code a shadow stack and write barriers. The runtime does not say how large its
 * heap is, so asconfig.json routes its allocations through this file to be counted.
 */
import { OBJECT, TOTAL_OVERHEAD } from "rt/common";
import { __collect as collect, __new as newObject } from "rt/tcms";
import { WASM_PAGE_SIZE } from "../../abi/host";

const MIN_THRESHOLD: usize = 256 << 10;

let heapBytes: usize = 0;
let threshold: usize = MIN_THRESHOLD;

/** Collects once the heap has doubled, which keeps the cost per allocation constant. */
export function collectIfDue(): void {
  if (heapBytes < threshold) return;
  collect();
  threshold = max(MIN_THRESHOLD, 2 * heapBytes);
}

export function allocate(size: usize, classId: i32): usize {
  heapBytes += TOTAL_OVERHEAD + size;
  return newObject(size, classId);
}

export function reallocate(object: usize, size: usize): usize {
  const copy = allocate(size, headerOf(object).rtId);
  memory.copy(copy, object, min(size, headerOf(object).rtSize));
  return copy;
}

/** Called for each object that a collection frees. */
export function finalize(object: usize): void {
  heapBytes -= TOTAL_OVERHEAD + headerOf(object).rtSize;
}

/**
 * From here up, the memory holds nothing but its last two words. It grows by doubling, so that
 * may be half of it. The allocator ends it with an empty block, and ends a free block with that block's address.
 */
export function heap_end(): usize {
  const LEFT_IS_FREE: usize = 2;
  const FREE_HEADER_SIZE = 3 * sizeof<usize>();
  const tail = usize(memory.size()) * WASM_PAGE_SIZE - sizeof<usize>();
  return load<usize>(tail) & LEFT_IS_FREE ? load<usize>(tail - sizeof<usize>()) + FREE_HEADER_SIZE : tail;
}

function headerOf(object: usize): OBJECT {
  return changetype<OBJECT>(object - TOTAL_OVERHEAD);
}
