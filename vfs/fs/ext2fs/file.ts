/**
 * Regular files. A small transfer goes through the buffer cache. A large one, for as long as it covers
 * whole blocks, goes straight between the disk and the process: that saves a copy, and keeps a big file
 * from pushing everything else out of the cache.
 */
import { Errno } from "../../../abi/errno";
import { DIRECT_POINTERS } from "../../../abi/ext2";
import { F_RDAHEAD } from "../../../abi/fcntl";
import { Uio, uiomove, uiomoveZeros } from "../../../kernel/base/io/uio";
import { DIRECT_TRANSFER_MIN } from "../../../kernel/base/limits";
import { Buf, Extent } from "../../block/buf";
import { Disposition } from "../../lifecycle";
import { IO_APPEND, IO_SYNC, UPDATE_CHANGE, UPDATE_MODIFY } from "../../vnode";
import { VOP_UPDATE } from "../../vop";
import { VOP_BALLOC, VOP_BMAP, VOP_BWRITE, VOP_REALLOCBLKS } from "../../vop-storage";
import { gatherBlocks } from "./blockmap";
import { Ext2Node } from "./node";
import { freeBlocksFrom } from "./truncate";

export class Ext2File extends Ext2Node {
  /** Where the last read ended. One that starts there will probably be followed by more. */
  private readEnd: i64 = 0;
  private readsAhead: bool = true;

  get hasBlocks(): bool {
    return true;
  }

  read(uio: Uio, _ioflags: i32): Errno {
    const isSequential = this.readsAhead && uio.offset == this.readEnd;
    let error = Errno.OK;
    while (uio.resid > 0 && uio.offset < this.size && !error) error = this.readSome(uio, isSequential);
    this.readEnd = uio.offset;
    this.noteAccess();
    return error;
  }

  write(uio: Uio, ioflags: i32): Errno {
    const fs = this.fs;
    if (ioflags & IO_APPEND) uio.offset = this.size;
    if (uio.offset >= fs.fileSizeMax) return Errno.EFBIG;
    let error = fs.transaction.begin();
    if (!error && uio.offset > this.size) error = this.zeroRestOfBlock(this.size);
    if (!error) VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
    while (uio.resid > 0 && uio.offset < fs.fileSizeMax && !error)
      error = fs.transaction.begin() || this.writeSome(uio);
    return ioflags & IO_SYNC ? this.syncWrite(uio) || error : error;
  }

  truncate(size: i64): Errno {
    const fs = this.fs;
    if (size > max(fs.fileSizeMax, this.size)) return Errno.EFBIG;
    let error = fs.transaction.begin() || this.zeroRestOfBlock(min(size, this.size));
    if (error) return error;
    const shrinks = size < this.size;
    this.size = size;
    VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
    if (!shrinks) return Errno.OK;

    if (this.nlink > 0) fs.orphans.add(this);
    error = freeBlocksFrom(this, fs.sb.blocksFor(size));
    if (this.nlink > 0) fs.orphans.remove(this);
    return error;
  }

  fcntl(command: i32, argument: i32): Errno {
    if (command != F_RDAHEAD) return super.fcntl(command, argument);
    this.readsAhead = argument != 0;
    return Errno.OK;
  }

  /** The next to open it gets read-ahead again. */
  inactive(): Disposition {
    this.readsAhead = true;
    return super.inactive();
  }

  /** File data is not journaled. */
  bwrite(bp: Buf): void {
    this.fs.cache.bdwrite(bp);
  }

  reallocblks(block: i32, count: i32): Errno {
    return gatherBlocks(this, block, count);
  }

