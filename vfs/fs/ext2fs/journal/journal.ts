/**
 * The journal: a ring of blocks in a hidden file, where a transaction is written before it is applied.
 *
 *     ┌────────────┬──────┬──────┬─────┬────────┐
 *     │ descriptor │ copy │ copy │ ... │ commit │   one transaction; a large one has more descriptors
 *     └────────────┴──────┴──────┴─────┴────────┘
 *
 * Each transaction is checkpointed as soon as it has committed, and leaves the log with the next one's
 * commit. So no copy in the log is of a block that has since been put to another use, and this
 * writer has no need of the format's revoke records. recovery.ts reads the log.
 */
import { Errno } from "../../../../abi/errno";
import { UUID_SIZE } from "../../../../abi/ext2";
import {
  JBD_INCOMPAT_REVOKE,
  JBD_MAGIC,
  JOURNAL_BLOCKS_MIN,
  JournalBlock,
  JournalField,
  TAG_ESCAPED,
  TAG_LAST,
  TAG_SAME_UUID,
  TagField,
} from "../../../../abi/jbd";
import { BufferCache } from "../../../block/bio";
import { Buf, BufList, Extent } from "../../../block/buf";
import { Disk } from "../../../block/disk";
import { Vnode } from "../../../vnode";
import { VOP_BMAP } from "../../../vop-storage";
import { lacking } from "../superblock";

const FEATURE_NAMES =
  "journal_incompat_revoke journal_64bit journal_async_commit journal_checksum_v2 journal_checksum_v3 fast_commit";

export function loadBig(address: usize): u32 {
  return bswap(load<u32>(address));
}

export function storeBig(address: usize, value: u32): void {
  store<u32>(address, bswap(value));
}

export function tagSize(flags: i32): i32 {
  return flags & TAG_SAME_UUID ? TagField.SIZEOF : TagField.SIZEOF + UUID_SIZE;
}

export class Journal {
  /** Where the oldest transaction in the log starts; 0 if the log is empty. */
  tail: i32 = 0;
  /** The number of the next transaction. Before recovery, that of the one at the tail. */
  sequence: u32 = 0;
  private first: i32 = 0;
  private head: i32 = 0;
  private transactionStart: i32 = 0;
  private unknownFeatures: u32 = 0;
  private recordsError: bool = false;
  private readonly uuid: StaticArray<u8> = new StaticArray<u8>(UUID_SIZE);
  /** For each block of the journal, the block of the disk. */
  private places: StaticArray<u32> = new StaticArray<u32>(0);

  constructor(
    readonly disk: Disk,
    readonly cache: BufferCache,
  ) {}

  get length(): i32 {
    return this.places.length - this.first;
  }

  /** The ring must have room for two transactions, with their descriptors. */
  get transactionMax(): i32 {
    return this.length / 3;
  }

  /** Finds the `blocks` blocks of the journal's file, and reads its superblock. Errors: EIO. */
  load(file: Vnode, blocks: i32): Errno {
    this.places = new StaticArray<u32>(blocks);
    for (let block = 0; block < blocks;) {
      const extent = Extent.upTo(blocks - block);
      const error = VOP_BMAP(file, block, extent);
      if (error) return error;
      if (extent.start == 0) return this.disk.damaged("the journal has a hole");
      for (let i = 0; i < extent.count; i++) this.places[block + i] = extent.start + i;
      block += extent.count;
    }
    const bp = this.cache.bread(this.places[0]);
    if (!bp) return Errno.EIO;
    const isSound = this.parseSuperblock(bp.data);
    this.cache.brelse(bp);
    return isSound ? Errno.OK : this.disk.damaged("the journal has a bad superblock");
  }

  reasonNotToUse(): string | null {
    return this.unknownFeatures ? `its journal has ${lacking(this.unknownFeatures, FEATURE_NAMES)}` : null;
  }

  reasonNotToWrite(): string | null {
    return this.recordsError ? "its journal records an error, and it needs e2fsck" : null;
  }

  placeOf(index: i32): u32 {
    return this.places[index];
  }

  after(index: i32): i32 {
    return index + 1 < this.places.length ? index + 1 : this.first;
  }

  /** Puts copies of `buffers` in the log, as delayed writes. They count for nothing until `seal`. */
  append(buffers: BufList): void {
    if (this.tail == 0) {
      // An attempt that crashed may have left blocks with the number that the superblock gives.
      this.sequence++;
      this.writeSuperblock((this.head = this.first));
    }
    this.transactionStart = this.head;
    let bp = buffers.first;
    while (bp) bp = this.appendGroup(bp);
  }

