/**
 * How much of the kernel's memory has ever been in use, which is as much as a clone must copy.
 * asconfig.json routes the runtime's allocations through this file.
 */
import { __alloc as allocateBlock, __realloc as reallocateBlock } from "rt/tlsf";
import { HEAP_HEADROOM } from "../../abi/runtime";

let highWaterMark: usize = 0;

export function allocate(size: usize): usize {
  return note(allocateBlock(size), size);
}

export function reallocate(block: usize, size: usize): usize {
  return note(reallocateBlock(block, size), size);
}

function note(block: usize, size: usize): usize {
  highWaterMark = max(highWaterMark, block + size);
  return block;
}

/** From here up, the memory holds nothing but its last HEAP_TRAILER_SIZE bytes. */
export function heap_end(): usize {
  return highWaterMark + HEAP_HEADROOM;
}
