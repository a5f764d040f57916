/** An inode on the disk, and the translation between it and a vnode. */
import {
  INODE_EXTRA_SIZE,
  InodeField,
  POINTER_SIZE,
  POINTERS_IN_INODE,
  SMALL_INODE_SIZE,
} from "../../../abi/ext2";
import { PATH_MAX } from "../../../abi/limits";
import { ALLPERMS, FileType, S_IFMT_SHIFT } from "../../../abi/stat";
import { SECOND } from "../../../kernel/base/clock";
import { Ext2Node } from "./node";
import { Superblock } from "./superblock";

export const POINTERS_SIZE = POINTERS_IN_INODE * POINTER_SIZE;

/** In an inode's flags: the directory has a hash tree, hidden in what looks like unused entries. */
export const FLAG_INDEXED = 0x1000;
/** The pointers are ext4's extents, or the file's own bytes. */
const FLAGS_OF_EXT4 = 0x80000 | 0x10000000;

/** The extra word of a time has the nanoseconds, above two more bits of the seconds. */
const EPOCH_BITS = 2;
const EPOCH_MASK = (1 << EPOCH_BITS) - 1;
/** A device number that fits in 16 bits is kept in the first pointer, and any other in the second. */
const SHORT_DEVICE_MAX: u32 = 0xffff;

export function secondsOf(time: i64): i64 {
  return time / SECOND - (time % SECOND < 0 ? 1 : 0);
}

export function typeOfInode(record: usize): FileType {
  return load<u16>(record + InodeField.Mode) >> S_IFMT_SHIFT;
}

function sizeOfInode(record: usize): i64 {
  const high = typeOfInode(record) == FileType.Regular ? load<u32>(record + InodeField.SizeHigh) : 0;
  return (i64(high) << 32) | load<u32>(record + InodeField.Size);
}

/** Whether a vnode can safely be made of it. Its pointers are checked as they are followed. */
export function isSoundInode(record: usize, sb: Superblock): bool {
  if (load<u32>(record + InodeField.Flags) & FLAGS_OF_EXT4) return false;
  const size = sizeOfInode(record);
  const isNamed = load<u16>(record + InodeField.Links) > 0;
  switch (typeOfInode(record)) {
    case FileType.Regular:
      return size >= 0 && size <= sb.addressableSize;
    case FileType.Directory:
      if (size > min<i64>(i32.MAX_VALUE, i64(sb.blocks) << sb.blockShift)) return false;
      return size % sb.blockSize == 0 && (size > 0 || !isNamed);
    case FileType.Symlink:
      return size < min(PATH_MAX, sb.blockSize) && (size > 0 || !isNamed);
    case FileType.Fifo:
    case FileType.CharDevice:
    case FileType.BlockDevice:
    case FileType.Socket:
      return true;
    default:
      return false;
  }
}

/** Makes `record` that of a file that is born at `time`. */
export function clearInode(record: usize, sb: Superblock, time: i64): void {
  memory.fill(record, 0, sb.inodeSize);
  if (sb.inodeSize == SMALL_INODE_SIZE) return;
  store<u16>(record + InodeField.ExtraSize, INODE_EXTRA_SIZE);
  storeTime(record + InodeField.BirthTime, record + InodeField.BirthTimeExtra, time);
}

export function loadInode(vp: Ext2Node, record: usize): void {
  vp.mode = load<u16>(record + InodeField.Mode) & ALLPERMS;
  vp.uid = i32(load<u16>(record + InodeField.Uid)) | (i32(load<u16>(record + InodeField.UidHigh)) << 16);
  vp.gid = i32(load<u16>(record + InodeField.Gid)) | (i32(load<u16>(record + InodeField.GidHigh)) << 16);
  vp.nlink = load<u16>(record + InodeField.Links);
  vp.size = sizeOfInode(record);
  vp.atime = loadTime(record + InodeField.Atime, extraField(vp, record, InodeField.AtimeExtra));
  vp.mtime = loadTime(record + InodeField.Mtime, extraField(vp, record, InodeField.MtimeExtra));
  vp.ctime = loadTime(record + InodeField.Ctime, extraField(vp, record, InodeField.CtimeExtra));
  vp.dtime = load<u32>(record + InodeField.Dtime);
  vp.sectors = load<u32>(record + InodeField.Sectors);
  vp.flags = load<u32>(record + InodeField.Flags);
  vp.attributeBlock = load<u32>(record + InodeField.AttributeBlock);
  memory.copy(vp.pointers, record + InodeField.Pointers, POINTERS_SIZE);
  if (isDevice(vp))
    vp.rdev = load<u32>(vp.pointers) ? load<u32>(vp.pointers) : load<u32>(vp.pointers + POINTER_SIZE);
}

