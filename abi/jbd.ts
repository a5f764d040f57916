/** JBD, the format of ext3's journal. Unlike ext2's, its numbers are big-endian. */

export const JBD_MAGIC = 0xc03b3998;
export const JOURNAL_BLOCKS_MIN = 1024;

/** Offsets in a block of the journal's own, as opposed to a copy of one of the file system's. All are u32. */
export enum JournalField {
  Magic = 0,
  Kind = 4,
  Sequence = 8,
  HEADER_SIZE = 12,

  // The superblock, which is block 0 of the journal, goes on:
  BlockSize = 12,
  Blocks = 16,
  /** The log is a ring, from this block to the last. */
  First = 20,
  /** The oldest transaction in the log, and the block that it starts at: 0 if the log is empty. */
  TailSequence = 24,
  Tail = 28,
  /** Not 0 if a writer has met an error, and has had to abandon the journal. */
  Errno = 32,
  Incompatible = 40,
  Uuid = 48, // 16 bytes
  Users = 64,

  // A revoke block goes on:
  RevokeBytesUsed = 12,
  RevokedBlocks = 16,
}

export enum JournalBlock {
  /** Tags that say where each of the blocks after it belongs. */
  Descriptor = 1,
  /** The transaction before it is whole. */
  Commit = 2,
  SuperblockV1 = 3,
  SuperblockV2 = 4,
  /** Blocks whose copies in the log so far are not to be replayed. */
  Revoke = 5,
}

export const JBD_INCOMPAT_REVOKE = 0x1;

export enum TagField {
  Block = 0, // u32
  Flags = 6, // u16
  SIZEOF = 8,
}

/** The block began with JBD_MAGIC, and its copy has zeros there so as not to pass for a header. */
export const TAG_ESCAPED = 0x1;
/** Without this, a UUID follows the tag. */
export const TAG_SAME_UUID = 0x2;
export const TAG_LAST = 0x8;
