/**
 * What all hostfs vnodes share. The host may change any file at any time, so a vnode's attributes
 * are only a copy: every lookup renews it, and so does the lease operation.
 */
import { Errno } from "../../../abi/errno";
import { HostOpen } from "../../../abi/host";
import { PATH_MAX } from "../../../abi/limits";
import { ALLPERMS, FileType, S_IFMT_SHIFT, S_ISGID, S_ISUID, StatField } from "../../../abi/stat";
import { addressOf } from "../../../kernel/base/bytes";
import { Uio, uiomove } from "../../../kernel/base/io/uio";
import { alloca, freea } from "../../../kernel/base/stack";
import { Disposition } from "../../lifecycle";
import { Vattr, VNOTIME, VNOVAL } from "../../vattr";
import { Vnode } from "../../vnode";
import { VOP_LEASE, VOP_TRUNCATE } from "../../vop";
import { HostfsDirectory } from "./directory";
import * as hostfs from "./hostfs";
import { HostfsMount } from "./mount";

export const NO_HANDLE = -1;

/** The host's answer to `stat`: a `struct stat` on the stack, with names for its fields. */
@unmanaged
export class HostStat {
  static blank(): HostStat {
    return changetype<HostStat>(alloca(StatField.SIZEOF));
  }

  /** Asks about `name` in the directory `handle`, or with no name about the handle's own file. */
  fetch(handle: i32, name: usize, length: i32): Errno {
    return errnoOf(hostfs.stat(handle, name, length, changetype<usize>(this)));
  }

  field<T>(field: StatField): T {
    return load<T>(changetype<usize>(this) + field);
  }

  get fileid(): u64 {
    return this.field<u64>(StatField.Ino);
  }

  get type(): FileType {
    return this.field<i32>(StatField.Mode) >> S_IFMT_SHIFT;
  }
}

export function errnoOf(hostResult: i32): Errno {
  return hostResult < 0 ? -hostResult : Errno.OK;
}

/** A guest must not leave a file on the host that runs with the host user's authority. */
export function hostMode(mode: i32): i32 {
  return mode & ~(S_ISUID | S_ISGID);
}

/** Serves as it is for symbolic links, and for special files, which cannot be opened. */
export class HostfsNode extends Vnode {
  private blocks: i64 = 0;
  private revision: i64 = 0;

  constructor(mount: HostfsMount, stat: HostStat) {
    super(mount, stat.type, stat.fileid);
    this.uid = mount.owner.uid;
    this.gid = mount.owner.gid;
    this.copyAttributes(stat);
    mount.nodes.set(this.fileid, this);
  }

  /** A host handle on the file itself. With one, its name no longer matters. */
  get handle(): i32 {
    return NO_HANDLE;
  }

  get directory(): HostfsDirectory {
    return this.parent as HostfsDirectory;
  }

  copyAttributes(stat: HostStat): void {
    this.mode = stat.field<i32>(StatField.Mode) & ALLPERMS;
    this.nlink = stat.field<i32>(StatField.Nlink);
    this.size = stat.field<i64>(StatField.Size);
    this.blocks = stat.field<i64>(StatField.Blocks);
    this.revision = stat.field<i64>(StatField.Revision);
    this.atime = stat.field<i64>(StatField.Atime);
    this.mtime = stat.field<i64>(StatField.Mtime);
    this.ctime = stat.field<i64>(StatField.Ctime);
  }

  /** Errors: ESTALE if its name now belongs to another file. */
  lease(): Errno {
    const stat = HostStat.blank();
    const error = stat.fetch(this.anchor, this.anchorName, this.anchorLength);
    if (error) return error;
    if (stat.fileid != this.fileid || stat.type != this.type) return Errno.ESTALE;
    this.copyAttributes(stat);
    return Errno.OK;
  }

  getattr(vattr: Vattr): Errno {
    super.getattr(vattr);
    vattr.blocks = this.blocks;
    vattr.revision = this.revision;
    return Errno.OK;
  }

  /** Every file belongs to the mount's owner, and that cannot be changed. */
  setattr(vattr: Vattr): Errno {
    if (vattr.uid != VNOVAL && vattr.uid != this.uid) return Errno.EPERM;
    if (vattr.gid != VNOVAL && vattr.gid != this.gid) return Errno.EPERM;
    let error = vattr.size != VNOVAL ? VOP_TRUNCATE(this, vattr.size) : Errno.OK;
    if (!error && vattr.mode != VNOVAL) {
      error = errnoOf(hostfs.chmod(this.anchor, this.anchorName, this.anchorLength, hostMode(vattr.mode)));
    }
    if (!error && (vattr.atime != VNOTIME || vattr.mtime != VNOTIME)) error = this.setTimes(vattr);
    return error ? error : VOP_LEASE(this);
  }

  /** The host keeps the times. */
  update(_which: i32): void {}

  open(_flags: i32): Errno {
    return Errno.ENXIO;
  }

  readlink(uio: Uio): Errno {
    const buffer = alloca(PATH_MAX);
    const length = hostfs.readlink(this.anchor, this.anchorName, this.anchorLength, buffer, PATH_MAX);
    if (length > 0) uiomove(buffer, length, uio);
    freea(buffer);
    return errnoOf(length);
  }

  inactive(): Disposition {
    return Disposition.Reclaim;
  }

  reclaim(): void {
    const nodes = (this.mount as HostfsMount).nodes;
    if (nodes.has(this.fileid) && nodes.get(this.fileid) == this) nodes.delete(this.fileid);
  }

  /** Opens the file by its name, and returns a handle or a negated errno. */
  protected openOnHost(how: HostOpen): i32 {
    const name = this.name!;
    return hostfs.open(this.directory.handle, addressOf(name), name.length, how, 0);
  }

  private setTimes(vattr: Vattr): Errno {
    // The host sets both times at once, so the one to keep must be current.
    const error = VOP_LEASE(this);
    if (error) return error;
    const atime = vattr.atime != VNOTIME ? vattr.atime : this.atime;
    const mtime = vattr.mtime != VNOTIME ? vattr.mtime : this.mtime;
    return errnoOf(hostfs.utimes(this.anchor, this.anchorName, this.anchorLength, atime, mtime));
  }

  // How to tell the host which file is meant: its own handle, or else its directory's and its name.
  private get anchor(): i32 {
    return this.handle != NO_HANDLE ? this.handle : this.directory.handle;
  }

  private get anchorName(): usize {
    return this.handle != NO_HANDLE ? 0 : addressOf(this.name!);
  }

  private get anchorLength(): i32 {
    return this.handle != NO_HANDLE ? 0 : this.name!.length;
  }
}
