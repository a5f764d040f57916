/**
 * A buffer: one block of a disk, in memory.
 *
 *     bread, getblk ──► held ──brelse───► clean ──► recycled, least recently used first
 *                         ├────bdwrite──► dirty ──written──► clean
 *                         ├────bwrite───► written at once
 *                         └────bpin─────► pinned ──its transaction commits──► dirty
 *
 * No call sleeps while it holds a buffer, so a hold is a count and not a lock. bio.ts has the cache.
 */
import { Direction } from "../../kernel/base/io/uio";
import { local } from "../../kernel/base/stack";

export class Buf {
  block: u32 = 0;
  /** The cache finds it by its block. One that is not valid is only waiting to be recycled. */
  isValid: bool = false;
  holds: i32 = 0;
  isDirty: bool = false;
  /** It is part of a transaction, and must not reach the disk before that commits. */
  isPinned: bool = false;
  /** The file system has found its contents well formed. Reading or changing it clears this. */
  isVerified: bool = false;

  nextInBucket: Buf | null = null;
  /** It is always on one BufList. */
  next: Buf | null = null;
  previous: Buf | null = null;

  constructor(readonly data: usize) {}
}

export class BufList {
  first: Buf | null = null;
  length: i32 = 0;
  private last: Buf | null = null;

  append(bp: Buf): void {
    this.insert(bp, this.last, null);
  }

  prepend(bp: Buf): void {
    this.insert(bp, null, this.first);
  }

  remove(bp: Buf): void {
    const previous = bp.previous;
    const next = bp.next;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    this.length--;
  }

  private insert(bp: Buf, previous: Buf | null, next: Buf | null): void {
    bp.previous = previous;
    bp.next = next;
    if (previous) previous.next = bp;
    else this.first = bp;
    if (next) next.previous = bp;
    else this.last = bp;
    this.length++;
  }
}

/** Blocks that lie one after another on a disk. */
export class Extent {
  /** 0 for a hole. */
  start: u32 = 0;
  count: i32 = 0;
  /** They have just been allocated, and what they hold is not the file's. */
  isNew: bool = false;

  /** One on the stack, for a question about at most `count` blocks. */
  static upTo(count: i32): Extent {
    const extent = local<Extent>();
    extent.count = count;
    return extent;
  }
}

/** One transfer, as the strategy operation takes it. */
export class DiskRequest {
  direction: Direction = Direction.Read;
  position: i64 = 0;
  address: usize = 0;
  length: i32 = 0;
  inUserSpace: bool = false;
}
