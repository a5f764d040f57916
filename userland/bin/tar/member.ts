/**
 * A tar archive is a series of members, each a header block and its data padded to whole blocks,
 * and then two blocks of zeros. What does not fit in a header goes into an extra member before it.
 */
import { FileType } from "../../../abi/stat";

export const BLOCK_SIZE = 512;
/** An archive is padded to a multiple of this. */
export const RECORD_SIZE = 20 * BLOCK_SIZE;

/** The type flag of a header. */
export enum Kind {
  OldRegular = 0,
  Regular = 0x30, // 0
  HardLink = 0x31,
  Symlink = 0x32,
  CharDevice = 0x33,
  BlockDevice = 0x34,
  Directory = 0x35,
  Fifo = 0x36,
  Contiguous = 0x37,
  /** A directory in an incremental archive. Its data lists its entries. */
  GnuDumpedDirectory = 0x44, // D
  GnuLongLink = 0x4b, // K
  GnuLongName = 0x4c, // L
  GnuSparse = 0x53, // S
  GnuVolumeLabel = 0x56, // V
  PaxGlobal = 0x67, // g
  PaxExtended = 0x78, // x
}

/** By kind, from Regular on. */
const FILE_TYPES: StaticArray<FileType> = [
  FileType.Regular,
  FileType.Unknown,
  FileType.Symlink,
  FileType.CharDevice,
  FileType.BlockDevice,
  FileType.Directory,
  FileType.Fifo,
];

export class Member {
  kind: Kind = Kind.Regular;
  /** A directory's ends in a slash. */
  name: string = "";
  linkName: string = "";
  mode: i32 = 0;
  uid: i32 = 0;
  gid: i32 = 0;
  userName: string = "";
  groupName: string = "";
  /** Of the data that follows the header. */
  size: i64 = 0;
  /** Nanoseconds since 1970. */
  mtime: i64 = 0;
  major: i32 = 0;
  minor: i32 = 0;

  get type(): FileType {
    const index = this.kind - Kind.Regular;
    return index >= 0 && index < FILE_TYPES.length ? FILE_TYPES[index] : FileType.Unknown;
  }

  set type(type: FileType) {
    this.kind = Kind.Regular + FILE_TYPES.indexOf(type);
  }

  get isDevice(): bool {
    return this.kind == Kind.CharDevice || this.kind == Kind.BlockDevice;
  }
}

/** The bytes from `size` to the next multiple of `unit`. */
export function paddingAfter(size: i64, unit: i32 = BLOCK_SIZE): i32 {
  return i32((unit - (size % unit)) % unit);
}
