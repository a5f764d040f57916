/** Making an empty ext3 file system. */
import {
  BLOCK_SHIFT_MIN,
  COMPAT_HAS_JOURNAL,
  DIRECT_POINTERS,
  DYNAMIC_REVISION,
  EntryField,
  EntryType,
  EXT2_MAGIC,
  FIRST_INODE,
  GroupField,
  INCOMPAT_FILETYPE,
  INODE_EXTRA_SIZE,
  InodeField,
  JOURNAL_INODE,
  POINTER_SIZE,
  POINTERS_IN_INODE,
  RO_COMPAT_LARGE_FILE,
  RO_COMPAT_SPARSE_SUPER,
  ROOT_INODE,
  SECTOR_SHIFT,
  STATE_CLEAN,
  SUPERBLOCK_POSITION,
  SUPERBLOCK_SIZE,
  SUPERBLOCK_TIME_MARGIN,
  SuperField,
  UUID_SIZE,
} from "../../abi/ext2.js";
import { JBD_MAGIC, JournalBlock, JournalField } from "../../abi/jbd.js";
import { S_IFDIR, S_IFREG } from "../../abi/stat.js";
import { toBytes } from "../base/bytes.js";
import { type Identity, USERS } from "../base/users.js";
import type { BlockDevice } from "./device.js";
import { IMAGE_SIZE_MIN, INODE_SIZE, Layout } from "./layout.js";

const LOST_AND_FOUND_INODE = FIRST_INODE;
/** The root and lost+found. */
const DIRECTORIES = 2;
const NO_MOUNT_LIMIT = 0xffff;
const ON_ERRORS_READ_ONLY = 2;
const BACKUP_OF_POINTERS = 1;

/**
 * Formats a device that holds only zeros. Its top directory belongs to the default user.
 * The superblock is written last, so an image that has one is complete.
 */
export function makeFileSystem(device: BlockDevice): void {
  const formatter = new Formatter(device);
  if (!startsEmpty(device)) throw new Error("the device is not empty");
  formatter.run();
}

/** A terabyte is too much to read. Partition tables, file systems and archives all have something near their start. */
function startsEmpty(device: BlockDevice): boolean {
  const words = new Uint32Array(IMAGE_SIZE_MIN / Uint32Array.BYTES_PER_ELEMENT);
  device.read(new Uint8Array(words.buffer), 0);
  for (let i = 0; i < words.length; i++) if (words[i] !== 0) return false;
  return true;
}

/** A structure on its way to the disk. */
class Structure {
  readonly bytes: Uint8Array;
  readonly #view: DataView;

  constructor(
    size: number,
    private readonly isLittleEndian = true,
  ) {
    this.bytes = new Uint8Array(size);
    this.#view = new DataView(this.bytes.buffer);
  }

  /** Both take the fields' values by their offsets from `base`. */
  u16(fields: Record<number, number>, base = 0): this {
    for (const [at, value] of Object.entries(fields))
      this.#view.setUint16(base + +at, value, this.isLittleEndian);
    return this;
  }

  u32(fields: Record<number, number>, base = 0): this {
    for (const [at, value] of Object.entries(fields))
      this.#view.setUint32(base + +at, value, this.isLittleEndian);
    return this;
  }

  pointers(blocks: readonly number[], base = 0): this {
    blocks.forEach((block, i) => this.#view.setUint32(base + i * POINTER_SIZE, block, true));
    return this;
  }

  put(bytes: ArrayLike<number>, at: number): this {
    this.bytes.set(bytes, at);
    return this;
  }
}

interface NewFile {
  readonly mode: number;
  readonly owner: Identity;
  readonly links: number;
  readonly blocks: number;
}

/** All that a new file system holds fits in its first group. */
class Formatter {
  readonly #layout: Layout;
  readonly #uuid = crypto.getRandomValues(new Uint8Array(UUID_SIZE));
  readonly #now = Math.floor(Date.now() / 1000);
  #nextFree: number;

  constructor(private readonly device: BlockDevice) {
    this.#layout = new Layout(device.size);
    this.#nextFree = this.#layout.groups[0].firstFree;
  }

