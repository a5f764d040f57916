/**
 * ext2fs: the ext2 file system on a disk, with ext3's journal if it has one.
 *
 * Whatever is read from the disk is checked before it is relied on, and damage makes the disk fail
 * (see disk.ts). A function here that returns null or EIO has already seen to that.
 */
import { Errno } from "../../../abi/errno";
import { InodeField, ROOT_INODE } from "../../../abi/ext2";
import { FileType } from "../../../abi/stat";
import { realtime } from "../../../kernel/base/clock";
import { BufferCache } from "../../block/bio";
import { Buf } from "../../block/buf";
import { Disk } from "../../block/disk";
import { reclaimCachedVnodes, vref, vrele } from "../../lifecycle";
import { Mount, Space } from "../../mount";
import { Ext2Directory } from "./directory/directory";
import { Ext2File } from "./file";
import { Group } from "./group";
import { clearInode, isSoundInode, loadInode, typeOfInode } from "./inode";
import { OrphanList } from "./journal/orphans";
import { Transaction } from "./journal/transaction";
import { Ext2Node } from "./node";
import { Superblock } from "./superblock";
import { Ext2Symlink } from "./symlink";

/** Files share this many counts of changes. One that moves for another file's sake does no harm. */
const REVISION_SLOTS = 1024;

export class Ext2Mount extends Mount {
  readonly cache: BufferCache;
  readonly transaction!: Transaction;
  readonly orphans: OrphanList = new OrphanList();
  /** The live vnodes by inode number. */
  readonly nodes: Map<u32, Ext2Node> = new Map<u32, Ext2Node>();
  groups: Group[] = [];
  freeBlocks: i64 = 0;
  freeInodes: i64 = 0;
  /** These two follow from the superblock, and are often needed. */
  descriptorsEnd: u32 = 0;
  fileSizeMax: i64 = 0;
  /** They outlive vnodes, and are finer than an inode's times may be. */
  private readonly revisions: StaticArray<i64> = new StaticArray<i64>(REVISION_SLOTS);

  constructor(
    readonly disk: Disk,
    public sb: Superblock,
    flags: i32,
  ) {
    super("ext2fs", flags);
    this.cache = new BufferCache(disk, sb.blockShift);
    this.transaction = new Transaction(this);
    this.source = `/dev/${disk.deviceName}`;
    this.cachesVnodes = true;
    disk.mounted = this;
    vref(disk);
  }

  statfs(space: Space): Errno {
    const sb = this.sb;
    space.totalBytes = i64(sb.blocks) << sb.blockShift;
    space.freeBytes = this.freeBlocks << sb.blockShift;
    space.blockSize = sb.blockSize;
    space.totalFiles = sb.inodes;
    space.freeFiles = this.freeInodes;
    return Errno.OK;
  }

  sync(): Errno {
    return this.transaction.commit();
  }

  finish(): Errno {
    reclaimCachedVnodes();
    return this.transaction.finish();
  }

  release(): void {
    this.cache.free();
    this.disk.mounted = null;
    vrele(this.disk);
  }

  loadGroups(): Errno {
    const sb = this.sb;
    this.descriptorsEnd = sb.descriptorsEnd;
    this.fileSizeMax = sb.fileSizeMax;
    this.groups = [];
    this.freeBlocks = this.freeInodes = 0;
    if (this.descriptorsEnd > sb.blocks) return this.disk.damaged("the group descriptors do not fit");
    for (let index: u32 = 0; index < sb.groupCount; index++) {
      const group = new Group(this, index);
      const error = group.load();
      if (error) return error;
      this.groups.push(group);
      this.freeBlocks += group.freeBlocks;
      this.freeInodes += group.freeInodes;
    }
    return Errno.OK;
  }

  // ---- Blocks ----

  groupOfBlock(block: u32): Group {
    return this.groups[(block - this.sb.firstDataBlock) / this.sb.blocksPerGroup];
  }

  /** How many of `count` blocks lie in the same group as the first. */
  clipToGroup(start: u32, count: i32): i32 {
    const sb = this.sb;
    return min<u32>(count, sb.blocksPerGroup - ((start - sb.firstDataBlock) % sb.blocksPerGroup));
  }

