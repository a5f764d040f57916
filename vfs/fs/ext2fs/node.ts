/**
 * What all ext2fs vnodes share. A vnode has a copy of its inode, and every operation that changes
 * the copy saves it in the running transaction before it returns.
 */
import { Errno } from "../../../abi/errno";
import { SECTOR_SHIFT } from "../../../abi/ext2";
import { PathConf } from "../../../abi/limits";
import { FileType } from "../../../abi/stat";
import { addressOf, Bytes } from "../../../kernel/base/bytes";
import { realtime } from "../../../kernel/base/clock";
import { Uio } from "../../../kernel/base/io/uio";
import { Buf, Extent } from "../../block/buf";
import { Disposition } from "../../lifecycle";
import { Vattr } from "../../vattr";
import { UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../vnode";
import { VOP_UPDATE } from "../../vop";
import { VOP_VFREE } from "../../vop-storage";
import { freeBlocks } from "./alloc";
import { mapBlocks, mapOrAllocate } from "./blockmap";
import { POINTERS_SIZE, secondsOf, storeInode } from "./inode";
import { Ext2Mount } from "./mount";
import { freeBlocksFrom } from "./truncate";

/** The start of a block of extended attributes, which several inodes may share. */
const ATTRIBUTES_MAGIC: u32 = 0xea020000;
const ATTRIBUTES_USERS = 4;

/** Serves as it is for FIFOs, sockets and device nodes. */
export class Ext2Node extends Vnode {
  /** Fields of the inode that no other file system has. */
  dtime: u32 = 0;
  sectors: u32 = 0;
  flags: u32 = 0;
  attributeBlock: u32 = 0;
  private readonly pointerBytes: Bytes = new StaticArray<u8>(POINTERS_SIZE);

  /** Where to look for the next block that it needs; 0 if that has to be worked out. */
  goal: u32 = 0;
  newerOrphan: Ext2Node | null = null;
  olderOrphan: Ext2Node | null = null;

  constructor(fs: Ext2Mount, type: FileType, ino: u32) {
    super(fs, type, ino);
    fs.nodes.set(ino, this);
  }

  get fs(): Ext2Mount {
    return changetype<Ext2Mount>(this.mount);
  }

  get ino(): u32 {
    return u32(this.fileid);
  }

  /** The address of its copy of the inode's block pointers. */
  get pointers(): usize {
    return addressOf(this.pointerBytes);
  }

  /** False where the pointers' room holds something else. */
  get hasBlocks(): bool {
    return false;
  }

  /** Puts the inode in the running transaction. A failure is remembered by the disk. */
  save(): void {
    const fs = this.fs;
    if (fs.disk.hasFailed) return;
    const bp = fs.readInodeBlock(this.ino);
    if (!bp) return;
    storeInode(this, fs.inodeIn(bp, this.ino));
    fs.transaction.add(bp);
    fs.cache.brelse(bp);
  }

  addBlocks(count: i32): void {
    this.sectors += count << (this.fs.sb.blockShift - SECTOR_SHIFT);
    this.save();
  }

  /** With none left it is an orphan, until it is freed. */
  setLinks(count: i32): void {
    this.nlink = count;
    if (count == 0) this.fs.orphans.add(this);
    VOP_UPDATE(this, UPDATE_CHANGE);
  }

  getattr(vattr: Vattr): Errno {
    super.getattr(vattr);
    vattr.blocks = this.sectors;
    vattr.revision = this.fs.revisionOf(this.ino);
    return Errno.OK;
  }

  setattr(vattr: Vattr): Errno {
    return this.fs.transaction.begin() || super.setattr(vattr) || this.fs.disk.status;
  }

  /** Writing to a FIFO changes its times. */
  write(uio: Uio, ioflags: i32): Errno {
    if (!this.mount.readOnly) this.fs.transaction.begin();
    return super.write(uio, ioflags);
  }

  /** Reading alone never writes to an image: until something else has, a new atime stays in memory. */
  update(which: i32): void {
    const fs = this.fs;
    if (fs.readOnly) return;
    super.update(which);
    if (which & UPDATE_MODIFY) fs.noteRevision(this.ino);
    if (which != UPDATE_ACCESS || (fs.transaction.hasBeenUsed && !fs.transaction.begin())) this.save();
  }

  /** There is one transaction, so this takes every other file's changes to the disk as well. */
  fsync(): Errno {
    return this.special ? Errno.EINVAL : this.fs.transaction.commit();
  }

  pathconf(name: PathConf): i32 {
    const SIGN_BIT = 1;
    return name == PathConf.FileSizeBits
      ? 64 - i32(clz(this.fs.fileSizeMax)) + SIGN_BIT
      : super.pathconf(name);
  }

  inactive(): Disposition {
    if (this.nlink > 0) return this.ino < this.fs.sb.firstInode ? Disposition.Reclaim : Disposition.Cache;
    if (this.hasBlocks) freeBlocksFrom(this, 0);
    VOP_VFREE(this);
    return Disposition.Reclaim;
  }

  reclaim(): void {
    this.fs.nodes.delete(this.ino);
  }

  bmap(block: i32, extent: Extent): Errno {
    return mapBlocks(this, block, extent);
  }

  balloc(block: i32, extent: Extent): Errno {
    return mapOrAllocate(this, block, extent);
  }

  /** All but a regular file's blocks are metadata, and go through the journal. */
  bwrite(bp: Buf): void {
    this.fs.transaction.add(bp);
    this.fs.cache.brelse(bp);
  }

  vfree(): Errno {
    const fs = this.fs;
    const error = fs.transaction.begin() || this.releaseAttributes();
    fs.orphans.remove(this);
    if (error) return error;
    this.size = 0;
    // A small number here would be taken for a link in the orphan list.
    this.dtime = max(u32(secondsOf(realtime())), fs.sb.inodes + 1);
    this.save();
    return fs.groupOfInode(this.ino).returnInode(this.ino, this.isDirectory);
  }

  /** kwasi does not read extended attributes, but it must not lose their block. */
  private releaseAttributes(): Errno {
    const fs = this.fs;
    const block = this.attributeBlock;
    if (block == 0) return Errno.OK;
    const bp = fs.readBlock(block);
    if (!bp) return Errno.EIO;
    const users = load<u32>(bp.data) == ATTRIBUTES_MAGIC ? load<u32>(bp.data + ATTRIBUTES_USERS) : 0;
    if (users > 1) {
      store<u32>(bp.data + ATTRIBUTES_USERS, users - 1);
      fs.transaction.add(bp);
    }
    fs.cache.brelse(bp);
    if (users == 0) return fs.disk.damaged(`inode ${this.ino} has a bad block of attributes`);
    this.attributeBlock = 0;
    this.addBlocks(-1);
    return users == 1 ? freeBlocks(fs, block, 1) : Errno.OK;
  }
}
