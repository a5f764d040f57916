/**
 * Tells the host how much of the memory is in use. That much is what the process is charged for, what
 * fork copies, and what must be wiped before the instance serves another process.
 * asconfig.json routes the runtime's allocations through this file.
 */
import { __alloc as allocateBlock, __realloc as reallocateBlock } from "rt/tlsf";
import { HEAP_HEADROOM } from "../../../../abi/runtime";
import { heap_reaches } from "./engine";

const STEP: usize = 64 << 10;

let reported: usize = 0;

export function allocate(size: usize): usize {
  return note(allocateBlock(size), size);
}

export function reallocate(block: usize, size: usize): usize {
  return note(reallocateBlock(block, size), size);
}

function note(block: usize, size: usize): usize {
  const end = block + size + HEAP_HEADROOM;
  if (end > reported) heap_reaches((reported = (end + STEP - 1) & ~(STEP - 1)));
  return block;
}

/** The shadow stack grows down towards `stack_bottom`. What lies between the two is not in use. */
export function stack_pointer(): usize {
  return __stack_pointer;
}

export function stack_bottom(): usize {
  return __data_end;
}
