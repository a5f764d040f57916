/** tmpfs: a file system in kernel memory, bounded by the disk quota. */
import { Errno } from "../../../abi/errno";
import { FileType } from "../../../abi/stat";
import { ROOT_CREDENTIALS } from "../../../kernel/base/cred";
import { diskQuota } from "../../../kernel/base/limits";
import { Mount, Space } from "../../mount";
import { Vattr } from "../../vattr";
import { TmpfsDirectory } from "./directory";

const ROOT_MODE = 0o755;

export class TmpfsMount extends Mount {
  /** Whoever makes one has charged NODE_COST, for its root. */
  constructor(flags: i32, typeName: string = "tmpfs") {
    super(typeName, flags);
    const vattr = new Vattr();
    vattr.type = FileType.Directory;
    vattr.mode = ROOT_MODE;
    vattr.uid = ROOT_CREDENTIALS.uid;
    vattr.gid = ROOT_CREDENTIALS.gid;
    this.root = new TmpfsDirectory(this, vattr);
  }

  statfs(space: Space): Errno {
    space.totalBytes = diskQuota.limit;
    space.freeBytes = diskQuota.limit - diskQuota.used;
    return Errno.OK;
  }
}
