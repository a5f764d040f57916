/**
 * From the blocks of a file to the blocks of the disk.
 *
 *     inode ─┬─► 12 blocks of the file
 *            ├─► indirect block ─► blocks of the file
 *            ├─► indirect block ─► indirect blocks ─► blocks of the file
 *            └─► indirect block ─► indirect blocks ─► indirect blocks ─► blocks of the file
 *
 * A pointer that is 0 is a hole. One call deals with the pointers of one table at most.
 */
import { Errno } from "../../../abi/errno";
import { DIRECT_POINTERS, POINTER_SIZE } from "../../../abi/ext2";
import { local } from "../../../kernel/base/stack";
import { Buf, Extent } from "../../block/buf";
import { allocateBlocks, allocateCluster, freeBlocks } from "./alloc";
import { Ext2Node } from "./node";

/** The place of a block's pointer. */
class Slot {
  /** The indirect block that it is in, held; null if it is in the inode. */
  table: Buf | null = null;
  /** 0 if an indirect block on the way is missing. */
  address: usize = 0;
  /** The pointers from this one to the end of its table. */
  remaining: i32 = 0;

  /** Moves on to a pointer in another table, and lets go of the present one. */
  moveTo(vp: Ext2Node, table: Buf | null, address: usize): void {
    const old = this.table;
    if (old) vp.fs.cache.brelse(old);
    this.table = table;
    this.address = address;
  }

  /** Points `count` pointers, from this one on, at consecutive blocks. The inode is the caller's to save. */
  point(vp: Ext2Node, start: u32, count: i32): void {
    for (let i = 0; i < count; i++) store<u32>(this.address + i * POINTER_SIZE, start + i);
    const table = this.table;
    if (table) vp.fs.transaction.add(table);
  }
}

/** The bmap operation. */
export function mapBlocks(vp: Ext2Node, block: i32, extent: Extent): Errno {
  const slot = local<Slot>();
  const error = findSlot(vp, slot, block, false) || describeRun(vp, slot, extent);
  slot.moveTo(vp, null, 0);
  return error;
}

/** The balloc operation. */
export function mapOrAllocate(vp: Ext2Node, block: i32, extent: Extent): Errno {
  let error = mapBlocks(vp, block, extent);
  if (error || extent.start != 0) return error;

  if (vp.goal == 0) vp.goal = goalFor(vp, block);
  const slot = local<Slot>();
  error = findSlot(vp, slot, block, true) || allocate(vp, slot, extent);
  extent.isNew = true;
  slot.moveTo(vp, null, 0);
  return error;
}

/**
 * The reallocblks operation. Files that grow side by side take blocks in turns. While those are still
 * delayed writes, moving them together costs no I/O.
 */
export function gatherBlocks(vp: Ext2Node, block: i32, count: i32): Errno {
  const goal = goalFor(vp, block);
  const slot = local<Slot>();
  let error = findSlot(vp, slot, block, false);
  if (!error && isWorthGathering(vp, slot, count)) error = moveBlocks(vp, slot, goal, count);
  slot.moveTo(vp, null, 0);
  return error == Errno.ENOSPC ? Errno.OK : error;
}

/** How many of the `most` pointers at `address` are all holes, or lead to consecutive blocks of one group. */
export function runLength(vp: Ext2Node, address: usize, most: i32): i32 {
  const start = load<u32>(address);
  if (start != 0) most = vp.fs.clipToGroup(start, most);
  let count = 1;
  while (count < most && load<u32>(address + count * POINTER_SIZE) == (start ? start + count : 0)) count++;
  return count;
}

