/** The attributes of files. The functions that read them return null on failure. */
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW } from "../../../../abi/fcntl";
import { ALLPERMS, FileType, S_IFMT_SHIFT, StatField } from "../../../../abi/stat";
import * as sys from "../../../generated/kwasi_v1";
import { check, counted, FAILED, RESULT } from "../crt/errno";
import { first } from "../string/bytes";

export class Stat {
  dev: i32;
  ino: u64;
  type: FileType;
  /** The permission, set-id and sticky bits. */
  mode: i32;
  nlink: i32;
  uid: i32;
  gid: i32;
  rdev: i32;
  size: i64;
  /** In units of S_BLKSIZE. */
  blocks: i64;
  blockSize: i32;
  /** Nanoseconds since 1970. */
  atime: i64;
  mtime: i64;
  ctime: i64;

  /** From the `struct stat` at `record`. */
  constructor(record: usize) {
    const mode = load<i32>(record + StatField.Mode);
    this.dev = load<i32>(record + StatField.Dev);
    this.ino = load<u64>(record + StatField.Ino);
    this.type = mode >> S_IFMT_SHIFT;
    this.mode = mode & ALLPERMS;
    this.nlink = load<i32>(record + StatField.Nlink);
    this.uid = load<i32>(record + StatField.Uid);
    this.gid = load<i32>(record + StatField.Gid);
    this.rdev = load<i32>(record + StatField.Rdev);
    this.size = load<i64>(record + StatField.Size);
    this.blocks = load<i64>(record + StatField.Blocks);
    this.blockSize = load<i32>(record + StatField.BlockSize);
    this.atime = load<i64>(record + StatField.Atime);
    this.mtime = load<i64>(record + StatField.Mtime);
    this.ctime = load<i64>(record + StatField.Ctime);
  }

  get isDirectory(): bool {
    return this.type == FileType.Directory;
  }

  get isRegular(): bool {
    return this.type == FileType.Regular;
  }

  get isSymlink(): bool {
    return this.type == FileType.Symlink;
  }

  isSameFile(other: Stat | null): bool {
    return other != null && this.dev == other.dev && this.ino == other.ino;
  }
}

const RECORD = memory.data(StatField.SIZEOF, 8);

export function fstatat(dirfd: i32, path: string, flags: i32): Stat | null {
  if (check(sys.fstatat(dirfd, first(path), path.length, flags, RECORD)) == FAILED) return null;
  return new Stat(RECORD);
}

export function stat(path: string): Stat | null {
  return fstatat(AT_FDCWD, path, 0);
}

export function lstat(path: string): Stat | null {
  return fstatat(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
}

export function fstat(fd: i32): Stat | null {
  if (check(sys.fstat(fd, RECORD)) == FAILED) return null;
  return new Stat(RECORD);
}

export function faccessat(dirfd: i32, path: string, mode: i32, flags: i32): i32 {
  return check(sys.faccessat(dirfd, first(path), path.length, mode, flags));
}

export function access(path: string, mode: i32): i32 {
  return faccessat(AT_FDCWD, path, mode, 0);
}

export function fchmodat(dirfd: i32, path: string, mode: i32): i32 {
  return check(sys.fchmodat(dirfd, first(path), path.length, mode, 0));
}

export function chmod(path: string, mode: i32): i32 {
  return fchmodat(AT_FDCWD, path, mode);
}

export function fchmod(fd: i32, mode: i32): i32 {
  return check(sys.fchmod(fd, mode));
}

/** For the two ids, -1 keeps what there is. */
export function fchownat(dirfd: i32, path: string, uid: i32, gid: i32, flags: i32): i32 {
  return check(sys.fchownat(dirfd, first(path), path.length, uid, gid, flags));
}

export function fchown(fd: i32, uid: i32, gid: i32): i32 {
  return check(sys.fchown(fd, uid, gid));
}

/** `which` is a union of the UTIME_* flags. */
export function utimensat(dirfd: i32, path: string, atime: i64, mtime: i64, which: i32, flags: i32): i32 {
  return check(sys.utimensat(dirfd, first(path), path.length, atime, mtime, which, flags));
}

export function futimens(fd: i32, atime: i64, mtime: i64, which: i32): i32 {
  return check(sys.futimens(fd, atime, mtime, which));
}

/** Returns the previous mask. */
export function umask(mask: i32): i32 {
  return counted(sys.umask(mask, RESULT));
}

export function getumask(): i32 {
  const mask = umask(0);
  umask(mask);
  return mask;
}
