/** A block group: a stretch of the disk with its own bitmaps, and its own part of the inode table. */
import { Errno } from "../../../abi/errno";
import { GroupField } from "../../../abi/ext2";
import { Buf, Extent } from "../../block/buf";
import { countClear, findClear, flip, isSet } from "./bitmap";
import { Ext2Mount } from "./mount";

export class Group {
  readonly firstBlock: u32;
  readonly blocks: i32;
  inodeTable: u32 = 0;
  freeBlocks: i32 = 0;
  freeInodes: i32 = 0;
  private directories: i32 = 0;
  private blockBitmap: u32 = 0;
  private inodeBitmap: u32 = 0;
  /**
   * The block bitmap as of the last commit, once it has changed since. A block that is in use there
   * is withheld: a crash would give it back to its old file, so no other may be written into it.
   */
  private committed: usize = 0;

  constructor(
    private readonly fs: Ext2Mount,
    readonly index: u32,
  ) {
    const sb = fs.sb;
    const firstBlock = sb.firstDataBlock + index * sb.blocksPerGroup;
    this.firstBlock = firstBlock;
    this.blocks = min(sb.blocksPerGroup, sb.blocks - firstBlock);
  }

  /** Reads its descriptor. */
  load(): Errno {
    const bp = this.readDescriptors();
    if (!bp) return Errno.EIO;
    const record = this.descriptorIn(bp);
    this.blockBitmap = load<u32>(record + GroupField.BlockBitmap);
    this.inodeBitmap = load<u32>(record + GroupField.InodeBitmap);
    this.inodeTable = load<u32>(record + GroupField.InodeTable);
    this.freeBlocks = load<u16>(record + GroupField.FreeBlocks);
    this.freeInodes = load<u16>(record + GroupField.FreeInodes);
    this.directories = load<u16>(record + GroupField.Directories);
    this.fs.cache.brelse(bp);
    return this.isCoherent ? Errno.OK : this.damaged("descriptor");
  }

  /** Whether any of these blocks is one of its bitmaps, or part of its inode table. */
  isMetadata(start: u32, count: u32): bool {
    return (
      this.blockBitmap - start < count || this.inodeBitmap - start < count || this.isInTable(start, count)
    );
  }

  /**
   * Allocates the first run of at least `least` blocks from its bit `from` on, and as many more as
   * follow, up to `extent.count`. Errors: ENOSPC, EIO.
   */
  takeBlocks(from: i32, least: i32, extent: Extent): Errno {
    if (this.freeBlocks < least) return Errno.ENOSPC;
    const bp = this.readBlockBitmap();
    if (!bp) return Errno.EIO;
    const bit = this.findRun(bp.data, from, least, extent);
    let error = bit == this.blocks ? Errno.ENOSPC : this.fs.checkBlocks(this.firstBlock + bit, extent.count);
    if (!error) {
      extent.start = this.firstBlock + bit;
      this.prepareChange(bp);
      for (let i = 0; i < extent.count; i++) flip(bp.data, bit + i);
      error = this.account(-extent.count, 0, 0);
    }
    this.fs.cache.brelse(bp);
    return error;
  }

  /** Frees blocks that all lie in it. */
  returnBlocks(start: u32, count: i32): Errno {
    const bp = this.readBlockBitmap();
    if (!bp) return Errno.EIO;
    this.prepareChange(bp);
    let bit = i32(start - this.firstBlock);
    const end = bit + count;
    for (; bit < end && isSet(bp.data, bit); bit++) {
      flip(bp.data, bit);
      if (isSet(this.committed, bit)) this.fs.transaction.withheldBlocks++;
    }
    this.fs.cache.brelse(bp);
    if (bit < end) return this.fs.disk.damaged(`block ${this.firstBlock + bit} is both free and in a file`);
    return this.account(count, 0, 0);
  }

  /** Allocates one of its free inodes, and returns the number; 0 for EIO. */
  takeInode(isDirectory: bool): u32 {
    const bp = this.readInodeBitmap();
    if (!bp) return 0;
    const inodes = this.fs.sb.inodesPerGroup;
    const bit = findClear(bp.data, bp.data, 0, inodes);
    flip(bp.data, bit);
    this.fs.transaction.add(bp);
    this.fs.cache.brelse(bp);
    return this.account(0, -1, isDirectory ? 1 : 0) ? 0 : this.index * inodes + bit + 1;
  }

