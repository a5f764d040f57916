/** The ext2 format, as far as the kernel and mkfs need it. All numbers in it are little-endian. */

export const EXT2_MAGIC = 0xef53;
/** The superblock lies at this byte of the disk, whatever the block size. */
export const SUPERBLOCK_POSITION = 1024;
export const SUPERBLOCK_SIZE = 1024;
/** A block has 2ⁿ bytes, for n from the first of these to the second. */
export const BLOCK_SHIFT_MIN = 10;
export const BLOCK_SHIFT_MAX = 12;

/** Offsets in the superblock. A field is a u32 unless it says otherwise. */
export enum SuperField {
  Inodes = 0,
  Blocks = 4,
  FreeBlocks = 12,
  FreeInodes = 16,
  FirstDataBlock = 20,
  LogBlockSize = 24, // above BLOCK_SHIFT_MIN
  LogFragmentSize = 28,
  BlocksPerGroup = 32,
  FragmentsPerGroup = 36,
  InodesPerGroup = 40,
  WriteTime = 48,
  MountsMax = 54, // i16
  Magic = 56, // u16
  State = 58, // u16
  OnErrors = 60, // u16
  CheckTime = 64,
  Revision = 76,
  // Revision 0 has none of the rest.
  FirstInode = 84,
  InodeSize = 88, // u16
  GroupNumber = 90, // u16; which copy this is
  Compatible = 92,
  Incompatible = 96,
  ReadOnlyCompatible = 100,
  Uuid = 104, // 16 bytes
  JournalInode = 224,
  LastOrphan = 232,
  JournalBackupType = 253, // u8
  CreationTime = 264,
  JournalBackup = 268, // the journal's block pointers, then the high and low halves of its size
}

/**
 * The superblock's times are set back by this many seconds. e2fsck reports one that is later than its own
 * time(), and on Linux that still gives the old second for some milliseconds into the new one.
 */
export const SUPERBLOCK_TIME_MARGIN = 1;

export const UUID_SIZE = 16;
/** The revision that brought features, and inodes of any size. */
export const DYNAMIC_REVISION = 1;

/** In the state: no change is half-way to the disk. */
export const STATE_CLEAN = 0x1;
export const STATE_ERRORS = 0x2;

// A driver may ignore a compatible feature. One that lacks a read-only compatible feature may only
// read, and one that lacks an incompatible feature must keep away.
export const COMPAT_HAS_JOURNAL = 0x4;
export const INCOMPAT_FILETYPE = 0x2;
/** The journal may hold changes that the rest of the disk lacks. */
export const INCOMPAT_RECOVER = 0x4;
export const RO_COMPAT_SPARSE_SUPER = 0x1;
export const RO_COMPAT_LARGE_FILE = 0x2;

/** Offsets in the descriptor of a block group. The descriptors start in the block after the superblock. */
export enum GroupField {
  BlockBitmap = 0, // u32
  InodeBitmap = 4, // u32
  InodeTable = 8, // u32
  FreeBlocks = 12, // u16
  FreeInodes = 14, // u16
  Directories = 16, // u16
  SIZEOF = 32,
}

export const ROOT_INODE = 2;
export const JOURNAL_INODE = 8;
/** Those below it are reserved. */
export const FIRST_INODE = 11;

/** Offsets in an inode. A field is a u32 unless it says otherwise. */
export enum InodeField {
  Mode = 0, // u16
  Uid = 2, // u16
  Size = 4,
  Atime = 8,
  Ctime = 12,
  Mtime = 16,
  Dtime = 20, // when it was freed; for an orphan, the number of the next one
  Gid = 24, // u16
  Links = 26, // u16
  Sectors = 28,
  Flags = 32,
  Pointers = 40, // POINTERS_IN_INODE of them
  AttributeBlock = 104,
  SizeHigh = 108,
  UidHigh = 120, // u16
  GidHigh = 122, // u16
  // Only a large inode has the rest.
  ExtraSize = 128, // u16; how much of the rest is in use
  CtimeExtra = 132,
  MtimeExtra = 136,
  AtimeExtra = 140,
  BirthTime = 144,
  BirthTimeExtra = 148,
}

export const SMALL_INODE_SIZE = 128;
export const INODE_EXTRA_SIZE = 32;
export const SECTOR_SHIFT = 9;

/** An inode points to this many blocks itself, and then to a single, a double and a triple indirect block. */
export const DIRECT_POINTERS = 12;
export const INDIRECT_LEVELS = 3;
export const POINTERS_IN_INODE = DIRECT_POINTERS + INDIRECT_LEVELS;
export const POINTER_SIZE = 4;

/** Offsets in a directory entry. Entries are aligned to 4 bytes, and those of a block fill it exactly. */
export enum EntryField {
  Inode = 0, // u32; 0 if the entry is unused
  Length = 4, // u16; the distance to the next entry
  NameLength = 6, // u8
  Type = 7, // u8, an EntryType; 0 without INCOMPAT_FILETYPE
  Name = 8,
}

export enum EntryType {
  Unknown,
  Regular,
  Directory,
  CharDevice,
  BlockDevice,
  Fifo,
  Socket,
  Symlink,
}
