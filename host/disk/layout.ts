/** Where everything goes in a new file system of a given size. */
import { GroupField, SUPERBLOCK_POSITION } from "../../abi/ext2.js";
import { JOURNAL_BLOCKS_MIN } from "../../abi/jbd.js";

const MEBIBYTE = 2 ** 20;
export const IMAGE_SIZE_MIN = 2 * MEBIBYTE;
export const IMAGE_SIZE_MAX = 2 ** 40;
/** Room for nanoseconds. */
export const INODE_SIZE = 256;

/** A small image has 1 KiB blocks, so that the smallest journal does not fill it. */
const LARGE_BLOCKS_FROM = 64 * MEBIBYTE;
const LARGE_JOURNAL_FROM = 256 * MEBIBYTE;
/** The most that the kernel's transactions can use. */
const LARGE_JOURNAL_BLOCKS = 4096;
/** A last group is left out unless it has this many blocks to offer. */
const GROUP_DATA_MIN = 64;
/** So that a group's inodes fill whole bytes of the bitmap, and whole blocks of the table. */
const INODES_MULTIPLE = 16;

export interface GroupLayout {
  readonly start: number;
  readonly blocks: number;
  /** It starts with a copy of the superblock and of the descriptors. */
  readonly hasSuperblock: boolean;
  readonly blockBitmap: number;
  readonly inodeBitmap: number;
  readonly inodeTable: number;
  readonly firstFree: number;
}

export class Layout {
  readonly blockSize: number;
  readonly blocks: number;
  readonly firstDataBlock: number;
  readonly blocksPerGroup: number;
  readonly inodesPerGroup: number;
  readonly journalBlocks: number;
  readonly groups: readonly GroupLayout[];

  constructor(size: number) {
    checkImageSize(size);
    const isLarge = size >= LARGE_BLOCKS_FROM;
    this.blockSize = isLarge ? 4096 : 1024;
    this.firstDataBlock = Math.floor(SUPERBLOCK_POSITION / this.blockSize);
    this.blocksPerGroup = 8 * this.blockSize;
    this.journalBlocks = size >= LARGE_JOURNAL_FROM ? LARGE_JOURNAL_BLOCKS : JOURNAL_BLOCKS_MIN;

    const blocks = Math.floor(size / this.blockSize);
    const blocksPerInode = isLarge ? 2 : 4;
    const inodes = Math.min(blocks, this.blocksPerGroup) / blocksPerInode;
    this.inodesPerGroup = Math.ceil(inodes / INODES_MULTIPLE) * INODES_MULTIPLE;

    const last = this.#divide(blocks).at(-1)!;
    this.blocks = last.start + last.blocks - last.firstFree < GROUP_DATA_MIN ? last.start : blocks;
    this.groups = this.#divide(this.blocks);
  }

  #divide(blocks: number): GroupLayout[] {
    const count = Math.ceil((blocks - this.firstDataBlock) / this.blocksPerGroup);
    const descriptorBlocks = Math.ceil((count * GroupField.SIZEOF) / this.blockSize);
    const tableBlocks = (this.inodesPerGroup * INODE_SIZE) / this.blockSize;
    return Array.from({ length: count }, (_, index) => {
      const start = this.firstDataBlock + index * this.blocksPerGroup;
      const hasSuperblock = index === 0 || [3, 5, 7].some((base) => isPowerOf(base, index));
      const blockBitmap = start + (hasSuperblock ? 1 + descriptorBlocks : 0);
      const inodeBitmap = blockBitmap + 1;
      const inodeTable = inodeBitmap + 1;
      return {
        start,
        blocks: Math.min(this.blocksPerGroup, blocks - start),
        hasSuperblock,
        blockBitmap,
        inodeBitmap,
        inodeTable,
        firstFree: inodeTable + tableBlocks,
      };
    });
  }
}

export function checkImageSize(size: number): void {
  if (!(Number.isInteger(size) && size >= IMAGE_SIZE_MIN && size <= IMAGE_SIZE_MAX))
    throw new RangeError(`an image must have from 2 MiB to 1 TiB, not ${String(size)} bytes`);
}

function isPowerOf(base: number, value: number): boolean {
  while (value % base === 0) value /= base;
  return value === 1;
}