/** Fields that kwasi does not know are left as they are. The vnode's times become those that could be stored. */
export function storeInode(vp: Ext2Node, record: usize): void {
  store<u16>(record + InodeField.Mode, (vp.type << S_IFMT_SHIFT) | vp.mode);
  store<u16>(record + InodeField.Uid, vp.uid);
  store<u16>(record + InodeField.UidHigh, vp.uid >>> 16);
  store<u16>(record + InodeField.Gid, vp.gid);
  store<u16>(record + InodeField.GidHigh, vp.gid >>> 16);
  store<u16>(record + InodeField.Links, vp.nlink);
  store<u32>(record + InodeField.Size, u32(vp.size));
  store<u32>(record + InodeField.SizeHigh, u32(vp.size >> 32));
  vp.atime = storeTime(record + InodeField.Atime, extraField(vp, record, InodeField.AtimeExtra), vp.atime);
  vp.mtime = storeTime(record + InodeField.Mtime, extraField(vp, record, InodeField.MtimeExtra), vp.mtime);
  vp.ctime = storeTime(record + InodeField.Ctime, extraField(vp, record, InodeField.CtimeExtra), vp.ctime);
  store<u32>(record + InodeField.Dtime, vp.dtime);
  store<u32>(record + InodeField.Sectors, vp.sectors);
  store<u32>(record + InodeField.Flags, vp.flags);
  store<u32>(record + InodeField.AttributeBlock, vp.attributeBlock);
  if (isDevice(vp))
    store<u32>(u32(vp.rdev) > SHORT_DEVICE_MAX ? vp.pointers + POINTER_SIZE : vp.pointers, vp.rdev);
  memory.copy(record + InodeField.Pointers, vp.pointers, POINTERS_SIZE);
}

function isDevice(vp: Ext2Node): bool {
  return vp.type == FileType.CharDevice || vp.type == FileType.BlockDevice;
}

/** The address of a word in the large part of an inode, or 0 if this inode lacks it. */
function extraField(vp: Ext2Node, record: usize, field: InodeField): usize {
  if (vp.fs.sb.inodeSize == SMALL_INODE_SIZE) return 0;
  return field + sizeof<u32>() <= SMALL_INODE_SIZE + load<u16>(record + InodeField.ExtraSize)
    ? record + field
    : 0;
}

function loadTime(field: usize, extra: usize): i64 {
  const word = extra ? load<u32>(extra) : 0;
  const seconds = i64(load<i32>(field)) + (i64(word & EPOCH_MASK) << 32);
  return min(seconds, i64.MAX_VALUE / SECOND - 1) * SECOND + min<i64>(word >> EPOCH_BITS, SECOND - 1);
}

/** Stores the nearest time that there is room for, and returns that. */
function storeTime(field: usize, extra: usize, time: i64): i64 {
  time = max(time, i64(i32.MIN_VALUE) * SECOND);
  const seconds = extra ? secondsOf(time) : min<i64>(secondsOf(time), i32.MAX_VALUE);
  store<i32>(field, i32(seconds));
  if (!extra) return seconds * SECOND;
  const epoch = u32((seconds - i32(seconds)) >> 32);
  store<u32>(extra, (u32(time - seconds * SECOND) << EPOCH_BITS) | epoch);
  return time;
}
