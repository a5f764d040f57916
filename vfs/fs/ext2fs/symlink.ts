/** Symbolic links. A short target is kept in the inode, in place of its pointers; a longer one has a block. */
import { Errno } from "../../../abi/errno";
import { addressOf, Bytes, findByte } from "../../../kernel/base/bytes";
import { Uio, uiomove } from "../../../kernel/base/io/uio";
import { Extent } from "../../block/buf";
import { VOP_BALLOC, VOP_BWRITE } from "../../vop-storage";
import { POINTERS_SIZE } from "./inode";
import { Ext2Node } from "./node";

export class Ext2Symlink extends Ext2Node {
  get hasBlocks(): bool {
    return this.size >= POINTERS_SIZE;
  }

  /** For a new link. The target is shorter than a block. */
  setTarget(target: Bytes): Errno {
    if (target.length < POINTERS_SIZE) {
      memory.copy(this.pointers, addressOf(target), target.length);
    } else {
      const extent = Extent.upTo(1);
      const error = VOP_BALLOC(this, 0, extent);
      if (error) return error;
      const bp = this.fs.cache.getZeroed(extent.start);
      memory.copy(bp.data, addressOf(target), target.length);
      VOP_BWRITE(this, bp);
    }
    this.size = target.length;
    this.save();
    return Errno.OK;
  }

  readlink(uio: Uio): Errno {
    if (!this.hasBlocks) return this.deliver(this.pointers, uio);
    const bp = this.fs.readBlock(load<u32>(this.pointers));
    if (!bp) return Errno.EIO;
    const error = this.deliver(bp.data, uio);
    this.fs.cache.brelse(bp);
    return error;
  }

  private deliver(target: usize, uio: Uio): Errno {
    const length = i32(this.size);
    if (findByte(target, length, 0) < length)
      return this.fs.disk.damaged(`link ${this.ino} has a bad target`);
    uiomove(target, length, uio);
    return Errno.OK;
  }
}