/** Sets `slot`. With `create`, it makes the indirect blocks that are missing, if a data block will fit too. */
function findSlot(vp: Ext2Node, slot: Slot, block: i32, create: bool): Errno {
  if (block < DIRECT_POINTERS) {
    slot.address = vp.pointers + block * POINTER_SIZE;
    slot.remaining = DIRECT_POINTERS - block;
    return Errno.OK;
  }
  const shift = vp.fs.sb.pointerShift;
  const mask = (1 << shift) - 1;
  let level = 1;
  for (block -= DIRECT_POINTERS; block >> (level * shift); level++) block -= 1 << (level * shift);
  slot.address = vp.pointers + (DIRECT_POINTERS + level - 1) * POINTER_SIZE;
  slot.remaining = mask + 1 - (block & mask);

  let error = Errno.OK;
  for (; level > 0 && slot.address && !error; level--)
    error = descend(vp, slot, (block >> ((level - 1) * shift)) & mask, create ? level : 0);
  return error;
}

/** Follows `slot` to pointer `index` of the next table. If that is missing, so are `tablesToMake` in all. */
function descend(vp: Ext2Node, slot: Slot, index: i32, tablesToMake: i32): Errno {
  const fs = vp.fs;
  const block = load<u32>(slot.address);
  let table: Buf | null = null;
  if (block != 0) {
    table = fs.readBlock(block);
    if (!table) return Errno.EIO;
  } else if (tablesToMake > 0) {
    if (fs.freeBlocks - fs.transaction.withheldBlocks <= tablesToMake) return Errno.ENOSPC;
    const made = Extent.upTo(1);
    const error = allocate(vp, slot, made);
    if (error) return error;
    table = fs.cache.getZeroed(made.start);
    fs.transaction.add(table);
  }
  slot.moveTo(vp, table, table ? table.data + index * POINTER_SIZE : 0);
  return Errno.OK;
}

function describeRun(vp: Ext2Node, slot: Slot, extent: Extent): Errno {
  const most = min(extent.count, slot.remaining);
  extent.start = slot.address ? load<u32>(slot.address) : 0;
  extent.count = slot.address ? runLength(vp, slot.address, most) : most;
  return extent.start ? vp.fs.checkBlocks(extent.start, extent.count) : Errno.OK;
}

/** Fills up to `extent.count` holes at `slot`. */
function allocate(vp: Ext2Node, slot: Slot, extent: Extent): Errno {
  const error = allocateBlocks(vp.fs, vp.goal, extent);
  if (error) return error;
  slot.point(vp, extent.start, extent.count);
  vp.goal = extent.start + extent.count;
  vp.addBlocks(extent.count);
  return Errno.OK;
}

/** Right after the block before it, or failing that in the inode's group. */
function goalFor(vp: Ext2Node, block: i32): u32 {
  const before = Extent.upTo(1);
  const follows = block > 0 && !mapBlocks(vp, block - 1, before) && before.start != 0;
  return follows ? before.start + 1 : vp.fs.groupOfInode(vp.ino).firstBlock;
}

function isWorthGathering(vp: Ext2Node, slot: Slot, count: i32): bool {
  if (!slot.address || slot.remaining < count || runLength(vp, slot.address, count) == count) return false;
  for (let i = 0; i < count; i++) {
    const bp = vp.fs.cache.incore(load<u32>(slot.address + i * POINTER_SIZE));
    if (!bp || !bp.isDirty) return false;
  }
  return true;
}

function moveBlocks(vp: Ext2Node, slot: Slot, goal: u32, count: i32): Errno {
  const fs = vp.fs;
  const cluster = Extent.upTo(count);
  let error = allocateCluster(fs, goal, cluster);
  if (error) return error;
  for (let i = 0; i < count && !error; i++) {
    const oldBlock = load<u32>(slot.address + i * POINTER_SIZE);
    const old = fs.readBlock(oldBlock);
    if (!old) return Errno.EIO;
    const moved = fs.cache.getblk(cluster.start + i);
    memory.copy(moved.data, old.data, fs.sb.blockSize);
    fs.cache.bdwrite(moved);
    fs.cache.brelse(old);
    error = freeBlocks(fs, oldBlock, 1);
  }
  slot.point(vp, cluster.start, count);
  vp.goal = cluster.start + count;
  vp.save();
  return error;
}
