/** Limits that programs can see. The kernel's private ones are in kernel/base/limits.ts. */

/** Bytes in one path component. */
export const NAME_MAX = 255;
/** Bytes in a path passed to a call, counting C's terminating NUL. The tree itself may be deeper. */
export const PATH_MAX = 4096;
/** Symbolic links followed in one lookup. */
export const SYMLOOP_MAX = 32;
/** Hard links to one file. */
export const LINK_MAX = 32767;
/** Buffers in one readv or writev. */
export const IOV_MAX = 1024;
/** A write to a pipe of at most this many bytes is never interleaved with another. */
export const PIPE_BUF = 4096;
/** Bytes of arguments and environment together. */
export const ARG_MAX = 2 << 20;

/** What fpathconf can be asked. */
export enum PathConf {
  LinkMax = 1,
  NameMax = 4,
  PathMax = 5,
  PipeBuf = 6,
  ChownRestricted = 7,
  NoTrunc = 8,
  FileSizeBits = 11,
}
