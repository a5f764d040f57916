/** The directories of tmpfs, and so all its operations on names. */
import { Errno } from "../../../abi/errno";
import { Bytes } from "../../../kernel/base/bytes";
import { diskQuota } from "../../../kernel/base/limits";
import { ComponentName } from "../../componentname";
import { DirentSink } from "../../dirent";
import { setParent } from "../../lifecycle";
import { Mount } from "../../mount";
import { Vattr } from "../../vattr";
import { EMPTY_DIRECTORY_LINKS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../vnode";
import { VOP_ISLOCKED, VOP_REMOVE, VOP_UPDATE } from "../../vop";
import { DirTable } from "../dirtable";
import { NODE_COST, TmpfsFile, TmpfsNode, TmpfsSymlink } from "./node";

/** What a name is charged against the disk quota, besides its bytes. */
const ENTRY_COST = 96;

export function entryCost(cn: ComponentName): i32 {
  return ENTRY_COST + cn.length;
}

export class TmpfsDirectory extends TmpfsNode {
  private readonly table: DirTable = new DirTable();
  private whiteouts: i32 = 0;

  constructor(mount: Mount, vattr: Vattr) {
    super(mount, vattr);
    this.nlink = EMPTY_DIRECTORY_LINKS;
  }

  lookup(cn: ComponentName): Errno {
    return this.table.lookup(cn);
  }

  readdir(sink: DirentSink): Errno {
    this.noteAccess();
    return this.table.readdir(sink);
  }

  create(cn: ComponentName, vattr: Vattr): Errno {
    if (!diskQuota.charge(NODE_COST + entryCost(cn))) return Errno.ENOSPC;
    return this.adopt(cn, new TmpfsFile(this.mount, vattr));
  }

  mknod(cn: ComponentName, vattr: Vattr): Errno {
    if (!diskQuota.charge(NODE_COST + entryCost(cn))) return Errno.ENOSPC;
    return this.adopt(cn, new TmpfsNode(this.mount, vattr));
  }

  mkdir(cn: ComponentName, vattr: Vattr): Errno {
    if (!diskQuota.charge(NODE_COST + entryCost(cn))) return Errno.ENOSPC;
    return this.adopt(cn, new TmpfsDirectory(this.mount, vattr));
  }

  symlink(cn: ComponentName, vattr: Vattr, target: Bytes): Errno {
    if (!diskQuota.charge(NODE_COST + entryCost(cn) + target.length)) return Errno.ENOSPC;
    return this.adopt(cn, new TmpfsSymlink(this.mount, vattr, target));
  }

  link(cn: ComponentName, vp: Vnode): Errno {
    if (!diskQuota.charge(entryCost(cn))) return Errno.ENOSPC;
    this.enter(cn, vp);
    vp.nlink++;
    VOP_UPDATE(vp, UPDATE_CHANGE);
    return Errno.OK;
  }

  remove(cn: ComponentName, vp: Vnode): Errno {
    this.erase(cn, vp);
    diskQuota.refund(entryCost(cn));
    vp.nlink = vp.isDirectory ? 0 : vp.nlink - 1;
    vp.ctime = this.ctime;
    return Errno.OK;
  }

  rmdir(cn: ComponentName, vp: Vnode): Errno {
    return hasEntries(vp) ? Errno.ENOTEMPTY : VOP_REMOVE(this, cn, vp);
  }

  rename(from: ComponentName, vp: Vnode, tdvp: Vnode, to: ComponentName, tvp: Vnode | null): Errno {
    const destination = tdvp as TmpfsDirectory;
    if (tvp && hasEntries(tvp)) return Errno.ENOTEMPTY;
    // Removing the target frees as much as the new name needs, so nothing can fail after it.
    if (tvp) VOP_REMOVE(destination, to, tvp);
    if (!diskQuota.charge(entryCost(to) - entryCost(from))) return Errno.ENOSPC;
    this.erase(from, vp);
    destination.enter(to, vp);
    vp.ctime = destination.ctime;
    return Errno.OK;
  }

  whiteout(cn: ComponentName): Errno {
    if (!diskQuota.charge(entryCost(cn))) return Errno.ENOSPC;
    this.table.add(cn.copyName(), null);
    this.whiteouts++;
    this.size += entryCost(cn);
    VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
    return Errno.OK;
  }

  /** It may still have whiteouts, or after an unmount any names. Its size is what they were charged. */
  reclaim(): void {
    diskQuota.refund(this.size);
    super.reclaim();
  }

  get isEmpty(): bool {
    return this.table.count == this.whiteouts;
  }

  private adopt(cn: ComponentName, vp: Vnode): Errno {
    this.enter(cn, vp);
    cn.result = vp;
    return Errno.OK;
  }

  private enter(cn: ComponentName, vp: Vnode): void {
    assert(VOP_ISLOCKED(this), "name added to an unlocked directory");
    if (this.whiteouts > 0) this.removeWhiteout(cn);
    const entry = this.table.add(cn.copyName(), vp);
    if (vp.isDirectory) {
      setParent(vp, this, entry.name);
      this.nlink++;
    } else {
      vp.lastDirectory = this;
      vp.name = entry.name;
    }
    this.size += entryCost(cn);
    VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
  }

  private removeWhiteout(cn: ComponentName): void {
    const entry = this.table.find(cn);
    if (!entry) return;
    this.table.remove(entry);
    this.whiteouts--;
    this.size -= entryCost(cn);
    diskQuota.refund(entryCost(cn));
  }

  private erase(cn: ComponentName, vp: Vnode): void {
    assert(VOP_ISLOCKED(this), "name removed from an unlocked directory");
    this.table.remove(this.table.find(cn)!);
    if (vp.isDirectory) this.nlink--;
    this.size -= entryCost(cn);
    VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
  }
}

function hasEntries(vp: Vnode): bool {
  return vp.isDirectory && !(vp as TmpfsDirectory).isEmpty;
}
