/** The superblock: the shape of a file system, and whether this driver may read or change it. */
import {
  BLOCK_SHIFT_MAX,
  BLOCK_SHIFT_MIN,
  COMPAT_HAS_JOURNAL,
  DIRECT_POINTERS,
  DYNAMIC_REVISION,
  EXT2_MAGIC,
  FIRST_INODE,
  GroupField,
  INCOMPAT_FILETYPE,
  INCOMPAT_RECOVER,
  INDIRECT_LEVELS,
  RO_COMPAT_LARGE_FILE,
  RO_COMPAT_SPARSE_SUPER,
  SMALL_INODE_SIZE,
  STATE_CLEAN,
  STATE_ERRORS,
  SUPERBLOCK_POSITION,
  SuperField,
} from "../../../abi/ext2";
import { BLOCK_GROUPS_MAX } from "../../../kernel/base/limits";

/** By bit, as mke2fs calls them. */
const INCOMPATIBLE_NAMES =
  "compression filetype needs_recovery journal_dev meta_bg - extent 64bit mmp flex_bg ea_inode - dirdata metadata_csum_seed large_dir inline_data encrypt casefold";
const READ_ONLY_NAMES =
  "sparse_super large_file - huge_file uninit_bg dir_nlink extra_isize - quota bigalloc metadata_csum replica read-only project shared_blocks verity orphan_present";

/** An inode counts its sectors in 32 bits, and indirect blocks take some of them. */
const SECTOR_LIMITED_SIZE: i64 = (i64(1) << 41) - (i64(1) << 32);
const BITS_PER_BYTE = 8;
const POINTER_SHIFT = 2;

/** Names the features in `bits`. `names` has a word for each bit, or a "-". */
export function lacking(bits: u32, names: string): string {
  const words = names.split(" ");
  const found = new Array<string>();
  for (let bit = 0; bit < 32; bit++) {
    if (bits & (1 << bit)) found.push(bit < words.length && words[bit] != "-" ? words[bit] : `bit ${bit}`);
  }
  return `features that kwasi lacks: ${found.join(", ")}`;
}

export class Superblock {
  blockShift: i32 = 0;
  readonly blocks: u32;
  readonly inodes: u32;
  readonly firstDataBlock: u32;
  readonly blocksPerGroup: u32;
  readonly inodesPerGroup: u32;
  readonly journalInode: u32;
  readonly lastOrphan: u32;
  firstInode: u32 = FIRST_INODE;
  inodeSize: i32 = SMALL_INODE_SIZE;
  private readonly magic: u32;
  private readonly revision: u32;
  private readonly state: u32;
  private compatible: u32 = 0;
  private incompatible: u32 = 0;
  private readOnlyCompatible: u32 = 0;

  /** Nothing in it may be relied on until `reasonToRefuse` has found none. */
  constructor(record: usize) {
    this.blocks = load<u32>(record + SuperField.Blocks);
    this.inodes = load<u32>(record + SuperField.Inodes);
    this.firstDataBlock = load<u32>(record + SuperField.FirstDataBlock);
    this.blocksPerGroup = load<u32>(record + SuperField.BlocksPerGroup);
    this.inodesPerGroup = load<u32>(record + SuperField.InodesPerGroup);
    this.journalInode = load<u32>(record + SuperField.JournalInode);
    this.lastOrphan = load<u32>(record + SuperField.LastOrphan);
    this.magic = load<u16>(record + SuperField.Magic);
    this.revision = load<u32>(record + SuperField.Revision);
    this.state = load<u16>(record + SuperField.State);
    this.blockShift = BLOCK_SHIFT_MIN + min<u32>(load<u32>(record + SuperField.LogBlockSize), u8.MAX_VALUE);
    if (this.revision < u32(DYNAMIC_REVISION)) return this;
    this.firstInode = load<u32>(record + SuperField.FirstInode);
    this.inodeSize = load<u16>(record + SuperField.InodeSize);
    this.compatible = load<u32>(record + SuperField.Compatible);
    this.incompatible = load<u32>(record + SuperField.Incompatible);
    this.readOnlyCompatible = load<u32>(record + SuperField.ReadOnlyCompatible);
  }

