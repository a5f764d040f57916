/** The entries of a directory as a whole: finding, adding and removing them. Link counts are directory.ts's business. */
import { Errno } from "../../../../abi/errno";
import { addressOf, textToBytes } from "../../../../kernel/base/bytes";
import { dirhashQuota } from "../../../../kernel/base/limits";
import { Buf, Extent } from "../../../block/buf";
import { ComponentName } from "../../../componentname";
import { UPDATE_CHANGE, UPDATE_MODIFY } from "../../../vnode";
import { VOP_UPDATE } from "../../../vop";
import { VOP_BALLOC, VOP_BLKATOFF, VOP_BWRITE } from "../../../vop-storage";
import { FLAG_INDEXED } from "../inode";
import { Ext2Node } from "../node";
import { Entry, findEntry, findSlack } from "./dirblock";
import { ANYWHERE, DirHash, NOWHERE } from "./dirhash";

/** A smaller directory is searched as quickly as it is indexed. */
const HASHED_BLOCKS_MIN = 3;

const DOTS = textToBytes("..");
const DOT_NAME = dots(1);
export const DOTDOT_NAME = dots(2);

function dots(count: i32): ComponentName {
  const cn = new ComponentName();
  cn.setName(addressOf(DOTS), count);
  return cn;
}

export class Entries {
  /** What the last successful `lookup` found. */
  foundIno: u32 = 0;
  private hash: DirHash | null = null;
  /** What a successful search has found. The buffer is held. */
  private block: i32 = 0;
  private bp: Buf | null = null;
  private entry: Entry | null = null;

  constructor(private readonly dvp: Ext2Node) {}

  private get blocks(): i32 {
    return i32(this.dvp.size >> this.dvp.fs.sb.blockShift);
  }

  private get blockSize(): i32 {
    return this.dvp.fs.sb.blockSize;
  }

  /** Sets `foundIno`. Errors: ENOENT, EIO. */
  lookup(cn: ComponentName): Errno {
    const error = this.find(cn);
    if (error) return error;
    this.foundIno = this.entry!.ino;
    this.dvp.fs.cache.brelse(this.bp!);
    return Errno.OK;
  }

  /** Gives a new directory its "." and "..". */
  addDots(parent: Ext2Node): Errno {
    return this.add(DOT_NAME, this.dvp) || this.add(DOTDOT_NAME, parent);
  }

  /** Errors: ENOSPC, with nothing changed; EIO. */
  add(cn: ComponentName, vp: Ext2Node): Errno {
    let error = this.findRoom(cn);
    if (error == Errno.ENOENT) error = this.grow();
    if (error) return error;
    this.entry!.insertAfter(cn, vp);
    const hash = this.hash;
    if (hash) hash.addName(cn.hash, this.block);
    // A hash tree on the disk would now lack a name. Linux and e2fsck then go by the entries alone.
    this.dvp.flags &= ~FLAG_INDEXED;
    return this.finishChange();
  }

  remove(cn: ComponentName): Errno {
    const error = this.find(cn);
    if (error) return error;
    this.entry!.erase(this.bp!.data);
    const hash = this.hash;
    if (hash) hash.removeName(cn.hash, this.block);
    return this.finishChange();
  }

  /** Makes a name that exists lead to `vp`. */
  redirect(cn: ComponentName, vp: Ext2Node): Errno {
    const error = this.find(cn);
    if (error) return error;
    this.entry!.pointAt(vp);
    return this.finishChange();
  }

  dropHash(): void {
    const hash = this.hash;
    if (hash) dirhashQuota.refund(i64(hash.blocks) * this.blockSize);
    this.hash = null;
  }

  private find(cn: ComponentName): Errno {
    if (cn == DOTDOT_NAME) return this.search(0, 1, cn, false);
    const hash = this.currentHash();
    const block = hash ? hash.blockOf(cn.hash) : ANYWHERE;
    if (block == NOWHERE) return Errno.ENOENT;
    return block == ANYWHERE
      ? this.search(0, this.blocks, cn, false)
      : this.search(block, block + 1, cn, false);
  }

  /** Errors: ENOENT if no block has room for the name. */
  private findRoom(cn: ComponentName): Errno {
    const hash = this.currentHash();
    if (!hash) return this.search(0, this.blocks, cn, true);
    for (let block = hash.roomyBlock; block != NOWHERE; block = hash.roomyBlock) {
      const error = this.search(block, block + 1, cn, true);
      if (error != Errno.ENOENT) return error;
      hash.dropRoomyBlock();
    }
    return Errno.ENOENT;
  }

  /** Looks in blocks `first` to `end` for the entry of a name, or `forRoom` for one that it would fit after. */
  private search(first: i32, end: i32, cn: ComponentName, forRoom: bool): Errno {
    for (this.block = first; this.block < end; this.block++) {
      const bp = VOP_BLKATOFF(this.dvp, i64(this.block) * this.blockSize);
      if (!bp) return Errno.EIO;
      this.bp = bp;
      this.entry = forRoom
        ? findSlack(bp.data, this.blockSize, cn.length)
        : findEntry(bp.data, this.blockSize, cn);
      if (this.entry) return Errno.OK;
      this.dvp.fs.cache.brelse(bp);
    }
    return Errno.ENOENT;
  }

  /** Adds a block with one unused entry, and leaves that as a search would. */
  private grow(): Errno {
    const dvp = this.dvp;
    this.block = this.blocks;
    if (dvp.size + this.blockSize > i32.MAX_VALUE) return Errno.ENOSPC;
    const extent = Extent.upTo(1);
    const error = VOP_BALLOC(dvp, this.block, extent);
    if (error) return error;
    const bp = dvp.fs.cache.getZeroed(extent.start);
    this.bp = bp;
    this.entry = Entry.at(bp.data);
    this.entry!.length = this.blockSize;
    dvp.size += this.blockSize;

    const hash = this.hash;
    if (hash && dirhashQuota.charge(this.blockSize)) hash.addBlock(bp.data, this.blockSize);
    else this.dropHash();
    return Errno.OK;
  }

  private finishChange(): Errno {
    const bp = this.bp!;
    VOP_BWRITE(this.dvp, bp);
    // A sound block has been changed in a sound way.
    bp.isVerified = true;
    VOP_UPDATE(this.dvp, UPDATE_MODIFY | UPDATE_CHANGE);
    return Errno.OK;
  }

  /** Null for a directory that is small, that cannot be read, or that there is no memory to index. */
  private currentHash(): DirHash | null {
    if (this.hash || this.blocks < HASHED_BLOCKS_MIN || !dirhashQuota.hasRoom(this.dvp.size))
      return this.hash;
    const hash = new DirHash();
    for (let block = 0; block < this.blocks; block++) {
      const bp = VOP_BLKATOFF(this.dvp, i64(block) * this.blockSize);
      if (!bp) return null;
      hash.addBlock(bp.data, this.blockSize);
      this.dvp.fs.cache.brelse(bp);
    }
    dirhashQuota.charge(this.dvp.size);
    return (this.hash = hash);
  }
}