  /** Drops the transaction before the one appended, whose checkpoint is on the disk by now. */
  dropPrevious(): void {
    if (this.tail != this.transactionStart) this.writeSuperblock(this.transactionStart);
  }

  /** Commits what `append` wrote, which is on the disk by now. */
  seal(): void {
    this.cache.bwrite(this.startBlock(JournalBlock.Commit));
    this.sequence++;
  }

  /** Empties the log, all of which is safely in its place. */
  close(): void {
    this.writeSuperblock(0);
  }

  /** Writes one descriptor, and as many buffers as it can describe. Returns the first of the rest. */
  private appendGroup(first: Buf): Buf | null {
    const descriptor = this.startBlock(JournalBlock.Descriptor);
    const end = descriptor.data + this.cache.blockSize;
    let tag = descriptor.data + JournalField.HEADER_SIZE;
    memory.copy(tag + TagField.SIZEOF, changetype<usize>(this.uuid), UUID_SIZE);
    let bp: Buf | null = first;
    while (bp && tag + TagField.SIZEOF <= end) {
      let flags = this.appendCopy(bp) | (bp == first ? 0 : TAG_SAME_UUID);
      const nextTag = tag + tagSize(flags);
      if (!bp.next || nextTag + TagField.SIZEOF > end) flags |= TAG_LAST;
      storeBig(tag + TagField.Block, bp.block);
      store<u16>(tag + TagField.Flags, bswap<u16>(u16(flags)));
      tag = nextTag;
      bp = bp.next;
    }
    this.cache.bdwrite(descriptor);
    return bp;
  }

  /** Returns the flags that its tag needs. */
  private appendCopy(original: Buf): i32 {
    const copy = this.takeBlock();
    memory.copy(copy.data, original.data, this.cache.blockSize);
    const mustEscape = loadBig(copy.data) == u32(JBD_MAGIC);
    if (mustEscape) store<u32>(copy.data, 0);
    this.cache.bdwrite(copy);
    return mustEscape ? TAG_ESCAPED : 0;
  }

  private startBlock(kind: JournalBlock): Buf {
    const bp = this.takeBlock();
    memory.fill(bp.data, 0, this.cache.blockSize);
    storeBig(bp.data + JournalField.Magic, u32(JBD_MAGIC));
    storeBig(bp.data + JournalField.Kind, kind);
    storeBig(bp.data + JournalField.Sequence, this.sequence);
    return bp;
  }

  private takeBlock(): Buf {
    const bp = this.cache.getblk(this.places[this.head]);
    this.head = this.after(this.head);
    return bp;
  }

  private writeSuperblock(tail: i32): void {
    const bp = this.cache.bread(this.places[0]);
    if (!bp) return;
    storeBig(bp.data + JournalField.Tail, (this.tail = tail));
    storeBig(bp.data + JournalField.TailSequence, this.sequence);
    this.cache.bwrite(bp);
  }

  private parseSuperblock(record: usize): bool {
    const kind = i32(loadBig(record + JournalField.Kind));
    const blocks = i32(loadBig(record + JournalField.Blocks));
    this.first = loadBig(record + JournalField.First);
    this.tail = loadBig(record + JournalField.Tail);
    this.sequence = loadBig(record + JournalField.TailSequence);
    this.recordsError = loadBig(record + JournalField.Errno) != 0;
    memory.copy(changetype<usize>(this.uuid), record + JournalField.Uuid, UUID_SIZE);
    if (kind == JournalBlock.SuperblockV2)
      this.unknownFeatures = loadBig(record + JournalField.Incompatible) & ~JBD_INCOMPAT_REVOKE;
    else if (kind != JournalBlock.SuperblockV1) return false;

    if (loadBig(record + JournalField.Magic) != u32(JBD_MAGIC)) return false;
    if (loadBig(record + JournalField.BlockSize) != u32(this.cache.blockSize)) return false;
    if (blocks < JOURNAL_BLOCKS_MIN || blocks > this.places.length) return false;
    if (this.first < 1 || this.first > blocks - JOURNAL_BLOCKS_MIN + 1) return false;
    if (blocks < this.places.length) this.places = this.places.slice<StaticArray<u32>>(0, blocks);
    return this.tail == 0 || (this.tail >= this.first && this.tail < blocks);
  }
}
