/** File modes, and the structures that describe files and file systems. */

export const S_IFMT = 0o170000;
export const S_IFIFO = 0o010000;
export const S_IFCHR = 0o020000;
export const S_IFDIR = 0o040000;
export const S_IFBLK = 0o060000;
export const S_IFREG = 0o100000;
export const S_IFLNK = 0o120000;
export const S_IFSOCK = 0o140000;
/** Shifting the S_IFMT bits down by this much gives a FileType. */
export const S_IFMT_SHIFT = 12;

export const S_ISUID = 0o4000;
export const S_ISGID = 0o2000;
export const S_ISVTX = 0o1000;
export const S_IRWXU = 0o700;
export const S_IXGRP = 0o010;
export const S_IXALL = 0o111;
export const ACCESSPERMS = 0o777;
export const ALLPERMS = 0o7777;
/** What a new file gets, before the umask. */
export const DEFFILEMODE = 0o666;

/** The kinds of file. The values are those of `d_type`. */
export enum FileType {
  Unknown = 0,
  Fifo = 1,
  CharDevice = 2,
  Directory = 4,
  BlockDevice = 6,
  Regular = 8,
  Symlink = 10,
  Socket = 12,
}

/** The unit of a file's block count. */
export const S_BLKSIZE = 512;

/** Offsets in `struct stat`. Times are nanoseconds since 1970. */
export enum StatField {
  Ino = 0, // u64
  Size = 8, // i64
  Blocks = 16, // i64
  Atime = 24, // i64
  Mtime = 32, // i64
  Ctime = 40, // i64
  Revision = 48, // i64; changes whenever the contents do
  Dev = 56, // u32
  Rdev = 60, // u32
  Mode = 64, // u32
  Nlink = 68, // u32
  Uid = 72, // u32
  Gid = 76, // u32
  BlockSize = 80, // u32, then four bytes of padding
  SIZEOF = 88,
}

/** For utimensat: which times to set, and whether to the given value or to the present. As in WASI. */
export const UTIME_ATIME = 1;
export const UTIME_ATIME_NOW = 2;
export const UTIME_MTIME = 4;
export const UTIME_MTIME_NOW = 8;

export const MNT_RDONLY = 0x1;
export const MNT_NOSUID = 0x8;
export const MNT_NODEV = 0x10;
/** For unmount: even if it is in use. */
export const MNT_FORCE = 0x80000;

export const TYPE_NAME_SIZE = 16;

/** Offsets in `struct statfs`. */
export enum StatfsField {
  TotalBytes = 0, // i64
  FreeBytes = 8, // i64
  Dev = 16, // u32
  Flags = 20, // u32, MNT_*
  TypeName = 24, // TYPE_NAME_SIZE bytes, padded with NULs
  TotalFiles = 40, // i64; both are 0 where files are not counted
  FreeFiles = 48, // i64
  BlockSize = 56, // u32, then four bytes of padding
  SIZEOF = 64,
}

/** A device number has the unit in this many low bits, and the driver above them. */
export const MINOR_BITS = 8;
