/**
 * Memory for strings and arrays, by deferred reference counting.
 *
 * References from variables and array elements are counted. Those from the operand stack are not, so
 * most instructions can ignore the matter. An object with a count of 0 is only a candidate: `sweep`,
 * which runs between instructions, frees the candidates that the stack does not hold either.
 *
 * Small blocks go on free lists, so a program that works record by record soon stops allocating.
 */
import { setMustPause } from "./fault";
import { Table } from "./table";
import { Text } from "./text";
import { release, retain, Value, VALUE_SIZE } from "./value";

/** A growing list of 64-bit words. */
@unmanaged
export class Vector {
  address: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;

  at(index: i32): usize {
    return this.address + index * VALUE_SIZE;
  }

  get(index: i32): u64 {
    return load<u64>(this.at(index));
  }

  @inline
  push(word: u64): void {
    if (this.length == this.capacity) this.reserve(1);
    store<u64>(this.at(this.length++), word);
  }

  pop(): u64 {
    return this.get(--this.length);
  }

  reserve(count: i32): void {
    if (this.length + count <= this.capacity) return;
    this.capacity = 2 * (this.length + count);
    const size = this.capacity * VALUE_SIZE;
    this.address = this.address ? heap.realloc(this.address, size) : heap.alloc(size);
  }
}

@unmanaged
export class Counted {
  references: i32;
  size: i32;
  isTable: bool;
  isCandidate: bool;

  drop(): void {
    if (--this.references == 0 && !this.isCandidate) nominate(this);
  }
}

const GRAIN = 16;
const SMALL_MAX = 512;
/** For each small size, the first free block. Each holds the address of the next. */
const FREE_LISTS = memory.data((SMALL_MAX / GRAIN + 1) * sizeof<usize>(), 4);
/** A sweep is due after this many bytes: few enough that the same blocks stay in the processor's cache. */
const SWEEP_INTERVAL = 16 << 10;

const candidates = new Vector();
let bytesUntilSweep = SWEEP_INTERVAL;

function nominate(object: Counted): void {
  object.isCandidate = true;
  candidates.push(changetype<usize>(object));
}

function freeList(size: i32): usize {
  return FREE_LISTS + (u32(size) / GRAIN) * sizeof<usize>();
}

/** Counts memory that the next sweep may recover. */
export function noteAllocation(size: i32): void {
  bytesUntilSweep -= size;
  if (bytesUntilSweep < 0) setMustPause(true);
}

/** Unless something takes a reference to it, the object lasts until the end of the current instruction. */
export function allocate(size: i32, isTable: bool): usize {
  size = (size + GRAIN - 1) & -GRAIN;
  let block: usize = u32(size) <= u32(SMALL_MAX) ? load<usize>(freeList(size)) : 0;
  if (block) store<usize>(freeList(size), load<usize>(block));
  else block = heap.alloc(size);
  const object = changetype<Counted>(block);
  object.references = 0;
  object.size = size;
  object.isTable = isTable;
  nominate(object);
  noteAllocation(size);
  return block;
}

function destroy(object: Counted): void {
  const block = changetype<usize>(object);
  if (object.isTable) changetype<Table>(object).clear();
  else if (changetype<Text>(object).owner) changetype<Counted>(changetype<Text>(object).owner).drop();
  if (object.size > SMALL_MAX) return heap.free(block);
  store<usize>(block, load<usize>(freeList(object.size)));
  store<usize>(freeList(object.size), block);
}

export function isSweepDue(): bool {
  return bytesUntilSweep < 0;
}

export function sweep(stackBase: usize, stackTop: usize): void {
  for (let at = stackBase; at < stackTop; at += VALUE_SIZE) retain(load<Value>(at));
  while (candidates.length > 0) {
    const object = changetype<Counted>(usize(candidates.pop()));
    object.isCandidate = false;
    if (object.references == 0) destroy(object);
  }
  for (let at = stackBase; at < stackTop; at += VALUE_SIZE) release(load<Value>(at));
  // A deep stack makes a sweep slow, and so it must be rare.
  bytesUntilSweep = SWEEP_INTERVAL + i32(stackTop - stackBase) * VALUE_SIZE;
}