  /** Reads a hole, a run of blocks straight from the disk, or one block from the cache. */
  private readSome(uio: Uio, isSequential: bool): Errno {
    const sb = this.fs.sb;
    const cache = this.fs.cache;
    const within = i32(uio.offset & (sb.blockSize - 1));
    const left = this.size - uio.offset;
    const length = i32(min<i64>(uio.contiguous(), left));
    const ahead = isSequential ? min(cache.clusterBlocks, sb.blocksFor(within + left)) : 0;
    const blocks = max(ahead, sb.blocksFor(i64(within) + length));
    const extent = Extent.upTo(blocks);
    const error = VOP_BMAP(this, i32(uio.offset >> sb.blockShift), extent);
    if (error) return error;
    if (extent.start == 0) {
      uiomoveZeros(min(length, (extent.count << sb.blockShift) - within), uio);
      return Errno.OK;
    }

    if (within == 0 && length >= DIRECT_TRANSFER_MIN && !cache.overlay) {
      const uncached = cache.countAbsent(extent.start, min(extent.count, length >> sb.blockShift));
      if (uncached > 0)
        return this.fs.disk.physio(cache.positionOf(extent.start), uncached << sb.blockShift, uio);
    }
    const bp = cache.bread(extent.start, extent.count);
    if (!bp) return Errno.EIO;
    uiomove(bp.data + within, min(length, sb.blockSize - within), uio);
    cache.brelse(bp);
    return Errno.OK;
  }

  /** Writes a run of blocks straight to the disk, or one block to the cache. */
  private writeSome(uio: Uio): Errno {
    const sb = this.fs.sb;
    const block = i32(uio.offset >> sb.blockShift);
    const within = i32(uio.offset & (sb.blockSize - 1));
    const length = i32(min<i64>(uio.contiguous(), this.fs.fileSizeMax - uio.offset));
    const isDirect = within == 0 && length >= DIRECT_TRANSFER_MIN;
    const extent = Extent.upTo(isDirect ? length >> sb.blockShift : 1);
    let error = VOP_BALLOC(this, block, extent);
    if (!error)
      error = isDirect ? this.writeDirect(extent, uio) : this.writeCached(extent, uio, within, length);
    if (error) return error;

    const grew = uio.offset > this.size;
    if (grew) this.size = uio.offset;
    // If a commit has come between two steps, this is also what makes the next one write this data.
    this.save();
    const filledBlock = (uio.offset & (sb.blockSize - 1)) == 0;
    return grew && filledBlock && !isDirect ? this.finishCluster(block + 1) : Errno.OK;
  }

  private writeDirect(extent: Extent, uio: Uio): Errno {
    const cache = this.fs.cache;
    cache.binval(extent.start, extent.count);
    return this.fs.disk.physio(cache.positionOf(extent.start), extent.count << this.fs.sb.blockShift, uio);
  }

  private writeCached(extent: Extent, uio: Uio, within: i32, length: i32): Errno {
    const cache = this.fs.cache;
    const count = min(length, cache.blockSize - within);
    let bp: Buf | null;
    if (count == cache.blockSize) bp = cache.getblk(extent.start);
    else bp = extent.isNew ? cache.getZeroed(extent.start) : cache.bread(extent.start);
    if (!bp) return Errno.EIO;
    uiomove(bp.data + within, count, uio);
    VOP_BWRITE(this, bp);
    return Errno.OK;
  }

  /** The file has grown to `end` blocks. The inode's own pointers count as a cluster, so that none spans two tables. */
  private finishCluster(end: i32): Errno {
    const count = end <= DIRECT_POINTERS ? DIRECT_POINTERS : this.fs.cache.clusterBlocks;
    return (end - DIRECT_POINTERS) % count == 0 ? VOP_REALLOCBLKS(this, end - count, count) : Errno.OK;
  }

  /**
   * What lies past the end of a file must read as zeros if the file grows. A crash can leave other
   * bytes there. The change is journaled, so that it is made together with the change of size.
   */
  private zeroRestOfBlock(offset: i64): Errno {
    const fs = this.fs;
    let at = i32(offset & (fs.sb.blockSize - 1));
    if (at == 0) return Errno.OK;
    const extent = Extent.upTo(1);
    const error = VOP_BMAP(this, i32(offset >> fs.sb.blockShift), extent);
    if (error || extent.start == 0) return error;
    const bp = fs.cache.bread(extent.start);
    if (!bp) return Errno.EIO;
    while (at < fs.sb.blockSize && load<u8>(bp.data + at) == 0) at++;
    if (at < fs.sb.blockSize) {
      memory.fill(bp.data + at, 0, fs.sb.blockSize - at);
      fs.transaction.addData(bp);
    }
    fs.cache.brelse(bp);
    return Errno.OK;
  }
}
