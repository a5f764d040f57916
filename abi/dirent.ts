/** The records that the directory-reading calls produce. WASI's own is in wasi.ts. */

/** Every getdents and dirread record starts at a multiple of this, and its padding is zero. */
export const DIRENT_ALIGNMENT = 8;

/** Offsets in the `struct dirent` of getdents and getdirentries. */
export enum DirentField {
  Fileno = 0, // u64 d_fileno
  Off = 8, // i64 d_off: the position of the next entry, which lets telldir be exact
  Reclen = 16, // u16 d_reclen
  Namlen = 18, // u16 d_namlen
  Type = 20, // u8 d_type
  Name = 21, // d_name, NUL-terminated
}

/** Offsets in a record of dirread. */
export enum DirreadField {
  Stat = 0, // struct stat, as lstat would give it
  Reclen = 88, // u16
  Namlen = 90, // u16
  Name = 92, // NUL-terminated
}
