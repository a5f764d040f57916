/** The constants and structures of wasi_snapshot_preview1. */

export enum WasiFileType {
  Unknown = 0,
  BlockDevice = 1,
  CharDevice = 2,
  Directory = 3,
  Regular = 4,
  SocketStream = 6,
  Symlink = 7,
}

export enum Clock {
  Realtime = 0,
  Monotonic = 1,
  ProcessCpuTime = 2,
  ThreadCpuTime = 3,
}

/** Rights are 64 bits wide on the wire, but all that exist fit in 30. */
export enum Right {
  FdDatasync = 1 << 0,
  FdRead = 1 << 1,
  FdSeek = 1 << 2,
  FdFdstatSetFlags = 1 << 3,
  FdSync = 1 << 4,
  FdTell = 1 << 5,
  FdWrite = 1 << 6,
  FdAdvise = 1 << 7,
  FdAllocate = 1 << 8,
  PathCreateDirectory = 1 << 9,
  PathCreateFile = 1 << 10,
  PathLinkSource = 1 << 11,
  PathLinkTarget = 1 << 12,
  PathOpen = 1 << 13,
  FdReaddir = 1 << 14,
  PathReadlink = 1 << 15,
  PathRenameSource = 1 << 16,
  PathRenameTarget = 1 << 17,
  PathFilestatGet = 1 << 18,
  PathFilestatSetSize = 1 << 19,
  PathFilestatSetTimes = 1 << 20,
  FdFilestatGet = 1 << 21,
  FdFilestatSetSize = 1 << 22,
  FdFilestatSetTimes = 1 << 23,
  PathSymlink = 1 << 24,
  PathRemoveDirectory = 1 << 25,
  PathUnlinkFile = 1 << 26,
  PollFdReadwrite = 1 << 27,
  All = (1 << 30) - 1,
}

export enum FdFlag {
  Append = 1,
  Dsync = 2,
  Nonblock = 4,
  Rsync = 8,
  Sync = 16,
  All = 31,
}

export enum OpenFlag {
  Creat = 1,
  Directory = 2,
  Excl = 4,
  Trunc = 8,
  All = 15,
}

export const LOOKUP_SYMLINK_FOLLOW = 1;
export const ADVICE_MAX = 5;

export enum FdstatField {
  FileType = 0, // u8
  Flags = 2, // u16
  RightsBase = 8, // u64
  RightsInheriting = 16, // u64
  SIZEOF = 24,
}

export enum FilestatField {
  Dev = 0, // u64
  Ino = 8, // u64
  FileType = 16, // u8
  Nlink = 24, // u64
  Size = 32, // u64
  Atime = 40, // u64
  Mtime = 48, // u64
  Ctime = 56, // u64
  SIZEOF = 64,
}

export enum PrestatField {
  Tag = 0, // u8
  NameLength = 4, // u32
  SIZEOF = 8,
}

export const PREOPEN_DIRECTORY = 0;

export enum WasiDirentField {
  Next = 0, // u64
  Ino = 8, // u64
  Namlen = 16, // u32
  Type = 20, // u8
  Name = 24, // not terminated
}

export enum EventType {
  Timeout = 0,
  FdRead = 1,
  FdWrite = 2,
}

export enum SubscriptionField {
  Userdata = 0, // u64
  Type = 8, // u8
  Fd = 16, // u32, for FdRead and FdWrite
  ClockId = 16, // u32, for Timeout
  Timeout = 24, // u64
  ClockFlags = 40, // u16
  SIZEOF = 48,
}

export const SUBSCRIPTION_ABSTIME = 1;

export enum EventField {
  Userdata = 0, // u64
  Error = 8, // u16
  Type = 10, // u8
  Bytes = 16, // u64
  Flags = 24, // u16
  SIZEOF = 32,
}

export const EVENT_HANGUP = 1;
