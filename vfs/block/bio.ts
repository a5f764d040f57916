/**
 * The buffer cache of one disk: at most BUFFERS_MAX of its blocks, found by their numbers.
 * Blocks that are neighbours go to and from the disk together, a cluster at a time.
 * The life of a buffer is told in buf.ts.
 */
import { Errno } from "../../abi/errno";
import { Layer } from "../../abi/trace";
import { Direction } from "../../kernel/base/io/uio";
import { BUFFERS_MAX, CLUSTER_SIZE } from "../../kernel/base/limits";
import { event, Trace } from "../../kernel/base/trace/points";
import { Buf, BufList } from "./buf";
import { Disk } from "./disk";

/** Holds on the buffers of all disks. There are none between system calls. */
export let heldBuffers = 0;

/** Newer contents for some of a disk's blocks, which cannot be put in their place yet. */
export abstract class Overlay {
  /** Replaces what has just been read into `bp`, if there is something newer. */
  abstract patch(bp: Buf): Errno;
}

export class BufferCache {
  overlay: Overlay | null = null;
  readonly pinned: BufList = new BufList();
  /** All the others, least recently used first. */
  private readonly unpinned: BufList = new BufList();
  private readonly buckets: StaticArray<Buf | null> = new StaticArray<Buf | null>(BUFFERS_MAX);
  /** Where a cluster is in one piece. There are two, because making room for a read may cause a write. */
  private readonly readStage: usize = heap.alloc(CLUSTER_SIZE);
  private readonly writeStage: usize = heap.alloc(CLUSTER_SIZE);

  constructor(
    private readonly disk: Disk,
    private readonly blockShift: i32,
  ) {}

  get blockSize(): i32 {
    return 1 << this.blockShift;
  }

  get clusterBlocks(): i32 {
    return CLUSTER_SIZE >> this.blockShift;
  }

  positionOf(block: u32): i64 {
    return i64(block) << this.blockShift;
  }

  /** The buffer of `block` if it is cached, without a hold. */
  incore(block: u32): Buf | null {
    let bp = unchecked(this.buckets[block & (BUFFERS_MAX - 1)]);
    while (bp && bp.block != block) bp = bp.nextInBucket;
    return bp;
  }

  /** How many of the `count` blocks from `start` on are not cached, before the first that is. */
  countAbsent(start: u32, count: i32): i32 {
    let absent = 0;
    while (absent < count && !this.incore(start + absent)) absent++;
    return absent;
  }

  /** Holds the buffer of `block`, for a caller that will fill all of it. Nothing is read. */
  getblk(block: u32): Buf {
    if (Trace.note(Layer.Buffer, "getblk")) event.number("block", block);
    const cached = this.incore(block);
    return this.hold(cached ? cached : this.assign(block));
  }

  /** getblk, filled with zeros. */
  getZeroed(block: u32): Buf {
    const bp = this.getblk(block);
    memory.fill(bp.data, 0, this.blockSize);
    return bp;
  }

  /**
   * Holds the buffer of `block`, with its contents. Null if the disk fails.
   * If it has to be read, up to `count` blocks are, in the same transfer: that is read-ahead.
   */
  bread(block: u32, count: i32 = 1): Buf | null {
    if (Trace.enter(Layer.Buffer, "bread")) event.number("block", block);
    const cached = this.incore(block);
    const error = cached
      ? Errno.OK
      : this.readCluster(block, this.countAbsent(block, min(count, this.clusterBlocks)));
    if (Trace.wants(Layer.Buffer)) Trace.leaveWith(error ? "EIO" : cached ? "hit" : "miss");
    if (error) return null;
    return this.hold(cached ? cached : this.incore(block)!);
  }

  /** Ends a hold. */
  brelse(bp: Buf): void {
    assert(bp.holds > 0, "brelse of a buffer that is not held");
    bp.holds--;
    heldBuffers--;
    if (bp.isPinned || !bp.next) return;
    this.unpinned.remove(bp);
    this.unpinned.append(bp);
  }

  /** brelse, for a buffer that has been changed. The write is delayed, in case more changes follow. */
  bdwrite(bp: Buf): void {
    if (Trace.note(Layer.Buffer, "bdwrite")) event.number("block", bp.block);
    bp.isVerified = false;
    bp.isDirty = bp.isValid && !bp.isPinned;
    this.brelse(bp);
  }

  /** brelse, after writing the buffer. */
  bwrite(bp: Buf): Errno {
    if (Trace.enter(Layer.Buffer, "bwrite")) event.number("block", bp.block);
    bp.isDirty = bp.isVerified = false;
    const error = this.disk.transfer(Direction.Write, this.positionOf(bp.block), bp.data, this.blockSize);
    this.brelse(bp);
    return Trace.leave(Layer.Buffer, error);
  }