  get blockSize(): i32 {
    return 1 << this.blockShift;
  }

  /** An indirect block has 2ⁿ pointers. */
  get pointerShift(): i32 {
    return this.blockShift - POINTER_SHIFT;
  }

  get groupCount(): u32 {
    return (this.blocks - this.firstDataBlock - 1) / this.blocksPerGroup + 1;
  }

  /** The first block after the group descriptors. */
  get descriptorsEnd(): u32 {
    return this.firstDataBlock + 1 + this.blocksFor(this.groupCount * GroupField.SIZEOF);
  }

  get inodeTableBlocks(): u32 {
    return this.blocksFor(this.inodesPerGroup * this.inodeSize);
  }

  get hasJournal(): bool {
    return (this.compatible & COMPAT_HAS_JOURNAL) != 0;
  }

  get needsRecovery(): bool {
    return (this.incompatible & INCOMPAT_RECOVER) != 0;
  }

  get hasEntryTypes(): bool {
    return (this.incompatible & INCOMPAT_FILETYPE) != 0;
  }

  /** The most bytes that an inode's pointers can reach. */
  get addressableSize(): i64 {
    let blocks: i64 = DIRECT_POINTERS;
    for (let level = 1; level <= INDIRECT_LEVELS; level++) blocks += i64(1) << (level * this.pointerShift);
    return blocks << this.blockShift;
  }

  /** The size that a file may grow to. */
  get fileSizeMax(): i64 {
    const limit = this.readOnlyCompatible & RO_COMPAT_LARGE_FILE ? SECTOR_LIMITED_SIZE : i64(i32.MAX_VALUE);
    return min(limit, this.addressableSize);
  }

  blocksFor(bytes: i64): i32 {
    return i32((bytes + this.blockSize - 1) >> this.blockShift);
  }

  reasonToRefuse(diskSize: i64): string | null {
    if (this.magic != u32(EXT2_MAGIC)) return "it is not an ext2 or ext3 image";
    if (this.revision > u32(DYNAMIC_REVISION)) return `it has revision ${this.revision} of the format`;
    const unknown = this.incompatible & ~(INCOMPAT_FILETYPE | INCOMPAT_RECOVER);
    if (unknown) return `it has ${lacking(unknown, INCOMPATIBLE_NAMES)}`;
    if (this.blockShift > BLOCK_SHIFT_MAX) return "its blocks are larger than 4 KiB";
    if (!this.isCoherent) return "its superblock is damaged";
    const size = i64(this.blocks) << this.blockShift;
    if (size > diskSize) return `it is truncated: it has ${diskSize} of its ${size} bytes`;
    return this.groupCount > u32(BLOCK_GROUPS_MAX)
      ? `it has more than ${BLOCK_GROUPS_MAX} block groups`
      : null;
  }

  reasonNotToWrite(): string | null {
    const unknown = this.readOnlyCompatible & ~(RO_COMPAT_SPARSE_SUPER | RO_COMPAT_LARGE_FILE);
    if (unknown) return `it has ${lacking(unknown, READ_ONLY_NAMES)}`;
    if (this.state & STATE_ERRORS) return "it is marked as having errors, and needs e2fsck";
    return this.state & STATE_CLEAN ? null : "it was not cleanly unmounted, and needs e2fsck";
  }

  private get isCoherent(): bool {
    // A group has one block for each of its bitmaps.
    const groupMax = u32(BITS_PER_BYTE * this.blockSize);
    const inodeSize = this.inodeSize;
    if (this.blocksPerGroup - 1 >= groupMax || this.inodesPerGroup - 1 >= groupMax) return false;
    if (inodeSize < SMALL_INODE_SIZE || inodeSize > this.blockSize || popcnt(inodeSize) != 1) return false;
    if (this.firstDataBlock != u32(SUPERBLOCK_POSITION >> this.blockShift)) return false;
    if (this.blocks <= this.firstDataBlock || (this.needsRecovery && !this.hasJournal)) return false;
    if (u64(this.groupCount) * this.inodesPerGroup != u64(this.inodes)) return false;
    return this.firstInode >= u32(FIRST_INODE) && this.firstInode <= this.inodes;
  }
}