  returnInode(ino: u32, isDirectory: bool): Errno {
    const bp = this.readInodeBitmap();
    if (!bp) return Errno.EIO;
    const bit = (ino - 1) % this.fs.sb.inodesPerGroup;
    const wasInUse = isSet(bp.data, bit);
    if (wasInUse) {
      flip(bp.data, bit);
      this.fs.transaction.add(bp);
    }
    this.fs.cache.brelse(bp);
    return wasInUse ? this.account(0, 1, isDirectory ? -1 : 0) : this.damaged("inode bitmap");
  }

  /** The transaction is over, and what it freed can be had again. */
  releaseWithheld(): void {
    heap.free(this.committed);
    this.committed = 0;
  }

  private get isCoherent(): bool {
    const sb = this.fs.sb;
    const blockBitmap = this.blockBitmap;
    const inodeBitmap = this.inodeBitmap;
    if (!this.contains(blockBitmap, 1) || !this.contains(inodeBitmap, 1)) return false;
    if (!this.contains(this.inodeTable, sb.inodeTableBlocks)) return false;
    if (blockBitmap == inodeBitmap || this.isInTable(blockBitmap, 1) || this.isInTable(inodeBitmap, 1))
      return false;
    return this.freeBlocks <= this.blocks && u32(this.freeInodes) <= sb.inodesPerGroup;
  }

  private contains(start: u32, count: u32): bool {
    const lowest = max(this.firstBlock, this.fs.descriptorsEnd);
    return start >= lowest && u64(start) + count <= u64(this.firstBlock) + this.blocks;
  }

  private isInTable(start: u32, count: u32): bool {
    return start < this.inodeTable + this.fs.sb.inodeTableBlocks && start + count > this.inodeTable;
  }

  /** Returns the run's first bit, or `blocks` if there is no such run. */
  private findRun(bitmap: usize, from: i32, least: i32, extent: Extent): i32 {
    const committed = this.committed ? this.committed : bitmap;
    let first = findClear(bitmap, committed, from, this.blocks);
    while (first < this.blocks) {
      const limit = min(this.blocks, first + extent.count);
      let end = first + 1;
      while (end < limit && !isSet(bitmap, end) && !isSet(committed, end)) end++;
      if (end - first >= least) {
        extent.count = end - first;
        break;
      }
      first = findClear(bitmap, committed, end, this.blocks);
    }
    return first;
  }

  private prepareChange(bitmap: Buf): void {
    const transaction = this.fs.transaction;
    transaction.add(bitmap);
    // It will agree with the descriptor again as soon as the caller has done.
    bitmap.isVerified = true;
    if (this.committed) return;
    this.committed = heap.alloc(this.fs.sb.blockSize);
    memory.copy(this.committed, bitmap.data, this.fs.sb.blockSize);
    transaction.changedGroups.push(this);
  }

  private readBlockBitmap(): Buf | null {
    return this.readBitmap(this.blockBitmap, this.blocks, this.freeBlocks, "block bitmap");
  }

  private readInodeBitmap(): Buf | null {
    return this.readBitmap(this.inodeBitmap, this.fs.sb.inodesPerGroup, this.freeInodes, "inode bitmap");
  }

  /** A bitmap that disagrees with the descriptor may offer what is in use, so it is not trusted. */
  private readBitmap(block: u32, bits: i32, free: i32, name: string): Buf | null {
    const bp = this.fs.cache.bread(block);
    if (!bp || bp.isVerified) return bp;
    bp.isVerified = countClear(bp.data, bits) == free;
    if (bp.isVerified) return bp;
    this.fs.cache.brelse(bp);
    this.damaged(name);
    return null;
  }

  /** Adds to its counts, and to the file system's. */
  private account(freeBlocks: i32, freeInodes: i32, directories: i32): Errno {
    const fs = this.fs;
    const bp = this.readDescriptors();
    if (!bp) return Errno.EIO;
    const record = this.descriptorIn(bp);
    store<u16>(record + GroupField.FreeBlocks, (this.freeBlocks += freeBlocks));
    store<u16>(record + GroupField.FreeInodes, (this.freeInodes += freeInodes));
    store<u16>(record + GroupField.Directories, (this.directories += directories));
    fs.freeBlocks += freeBlocks;
    fs.freeInodes += freeInodes;
    fs.transaction.add(bp);
    fs.cache.brelse(bp);
    return Errno.OK;
  }

  private readDescriptors(): Buf | null {
    const sb = this.fs.sb;
    return this.fs.cache.bread(sb.firstDataBlock + 1 + ((this.index * GroupField.SIZEOF) >> sb.blockShift));
  }

  private descriptorIn(bp: Buf): usize {
    return bp.data + ((this.index * GroupField.SIZEOF) & (this.fs.sb.blockSize - 1));
  }

  private damaged(part: string): Errno {
    return this.fs.disk.damaged(`block group ${this.index} has a bad ${part}`);
  }
}
