/** The directories of hostfs. Each holds a host handle, from which its names are reached. */
import { Errno } from "../../../abi/errno";
import { HostOpen } from "../../../abi/host";
import { NAME_MAX, PATH_MAX } from "../../../abi/limits";
import { FileType } from "../../../abi/stat";
import { addressOf, Bytes } from "../../../kernel/base/bytes";
import { alloca } from "../../../kernel/base/stack";
import { ComponentName } from "../../componentname";
import { DirentSink } from "../../dirent";
import { Disposition, isWithin, setParent, vref, vrele } from "../../lifecycle";
import { Vattr } from "../../vattr";
import { Vnode } from "../../vnode";
import { VOP_LOOKUP } from "../../vop";
import { Listing } from "../listing";
import { HostfsFile } from "./file";
import * as hostfs from "./hostfs";
import { HostfsMount } from "./mount";
import { errnoOf, HostfsNode, hostMode, HostStat, NO_HANDLE } from "./node";

export class HostfsDirectory extends HostfsNode {
  directoryHandle: i32 = NO_HANDLE;
  private listing: HostListing | null = null;

  get handle(): i32 {
    return this.directoryHandle;
  }

  lookup(cn: ComponentName): Errno {
    const stat = HostStat.blank();
    const error = stat.fetch(this.handle, cn.name, cn.length);
    if (error) return error;

    const vp = this.vnodeFor(stat);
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

  readdir(sink: DirentSink): Errno {
    if (!this.listing) this.listing = new HostListing(this.handle);
    return this.listing!.readdir(sink);
  }

  inactive(): Disposition {
    return this.nlink == 0 || this.handle == NO_HANDLE ? Disposition.Reclaim : Disposition.Cache;
  }

  reclaim(): void {
    if (this.handle != NO_HANDLE) hostfs.close(this.handle);
    super.reclaim();
  }

  /** The one vnode for the file that `stat` describes, referenced. */
  private vnodeFor(stat: HostStat): HostfsNode {
    const mount = this.mount as HostfsMount;
    const known = mount.nodes.has(stat.fileid) ? mount.nodes.get(stat.fileid) : null;
    // The host may have given a removed file's number to a new one.
    if (known && known.type == stat.type && known.nlink > 0) {
      known.copyAttributes(stat);
      return vref(known) as HostfsNode;
    }
    if (stat.type == FileType.Directory) return new HostfsDirectory(mount, stat);
    return stat.type == FileType.Regular ? new HostfsFile(mount, stat) : new HostfsNode(mount, stat);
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
    const error = VOP_LOOKUP(this, cn);
    if (error || cn.result!.type == type) return error;
    vrele(cn.takeResult());
    return Errno.ESTALE;
  }
}

class HostListing extends Listing {
  constructor(private readonly handle: i32) {
    super();
  }

  protected scan(): Errno {
    const error = errnoOf(hostfs.list(this.handle));
    if (error) return error;
    const name = alloca(PATH_MAX);
    for (let length = hostfs.next_name(name); length > 0; length = hostfs.next_name(name)) {
      // Some hosts allow longer names than the kernel does.
      if (length <= NAME_MAX) this.note(name, length);
    }
    return Errno.OK;
  }

  protected offer(name: Bytes, next: i64, sink: DirentSink): Errno {
    const stat = HostStat.blank();
    const error = stat.fetch(this.handle, addressOf(name), name.length);
    if (!error) this.wantsMore = sink.add(addressOf(name), name.length, stat.fileid, stat.type, next);
    return error;
  }
}
