import { FileType, S_IFMT_SHIFT, StatField } from "../abi/stat";
import { local } from "../kernel/base/stack";

/** In a field of a Vattr: leave this attribute alone. */
export const VNOVAL = -1;
/** The same for a time, where -1 is a real moment in 1969. */
export const VNOTIME: i64 = i64.MIN_VALUE;

/** A file's attributes: what getattr reports, and what setattr and the creating operations take. */
export class Vattr {
  type: FileType = FileType.Unknown;
  /** Permission, set-id and sticky bits. */
  mode: i32 = VNOVAL;
  uid: i32 = VNOVAL;
  gid: i32 = VNOVAL;
  size: i64 = VNOVAL;
  atime: i64 = VNOTIME;
  mtime: i64 = VNOTIME;
  /** Both times are being set to the present, for which permission to write is enough. */
  timesAreNow: bool = false;
  /** The device that a device node stands for. */
  rdev: i32 = 0;

  // These can only be read.
  fsid: i32 = 0;
  fileid: u64 = 0;
  nlink: i32 = 0;
  ctime: i64 = 0;
  blocks: i64 = 0;
  blockSize: i32 = 0;
  revision: i64 = 0;

  /** One on the stack, that leaves every attribute alone. */
  static blank(): Vattr {
    const vattr = local<Vattr>();
    vattr.mode = vattr.uid = vattr.gid = VNOVAL;
    vattr.size = VNOVAL;
    vattr.atime = vattr.mtime = VNOTIME;
    return vattr;
  }

  /** Fills in the `struct stat` at `record`. */
  toStat(record: usize): void {
    store<u64>(record + StatField.Ino, this.fileid);
    store<i64>(record + StatField.Size, this.size);
    store<i64>(record + StatField.Blocks, this.blocks);
    store<i64>(record + StatField.Atime, this.atime);
    store<i64>(record + StatField.Mtime, this.mtime);
    store<i64>(record + StatField.Ctime, this.ctime);
    store<i64>(record + StatField.Revision, this.revision);
    store<u32>(record + StatField.Dev, this.fsid);
    store<u32>(record + StatField.Rdev, this.rdev);
    store<u32>(record + StatField.Mode, (this.type << S_IFMT_SHIFT) | this.mode);
    store<u32>(record + StatField.Nlink, this.nlink);
    store<u32>(record + StatField.Uid, this.uid);
    store<u32>(record + StatField.Gid, this.gid);
    store<u32>(record + StatField.BlockSize, this.blockSize);
  }
}
