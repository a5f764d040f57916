/** Flags and commands for opening and controlling files. */

/** Reading and writing are one bit each, so O_RDWR is their union and at least one must be given. */
export const O_RDONLY = 0x1;
export const O_WRONLY = 0x2;
export const O_RDWR = O_RDONLY | O_WRONLY;
export const O_ACCMODE = O_RDWR;
/** The same two bits, as the kernel tests them: each is also set under O_RDWR. */
export const FREAD = O_RDONLY;
export const FWRITE = O_WRONLY;
export const O_NONBLOCK = 0x4;
export const O_APPEND = 0x8;
export const O_SYNC = 0x10;
export const O_DSYNC = 0x20;
export const O_RSYNC = 0x40;
/** Opens a directory only as a starting point for lookups. Stands in place of an access mode. */
export const O_SEARCH = 0x80;
export const O_NOFOLLOW = 0x100;
export const O_CREAT = 0x200;
export const O_TRUNC = 0x400;
export const O_EXCL = 0x800;
export const O_DIRECTORY = 0x1000;
export const O_CLOEXEC = 0x2000;
export const O_NOCTTY = 0x4000;

/** In place of a directory descriptor: the working directory. */
export const AT_FDCWD = -100;
export const AT_EACCESS = 0x100;
export const AT_SYMLINK_NOFOLLOW = 0x200;
export const AT_SYMLINK_FOLLOW = 0x400;
export const AT_REMOVEDIR = 0x800;

export const F_OK = 0;
export const X_OK = 1;
export const W_OK = 2;
export const R_OK = 4;

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

export const STDIN_FILENO = 0;
export const STDOUT_FILENO = 1;
export const STDERR_FILENO = 2;

export const F_DUPFD = 0;
export const F_GETFD = 1;
export const F_SETFD = 2;
export const F_GETFL = 3;
export const F_SETFL = 4;
export const F_GETLK = 7;
export const F_SETLK = 8;
export const F_SETLKW = 9;
export const F_DUPFD_CLOEXEC = 12;
/** Turns read-ahead on or off for a file on a disk, as in FreeBSD. */
export const F_RDAHEAD = 16;
export const FD_CLOEXEC = 1;

export const F_RDLCK = 1;
export const F_UNLCK = 2;
export const F_WRLCK = 3;

/** Offsets in `struct flock`. */
export enum FlockField {
  Start = 0, // i64
  Length = 8, // i64; 0 means to the end of the file, however far it grows
  Pid = 16, // i32
  Type = 20, // i16
  Whence = 22, // i16
  SIZEOF = 24,
}

export const LOCK_SH = 1;
export const LOCK_EX = 2;
export const LOCK_NB = 4;
export const LOCK_UN = 8;

/** Offsets in `struct iovec`. */
export enum IovecField {
  Base = 0, // u32
  Length = 4, // u32
  SIZEOF = 8,
}
