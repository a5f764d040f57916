/**
 * Freeing a file's blocks. A large file takes more than one transaction, so the file system is
 * consistent after each run of blocks, and the inode is on the orphan list until the last.
 */
import { Errno } from "../../../abi/errno";
import { DIRECT_POINTERS, INDIRECT_LEVELS, POINTER_SIZE } from "../../../abi/ext2";
import { Buf } from "../../block/buf";
import { freeBlocks } from "./alloc";
import { runLength } from "./blockmap";
import { Ext2Node } from "./node";

/** Frees the file's blocks from number `first` on, and the indirect blocks that this leaves empty. */
export function freeBlocksFrom(vp: Ext2Node, first: i32): Errno {
  vp.goal = 0;
  let error = freeLeaves(vp, null, vp.pointers, first, DIRECT_POINTERS);
  first -= DIRECT_POINTERS;
  for (let level = 1; level <= INDIRECT_LEVELS && !error; level++) {
    const span = 1 << (level * vp.fs.sb.pointerShift);
    const pointer = vp.pointers + (DIRECT_POINTERS + level - 1) * POINTER_SIZE;
    if (first < span) error = freeTree(vp, null, pointer, level, max(first, 0));
    first -= span;
  }
  return error;
}

/**
 * `pointer` leads to an indirect block of `level`, and `first` counts from the start of what that maps.
 * Here and below, `owner` is the buffer that the pointers are in, or null for the inode.
 */
function freeTree(vp: Ext2Node, owner: Buf | null, pointer: usize, level: i32, first: i32): Errno {
  if (load<u32>(pointer) == 0) return Errno.OK;
  const bp = vp.fs.readBlock(load<u32>(pointer));
  if (!bp) return Errno.EIO;
  const pointers = 1 << vp.fs.sb.pointerShift;
  const span = 1 << ((level - 1) * vp.fs.sb.pointerShift);

  let error = level == 1 ? freeLeaves(vp, bp, bp.data, first, pointers) : Errno.OK;
  for (let i = first / span; level > 1 && i < pointers && !error; i++)
    error = freeTree(vp, bp, bp.data + i * POINTER_SIZE, level - 1, max(first - i * span, 0));
  const isEmpty = load<u32>(bp.data) == 0 && runLength(vp, bp.data, pointers) == pointers;
  vp.fs.cache.brelse(bp);
  return error || !isEmpty ? error : freeRun(vp, owner, pointer, 1);
}

/** Frees what pointers `first` to `end` of `table` lead to. */
function freeLeaves(vp: Ext2Node, owner: Buf | null, table: usize, first: i32, end: i32): Errno {
  let error = Errno.OK;
  while (first < end && !error) {
    const pointer = table + first * POINTER_SIZE;
    const count = runLength(vp, pointer, end - first);
    if (load<u32>(pointer) != 0) error = freeRun(vp, owner, pointer, count);
    first += count;
  }
  return error;
}

function freeRun(vp: Ext2Node, owner: Buf | null, pointer: usize, count: i32): Errno {
  const transaction = vp.fs.transaction;
  const error = transaction.begin() || freeBlocks(vp.fs, load<u32>(pointer), count);
  if (error) return error;
  memory.fill(pointer, 0, count * POINTER_SIZE);
  if (owner) transaction.add(owner);
  vp.addBlocks(-count);
  return Errno.OK;
}