  run(): void {
    const { groups, blockSize } = this.#layout;
    this.#makeDirectory(ROOT_INODE, 0o755, { "lost+found": LOST_AND_FOUND_INODE });
    this.#makeDirectory(LOST_AND_FOUND_INODE, 0o700, {});
    const superblock = this.#makeSuperblock(this.#makeJournal());
    const descriptors = this.#makeGroups();
    groups.forEach(({ start, hasSuperblock }, index) => {
      if (hasSuperblock) this.#write(start + 1, descriptors);
      if (hasSuperblock && index > 0) this.device.write(superblock(index).bytes, start * blockSize);
    });
    this.device.flush();
    this.device.write(superblock(0).bytes, SUPERBLOCK_POSITION);
    this.device.flush();
  }

  #write(block: number, { bytes }: Structure): void {
    this.device.write(bytes, block * this.#layout.blockSize);
  }

  #makeDirectory(ino: number, mode: number, subdirectories: Record<string, number>): void {
    const entries = Object.entries({ ".": ino, "..": ROOT_INODE, ...subdirectories });
    const block = new Structure(this.#layout.blockSize);
    let at = 0;
    for (const [index, [name, target]] of entries.entries()) {
      const isLast = index === entries.length - 1;
      const length = isLast ? block.bytes.length - at : 4 * Math.ceil((EntryField.Name + name.length) / 4);
      block.u32({ [EntryField.Inode]: target }, at).u16({ [EntryField.Length]: length }, at);
      block.put([name.length, EntryType.Directory, ...toBytes(name)], at + EntryField.NameLength);
      at += length;
    }
    const [first] = this.#makeFile(ino, {
      mode: S_IFDIR | mode,
      owner: USERS.user,
      links: entries.length,
      blocks: 1,
    });
    this.#write(first, block);
  }

  /** Returns its pointers. */
  #makeJournal(): number[] {
    const { blockSize, journalBlocks } = this.#layout;
    const file = { mode: S_IFREG | 0o600, owner: USERS.root, links: 1, blocks: journalBlocks };
    const pointers = this.#makeFile(JOURNAL_INODE, file);
    const superblock = new Structure(blockSize, false).put(this.#uuid, JournalField.Uuid).u32({
      [JournalField.Magic]: JBD_MAGIC,
      [JournalField.Kind]: JournalBlock.SuperblockV2,
      [JournalField.BlockSize]: blockSize,
      [JournalField.Blocks]: journalBlocks,
      [JournalField.First]: 1,
      [JournalField.TailSequence]: 1,
      [JournalField.Users]: 1,
    });
    this.#write(pointers[0], superblock);
    return pointers;
  }

  /** Allocates a file's blocks and writes its inode. Returns the inode's pointers. */
  #makeFile(ino: number, { mode, owner, links, blocks }: NewFile): number[] {
    const { blockSize, groups } = this.#layout;
    const firstBlock = this.#nextFree;
    const pointers = this.#allocate(blocks);
    const inode = new Structure(INODE_SIZE).pointers(pointers, InodeField.Pointers);
    inode.u16({
      [InodeField.Mode]: mode,
      [InodeField.Uid]: owner.uid,
      [InodeField.Gid]: owner.gid,
      [InodeField.Links]: links,
      [InodeField.ExtraSize]: INODE_EXTRA_SIZE,
    });
    inode.u32({
      [InodeField.Size]: blocks * blockSize,
      [InodeField.Sectors]: ((this.#nextFree - firstBlock) * blockSize) >> SECTOR_SHIFT,
      [InodeField.Atime]: this.#now,
      [InodeField.Ctime]: this.#now,
      [InodeField.Mtime]: this.#now,
      [InodeField.BirthTime]: this.#now,
    });
    this.device.write(inode.bytes, groups[0].inodeTable * blockSize + (ino - 1) * INODE_SIZE);
    return pointers;
  }

  /** Allocates `left` blocks, and writes the indirect blocks that they need. Returns an inode's pointers. */
  #allocate(left: number): number[] {
    const { blockSize } = this.#layout;
    const tree = (level: number): number => {
      if (left === 0) return 0;
      const block = this.#nextFree++;
      if (level === 0) {
        left--;
      } else {
        const children = Array.from({ length: blockSize / POINTER_SIZE }, () => tree(level - 1));
        this.#write(block, new Structure(blockSize).pointers(children));
      }
      return block;
    };
    return Array.from({ length: POINTERS_IN_INODE }, (_, i) => tree(Math.max(0, i - DIRECT_POINTERS + 1)));
  }

  #blocksUsed(index: number): number {
    const { start, firstFree } = this.#layout.groups[index];
    return (index === 0 ? this.#nextFree : firstFree) - start;
  }

  /** Writes the bitmaps, and returns the descriptors. */
  #makeGroups(): Structure {
    const { groups, inodesPerGroup } = this.#layout;
    const descriptors = new Structure(groups.length * GroupField.SIZEOF);
    groups.forEach(({ blocks, blockBitmap, inodeBitmap, inodeTable }, index) => {
      const inodesUsed = index === 0 ? LOST_AND_FOUND_INODE : 0;
      this.#write(blockBitmap, this.#bitmap(this.#blocksUsed(index), blocks));
      this.#write(inodeBitmap, this.#bitmap(inodesUsed, inodesPerGroup));
      const places = {
        [GroupField.BlockBitmap]: blockBitmap,
        [GroupField.InodeBitmap]: inodeBitmap,
        [GroupField.InodeTable]: inodeTable,
      };
      const counts = {
        [GroupField.FreeBlocks]: blocks - this.#blocksUsed(index),
        [GroupField.FreeInodes]: inodesPerGroup - inodesUsed,
        [GroupField.Directories]: index === 0 ? DIRECTORIES : 0,
      };
      descriptors.u32(places, index * GroupField.SIZEOF).u16(counts, index * GroupField.SIZEOF);
    });
    return descriptors;
  }

  /** The first `used` bits are set, and so are those from `total` on, which stand for nothing. */
  #bitmap(used: number, total: number): Structure {
    const bitmap = new Structure(this.#layout.blockSize);
    const { bytes } = bitmap;
    bytes.fill(0xff, 0, used >> 3).fill(0xff, Math.ceil(total / 8));
    bytes[used >> 3] |= (1 << (used & 7)) - 1;
    if (total & 7) bytes[total >> 3] |= 0xff << (total & 7);
    return bitmap;
  }

  /** Returns a function that gives the copy for a group. */
  #makeSuperblock(journalPointers: readonly number[]): (group: number) => Structure {
    const { blocks, blockSize, blocksPerGroup, inodesPerGroup, groups, journalBlocks } = this.#layout;
    const inodes = groups.length * inodesPerGroup;
    const logBlockSize = Math.log2(blockSize) - BLOCK_SHIFT_MIN;
    const superblock = new Structure(SUPERBLOCK_SIZE).put(this.#uuid, SuperField.Uuid);
    superblock.put([BACKUP_OF_POINTERS], SuperField.JournalBackupType);
    superblock.pointers([...journalPointers, 0, journalBlocks * blockSize], SuperField.JournalBackup);
    superblock.u32({
      [SuperField.Inodes]: inodes,
      [SuperField.Blocks]: blocks,
      [SuperField.FreeBlocks]: groups.reduce(
        (free, group, i) => free + group.blocks - this.#blocksUsed(i),
        0,
      ),
      [SuperField.FreeInodes]: inodes - LOST_AND_FOUND_INODE,
      [SuperField.FirstDataBlock]: this.#layout.firstDataBlock,
      [SuperField.LogBlockSize]: logBlockSize,
      [SuperField.LogFragmentSize]: logBlockSize,
      [SuperField.BlocksPerGroup]: blocksPerGroup,
      [SuperField.FragmentsPerGroup]: blocksPerGroup,
      [SuperField.InodesPerGroup]: inodesPerGroup,
      [SuperField.WriteTime]: this.#now - SUPERBLOCK_TIME_MARGIN,
      [SuperField.CheckTime]: this.#now - SUPERBLOCK_TIME_MARGIN,
      [SuperField.CreationTime]: this.#now - SUPERBLOCK_TIME_MARGIN,
      [SuperField.Revision]: DYNAMIC_REVISION,
      [SuperField.FirstInode]: FIRST_INODE,
      [SuperField.Compatible]: COMPAT_HAS_JOURNAL,
      [SuperField.Incompatible]: INCOMPAT_FILETYPE,
      [SuperField.ReadOnlyCompatible]: RO_COMPAT_SPARSE_SUPER | RO_COMPAT_LARGE_FILE,
      [SuperField.JournalInode]: JOURNAL_INODE,
    });
    return (group) =>
      superblock.u16({
        [SuperField.MountsMax]: NO_MOUNT_LIMIT,
        [SuperField.Magic]: EXT2_MAGIC,
        [SuperField.State]: STATE_CLEAN,
        [SuperField.OnErrors]: ON_ERRORS_READ_ONLY,
        [SuperField.InodeSize]: INODE_SIZE,
        [SuperField.GroupNumber]: group,
      });
  }
}