  /** A held buffer has been changed, and is to stay in memory until unpinAll. The hold goes on. */
  bpin(bp: Buf): void {
    bp.isVerified = false;
    if (bp.isPinned || !bp.isValid) return;
    if (Trace.note(Layer.Buffer, "bpin")) event.number("block", bp.block);
    this.unpinned.remove(bp);
    this.pinned.append(bp);
    bp.isPinned = true;
    bp.isDirty = false;
  }

  /** Turns every pinned buffer into a delayed write. */
  unpinAll(): void {
    for (let bp = this.pinned.first; bp; bp = this.pinned.first) {
      this.pinned.remove(bp);
      this.unpinned.append(bp);
      bp.isPinned = false;
      bp.isDirty = true;
    }
  }

  /** Does all the delayed writes. */
  writeDelayed(): void {
    for (let bp = this.unpinned.first; bp; bp = bp!.next) if (bp.isDirty) this.writeCluster(bp);
  }

  /** Forgets blocks that have been freed or overwritten, with whatever was to be written to them. */
  binval(start: u32, count: i32): void {
    for (let i = 0; i < count; i++) {
      const bp = this.incore(start + i);
      if (!bp) continue;
      (bp.isPinned ? this.pinned : this.unpinned).remove(bp);
      this.unpinned.prepend(bp);
      bp.isPinned = bp.isDirty = false;
      this.unhash(bp);
    }
  }

  /** Forgets every block, and frees the buffers. */
  empty(): void {
    this.unpinAll();
    for (let bp = this.unpinned.first; bp; bp = this.unpinned.first) {
      this.unpinned.remove(bp);
      heap.free(bp.data);
    }
    this.buckets.fill(null);
  }

  /** The cache is never used again. */
  free(): void {
    this.empty();
    heap.free(this.readStage);
    heap.free(this.writeStage);
  }

  private hold(bp: Buf): Buf {
    bp.holds++;
    heldBuffers++;
    return bp;
  }

  /** None of the blocks is cached yet. */
  private readCluster(start: u32, count: i32): Errno {
    const overlay = this.overlay;
    const length = count << this.blockShift;
    let error = this.disk.transfer(Direction.Read, this.positionOf(start), this.readStage, length);
    for (let i = 0; i < count && !error; i++) {
      const bp = this.assign(start + i);
      memory.copy(bp.data, this.readStage + (i << this.blockShift), this.blockSize);
      if (overlay) error = overlay.patch(bp);
    }
    if (error) this.binval(start, count);
    return error;
  }

  /** Writes `first`, and the dirty blocks that follow it. A failure is remembered by the disk. */
  private writeCluster(first: Buf): void {
    let count = 0;
    let bp: Buf | null = first;
    while (bp && bp.isDirty && count < this.clusterBlocks) {
      memory.copy(this.writeStage + (count << this.blockShift), bp.data, this.blockSize);
      bp.isDirty = false;
      bp = this.incore(first.block + ++count);
    }
    this.disk.transfer(
      Direction.Write,
      this.positionOf(first.block),
      this.writeStage,
      count << this.blockShift,
    );
  }

  /** Gives a buffer to `block`, which has none. */
  private assign(block: u32): Buf {
    const bp = this.recycle();
    const bucket = block & (BUFFERS_MAX - 1);
    bp.block = block;
    bp.isValid = true;
    bp.isVerified = false;
    bp.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = bp;
    this.unpinned.append(bp);
    return bp;
  }

  /** A buffer that is on no list. A transaction pins at most half of them, so there always is one. */
  private recycle(): Buf {
    let bp = this.unpinned.first;
    while (bp && bp.holds > 0) bp = bp.next;
    const mayGrow = this.unpinned.length + this.pinned.length < BUFFERS_MAX;
    if (mayGrow && (!bp || bp.isValid)) return new Buf(heap.alloc(this.blockSize));

    const victim = bp!;
    if (victim.isDirty) this.writeCluster(victim);
    if (victim.isValid) this.unhash(victim);
    this.unpinned.remove(victim);
    return victim;
  }

  private unhash(bp: Buf): void {
    const bucket = bp.block & (BUFFERS_MAX - 1);
    let previous = this.buckets[bucket]!;
    if (previous == bp) {
      this.buckets[bucket] = bp.nextInBucket;
    } else {
      while (previous.nextInBucket != bp) previous = previous.nextInBucket!;
      previous.nextInBucket = bp.nextInBucket;
    }
    bp.isValid = false;
  }
}
