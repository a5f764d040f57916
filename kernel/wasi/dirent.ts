/** WASI's directory records, and its names for the types of file. */
import { Errno } from "../../abi/errno";
import { FileType } from "../../abi/stat";
import { WasiDirentField, WasiFileType } from "../../abi/wasi";
import { Dirent, DirentFormat } from "../../vfs/dirent";

/** fd_readdir fills its buffer to the last byte, so that a short count means the end. */
export class WasiFormat extends DirentFormat {
  constructor() {
    super(WasiDirentField.Name);
    this.cutsLastRecord = true;
  }

  fillHeader(record: usize, entry: Dirent): Errno {
    store<i64>(record + WasiDirentField.Next, entry.next);
    store<u64>(record + WasiDirentField.Ino, entry.fileid);
    store<u32>(record + WasiDirentField.Namlen, entry.length);
    store<u8>(record + WasiDirentField.Type, toWasiFileType(entry.type));
    return Errno.OK;
  }
}

/** WASI has no type for a FIFO. */
export function toWasiFileType(type: FileType): WasiFileType {
  // prettier-ignore
  switch (type) {
    case FileType.Regular: return WasiFileType.Regular;
    case FileType.Directory: return WasiFileType.Directory;
    case FileType.Symlink: return WasiFileType.Symlink;
    case FileType.CharDevice: return WasiFileType.CharDevice;
    case FileType.BlockDevice: return WasiFileType.BlockDevice;
    case FileType.Socket: return WasiFileType.SocketStream;
    default: return WasiFileType.Unknown;
  }
}
