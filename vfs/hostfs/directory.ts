/** The directories of hostfs. Each holds a host handle, from which its names are reached. */
import { Errno } from "../../abi/errno";
import { HostOpen } from "../../abi/host";
import { FileType } from "../../abi/stat";
import { addressOf, Bytes } from "../../kernel/base/bytes";
import { BOUNCE_BUFFER } from "../../kernel/base/uio";
import { ComponentName } from "../componentname";
import { DirentPacker, FIRST_COOKIE } from "../dirent";
import { DirTable } from "../dirtable";
import { Disposition, isWithin, setParent, vref, vrele } from "../lifecycle";
import { Vattr } from "../vattr";
import { Vnode } from "../vnode";
import { HostfsFile } from "./file";
import * as hostfs from "./hostfs";
import { HostfsMount } from "./mount";
import { errnoOf, HOST_STAT, HostfsNode, hostMode, NO_HANDLE, statFileid, statType } from "./node";

export class HostfsDirectory extends HostfsNode {
  directoryHandle: i32 = NO_HANDLE;
  /** The names that readers have been shown. The host has no cookies, so this supplies them. */
  private listing: DirTable | null = null;

  get handle(): i32 {
    return this.directoryHandle;
  }

  lookup(cn: ComponentName): Errno {
    const error = errnoOf(hostfs.stat(this.handle, cn.name, cn.length, HOST_STAT));
    if (error) return error;

    const vp = this.vnodeForStat();
    const placed = this.place(vp, cn);
    if (placed) vrele(vp);
    else cn.result = vp;
    return placed;
  }

  open(_flags: i32): Errno {
    return Errno.OK;
  }

  fsync(): Errno {
    return errnoOf(hostfs.fsync(this.handle));
  }

  create(cn: ComponentName, vattr: Vattr): Errno {
    const handle = hostfs.open(this.handle, cn.name, cn.length, HostOpen.Create, hostMode(vattr.mode));
    if (handle < 0) return errnoOf(handle);
    const error = this.lookupNew(cn, FileType.Regular);
    if (error) hostfs.close(handle);
    else (cn.result as HostfsFile).adoptHandle(handle);
    return error;
  }

  mkdir(cn: ComponentName, vattr: Vattr): Errno {
    const error = errnoOf(hostfs.mkdir(this.handle, cn.name, cn.length, hostMode(vattr.mode)));
    return error ? error : this.lookupNew(cn, FileType.Directory);
  }

  symlink(cn: ComponentName, _vattr: Vattr, target: Bytes): Errno {
    const error = errnoOf(hostfs.symlink(this.handle, cn.name, cn.length, addressOf(target), target.length));
    return error ? error : this.lookupNew(cn, FileType.Symlink);
  }

  link(cn: ComponentName, vp: Vnode): Errno {
    const from = (vp as HostfsNode).directory.handle;
    const name = vp.name!;
    return errnoOf(hostfs.link(from, addressOf(name), name.length, this.handle, cn.name, cn.length));
  }

  remove(cn: ComponentName, _vp: Vnode): Errno {
    return errnoOf(hostfs.unlink(this.handle, cn.name, cn.length));
  }

  rmdir(cn: ComponentName, vp: Vnode): Errno {
    const error = errnoOf(hostfs.rmdir(this.handle, cn.name, cn.length));
    if (!error) vp.nlink = 0;
    return error;
  }

  rename(from: ComponentName, vp: Vnode, tdvp: Vnode, to: ComponentName, tvp: Vnode | null): Errno {
    const destination = tdvp as HostfsDirectory;
    const error = errnoOf(
      hostfs.rename(this.handle, from.name, from.length, destination.handle, to.name, to.length),
    );
    if (error) return error;
    if (tvp && tvp.isDirectory) tvp.nlink = 0;
    return destination.place(vp as HostfsNode, to);
  }

  readdir(packer: DirentPacker): Errno {
    if (!this.listing || packer.cookie == FIRST_COOKIE) {
      const error = this.updateListing();
      if (error) return error;
    }
    const listing = this.listing!;
    for (let i = listing.indexOf(packer.cookie); i < listing.entries.length; i++) {
      const entry = listing.entries[i];
      if (entry.removed) continue;
      const name = addressOf(entry.name);
      const error = errnoOf(hostfs.stat(this.handle, name, entry.name.length, HOST_STAT));
      if (error == Errno.ENOENT) continue;
      if (error) return error;
      if (!packer.add(name, entry.name.length, statFileid(), statType(), entry.cookie + 1)) return Errno.OK;
    }
    packer.eof = true;
    return Errno.OK;
  }

  inactive(): Disposition {
    return this.nlink == 0 || this.handle == NO_HANDLE ? Disposition.Reclaim : Disposition.Cache;
  }

  reclaim(): void {
    if (this.handle != NO_HANDLE) hostfs.close(this.handle);
    super.reclaim();
  }

  /** The one vnode for the file that HOST_STAT describes, referenced. */
  private vnodeForStat(): HostfsNode {
    const mount = this.mount as HostfsMount;
    const known = mount.nodes.has(statFileid()) ? mount.nodes.get(statFileid()) : null;
    // The host may have given a removed file's number to a new one.
    if (known && known.type == statType() && known.nlink > 0) {
      known.copyAttributes();
      return vref(known) as HostfsNode;
    }
    if (statType() == FileType.Directory) return new HostfsDirectory(mount);
    return statType() == FileType.Regular ? new HostfsFile(mount) : new HostfsNode(mount);
  }

  /** Records that `vp` is called `cn` here, and gives a directory its handle. */
  private place(vp: HostfsNode, cn: ComponentName): Errno {
    if (vp.parent == this && cn.is(vp.name!)) return Errno.OK;
    // The host has rearranged the tree around a directory that is in use.
    if (vp.isDirectory && isWithin(this, vp)) return Errno.ESTALE;
    setParent(vp, this, cn.copyName());
    if (!vp.isDirectory) return Errno.OK;

    const directory = vp as HostfsDirectory;
    if (directory.handle != NO_HANDLE)
      return errnoOf(hostfs.moved(directory.handle, this.handle, cn.name, cn.length));
    const handle = directory.openOnHost(HostOpen.Directory);
    if (handle >= 0) directory.directoryHandle = handle;
    return errnoOf(handle);
  }

  /** Finds the file that was just made, unless the host has already put another kind in its place. */
  private lookupNew(cn: ComponentName, type: FileType): Errno {
    const error = this.lookup(cn);
    if (error || cn.result!.type == type) return error;
    vrele(cn.takeResult());
    return Errno.ESTALE;
  }

  /** Brings the listing into line with the host. Names that are still there keep their cookies. */
  private updateListing(): Errno {
    const error = errnoOf(hostfs.list(this.handle));
    if (error) return error;
    if (!this.listing) this.listing = new DirTable();
    const listing = this.listing!;

    const present = new Set<i64>();
    const cn = new ComponentName();
    for (let length = hostfs.next_name(BOUNCE_BUFFER); length > 0; length = hostfs.next_name(BOUNCE_BUFFER)) {
      cn.setName(BOUNCE_BUFFER, length);
      const known = listing.find(cn);
      present.add(known ? known.cookie : listing.add(cn.copyName(), null).cookie);
    }
    const entries = listing.entries;
    for (let i = 0; i < entries.length; i++) {
      if (!entries[i].removed && !present.has(entries[i].cookie)) listing.remove(entries[i]);
    }
    return Errno.OK;
  }
}
