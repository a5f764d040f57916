import { Errno } from "../../abi/errno";
import { PIPE_BUF } from "../../abi/limits";
import { FileType } from "../../abi/stat";
import { Vattr } from "../../vfs/vattr";
import { realtime } from "../base/clock";
import { Credentials } from "../base/cred";

const MODE = 0o600;
let lastFileid: u64 = 0;

/** The attributes of a file that has no vnode to keep them. Its `st_dev` is 0, which no mount has. */
export class Anonymous {
  readonly fileid: u64 = ++lastFileid;
  atime: i64 = realtime();
  mtime: i64 = this.atime;

  constructor(private readonly owner: Credentials) {}

  stat(vattr: Vattr, type: FileType, size: i64): Errno {
    vattr.type = type;
    vattr.mode = MODE;
    vattr.uid = this.owner.uid;
    vattr.gid = this.owner.gid;
    vattr.size = size;
    vattr.atime = this.atime;
    vattr.mtime = vattr.ctime = vattr.revision = this.mtime;
    vattr.fileid = this.fileid;
    vattr.nlink = 1;
    vattr.blockSize = PIPE_BUF;
    vattr.blocks = vattr.fsid = vattr.rdev = 0;
    return Errno.OK;
  }
}