  /** May a file have these blocks of one group? */
  checkBlocks(start: u32, count: i32): Errno {
    const isOnDisk = start >= this.descriptorsEnd && u64(start) + count <= u64(this.sb.blocks);
    if (isOnDisk && !this.groupOfBlock(start).isMetadata(start, count)) return Errno.OK;
    return this.disk.damaged(`block ${start} cannot be a file's`);
  }

  /** bread, for a block number that came from the disk. */
  readBlock(block: u32): Buf | null {
    if (this.checkBlocks(block, 1)) return null;
    return this.cache.bread(block);
  }

  // ---- Inodes ----

  groupOfInode(ino: u32): Group {
    return this.groups[(ino - 1) / this.sb.inodesPerGroup];
  }

  readInodeBlock(ino: u32): Buf | null {
    return this.cache.bread(
      this.groupOfInode(ino).inodeTable + (this.offsetInTable(ino) >> this.sb.blockShift),
    );
  }

  inodeIn(bp: Buf, ino: u32): usize {
    return bp.data + (this.offsetInTable(ino) & (this.sb.blockSize - 1));
  }

  /** The vnode of an ordinary inode, referenced. If it `hasName`, it must have a link. */
  vget(ino: u32, hasName: bool = false): Ext2Node | null {
    const known = this.nodes.has(ino) ? this.nodes.get(ino) : null;
    if (ino < this.sb.firstInode || (known && known.nlink == 0)) return this.refuseInode(ino);
    return known ? (vref(known) as Ext2Node) : this.loadNode(ino, hasName);
  }

  /** Makes the vnode of an inode that has none. */
  loadNode(ino: u32, hasName: bool): Ext2Node | null {
    if (ino - 1 >= this.sb.inodes) return this.refuseInode(ino);
    const bp = this.readInodeBlock(ino);
    if (!bp) return null;
    const record = this.inodeIn(bp, ino);
    let vp: Ext2Node | null = null;
    if (isSoundInode(record, this.sb) && (!hasName || load<u16>(record + InodeField.Links) > 0)) {
      vp = this.newNode(ino, typeOfInode(record));
      loadInode(vp, record);
    }
    this.cache.brelse(bp);
    return vp ? vp : this.refuseInode(ino);
  }

  loadRoot(): Errno {
    const root = this.loadNode(ROOT_INODE, true);
    this.root = root;
    if (root && !root.isDirectory) this.refuseInode(ROOT_INODE);
    return this.disk.status;
  }

  /** Clears an inode that has just been allocated, and makes its vnode. */
  initializeNode(ino: u32, type: FileType): Ext2Node | null {
    const bp = this.readInodeBlock(ino);
    if (!bp) return null;
    const record = this.inodeIn(bp, ino);
    const isFree =
      ino >= this.sb.firstInode && load<u16>(record + InodeField.Links) == 0 && !this.nodes.has(ino);
    if (isFree) {
      clearInode(record, this.sb, realtime());
      this.transaction.add(bp);
    }
    this.cache.brelse(bp);
    return isFree ? this.newNode(ino, type) : this.refuseInode(ino);
  }

  /** For a file system whose directories do not say. */
  typeOf(ino: u32): FileType {
    if (ino > this.sb.inodes) return FileType.Unknown;
    const bp = this.readInodeBlock(ino);
    if (!bp) return FileType.Unknown;
    const type = typeOfInode(this.inodeIn(bp, ino));
    this.cache.brelse(bp);
    return type;
  }

  revisionOf(ino: u32): i64 {
    return this.revisions[ino % REVISION_SLOTS];
  }

  noteRevision(ino: u32): void {
    this.revisions[ino % REVISION_SLOTS]++;
  }

  private offsetInTable(ino: u32): u32 {
    return ((ino - 1) % this.sb.inodesPerGroup) * this.sb.inodeSize;
  }

  private newNode(ino: u32, type: FileType): Ext2Node {
    if (type == FileType.Regular) return new Ext2File(this, type, ino);
    if (type == FileType.Directory) return new Ext2Directory(this, ino);
    return type == FileType.Symlink ? new Ext2Symlink(this, type, ino) : new Ext2Node(this, type, ino);
  }

  private refuseInode(ino: u32): Ext2Node | null {
    this.disk.damaged(`inode ${ino} is bad`);
    return null;
  }
}
