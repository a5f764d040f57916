/**
 * tarfs: a tar archive that the host holds, read-only and never unpacked.
 *
 * An archive has no index, so mounting reads its headers and builds one. The index is made of tmpfs's
 * nodes, with each file's contents left where they are in the archive.
 */
import { Errno } from "../../../abi/errno";
import { LINK_MAX, NAME_MAX, PATH_MAX } from "../../../abi/limits";
import { ACCESSPERMS, FileType, MNT_NODEV, MNT_NOSUID, MNT_RDONLY } from "../../../abi/stat";
import { addressOf, Bytes, findByte, SLASH } from "../../../kernel/base/bytes";
import { Credentials } from "../../../kernel/base/cred";
import { ComponentName, ISDOT, ISDOTDOT, ISROOT } from "../../componentname";
import { vref, vrele } from "../../lifecycle";
import { Space } from "../../mount";
import { makeFile } from "../../name/names";
import { Vattr } from "../../vattr";
import { Vnode } from "../../vnode";
import { VOP_LINK, VOP_LOCK, VOP_LOOKUP, VOP_REMOVE, VOP_RMDIR, VOP_UNLOCK } from "../../vop";
import { TmpfsMount } from "../tmpfs/mount";
import { TmpfsFile } from "../tmpfs/node";
import { Archive, Member } from "./archive";

/** For a directory that the archive implies, but does not list. */
const IMPLIED_MODE = 0o755;

export class TarfsMount extends TmpfsMount {
  private archiveSize: i64 = 0;
  /** What `resolve` found: a directory, and the last name of the path, which is empty for the root. */
  private directory: Vnode | null = null;
  private readonly last: ComponentName = new ComponentName();

  /** Whoever makes one has charged NODE_COST. The archive's users mean nothing here: every file is `owner`'s. */
  constructor(private readonly owner: Credentials) {
    super(MNT_RDONLY | MNT_NOSUID | MNT_NODEV, "tarfs");
  }

  /** Errors: the Archive's; EPERM for a name with ".."; ENOTDIR, EISDIR or ENOENT for members that clash; ENOSPC. */
  load(blob: i32, size: i64): Errno {
    this.archiveSize = size;
    this.describe(this.root!, IMPLIED_MODE, 0);
    const archive = new Archive(blob, size);
    for (let member = archive.next(); member; member = archive.next()) {
      const error = member.type == FileType.Unknown ? this.addLink(member) : this.add(member, blob);
      if (error) return error;
    }
    return archive.error;
  }

  statfs(space: Space): Errno {
    space.totalBytes = this.archiveSize;
    space.freeBytes = 0;
    return Errno.OK;
  }

  private add(member: Member, blob: i32): Errno {
    const target = member.target!;
    if (target.length >= PATH_MAX) return Errno.ENAMETOOLONG;
    let error = this.resolve(member.path!);
    if (error) return error;
    let vp = this.existing();
    if (!vp || !vp.isDirectory || member.type != FileType.Directory) {
      error = this.makeRoom() || this.make(member.type, target);
      if (error) return error;
      vp = this.existing();
    }
    if (member.type == FileType.Regular) (vp as TmpfsFile).attachBlob(blob, member.offset, member.size);
    this.describe(vp!, member.type == FileType.Symlink ? ACCESSPERMS : member.mode, member.mtime);
    return Errno.OK;
  }

  private addLink(member: Member): Errno {
    let error = this.resolve(member.target!);
    if (error) return error;
    const vp = this.existing();
    if (!vp || vp.isDirectory) return vp ? Errno.EISDIR : Errno.ENOENT;
    if (vp.nlink >= LINK_MAX) return Errno.EMLINK;
    error = this.resolve(member.path!);
    if (error || this.existing() == vp) return error;

    error = this.makeRoom();
    if (error) return error;
    const mtime = this.beginChange();
    error = VOP_LINK(this.directory!, this.last, vp);
    vp.ctime = vp.mtime;
    return this.endChange(mtime, error);
  }

  /** Sets `directory` and `last`, making the directories on the way. Never follows a symbolic link. */
  private resolve(path: Bytes): Errno {
    if (path.length >= PATH_MAX) return Errno.ENAMETOOLONG;
    if (findByte(addressOf(path), path.length, 0) < path.length) return Errno.EILSEQ;
    this.directory = this.root;
    this.last.setName(0, 0);
    const next = new ComponentName();
    for (let at = 0; at < path.length; at += next.length + 1) {
      next.setName(addressOf(path) + at, findByte(addressOf(path) + at, path.length - at, SLASH));
      if (next.has(ISDOT | ISROOT)) continue;
      if (next.has(ISDOTDOT) || next.length > NAME_MAX)
        return next.has(ISDOTDOT) ? Errno.EPERM : Errno.ENAMETOOLONG;
      const error = this.existing() ? Errno.OK : this.make(FileType.Directory, null);
      if (error) return error;
      this.directory = this.existing();
      if (!this.directory!.isDirectory) return Errno.ENOTDIR;
      this.last.setName(next.name, next.length);
    }
    return Errno.OK;
  }

  /** Its name keeps it alive, so it needs no reference. */
  private existing(): Vnode | null {
    if (this.last.length == 0) return this.directory;
    if (VOP_LOOKUP(this.directory!, this.last)) return null;
    const vp = this.last.takeResult();
    vrele(vp);
    return vp;
  }

  /** A later member replaces an earlier one of the same name, unless that is a directory with something in it. */
  private makeRoom(): Errno {
    const old = this.existing();
    if (!old || old == this.root) return old ? Errno.EISDIR : Errno.OK;
    const directory = this.directory!;
    const mtime = this.beginChange();
    VOP_LOOKUP(directory, this.last);
    const error = old.isDirectory
      ? VOP_RMDIR(directory, this.last, old)
      : VOP_REMOVE(directory, this.last, old);
    vrele(this.last.takeResult());
    return this.endChange(mtime, error ? Errno.EISDIR : Errno.OK);
  }

  private make(type: FileType, target: Bytes | null): Errno {
    const vattr = new Vattr();
    vattr.type = type;
    const mtime = this.beginChange();
    const error = this.endChange(mtime, makeFile(this.directory!, this.last, vattr, target));
    if (error) return error;
    this.describe(this.last.result!, IMPLIED_MODE, 0);
    vrele(this.last.takeResult());
    return Errno.OK;
  }

  /** A directory keeps the time that the archive gives it, whatever is added afterwards. */
  private beginChange(): i64 {
    VOP_LOCK(vref(this.directory!));
    return this.directory!.mtime;
  }

  private endChange(mtime: i64, error: Errno): Errno {
    const directory = this.directory!;
    directory.mtime = directory.ctime = mtime;
    VOP_UNLOCK(directory);
    vrele(directory);
    return error;
  }

  private describe(vp: Vnode, mode: i32, time: i64): void {
    vp.mode = mode;
    vp.uid = this.owner.uid;
    vp.gid = this.owner.gid;
    vp.atime = vp.mtime = vp.ctime = time;
  }
}
