/** The directories of ext2fs, and so all its operations on names. Each change is within one transaction. */
import { Errno } from "../../../../abi/errno";
import { LINK_MAX } from "../../../../abi/limits";
import { FileType } from "../../../../abi/stat";
import { Bytes } from "../../../../kernel/base/bytes";
import { Buf, Extent } from "../../../block/buf";
import { ComponentName } from "../../../componentname";
import { DirentSink, EmptinessProbe } from "../../../dirent";
import { setParent, vrele } from "../../../lifecycle";
import { Vattr } from "../../../vattr";
import { EMPTY_DIRECTORY_LINKS, UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../../vnode";
import { VOP_UPDATE } from "../../../vop";
import { VOP_BLKATOFF, VOP_BMAP, VOP_VALLOC } from "../../../vop-storage";
import { groupForInode } from "../alloc";
import { Ext2Mount } from "../mount";
import { Ext2Node } from "../node";
import { Ext2Symlink } from "../symlink";
import { Entry, isSoundBlock } from "./dirblock";
import { DOTDOT_NAME, Entries } from "./entries";

export class Ext2Directory extends Ext2Node {
  private readonly entries!: Entries;

  constructor(fs: Ext2Mount, ino: u32) {
    super(fs, FileType.Directory, ino);
    this.entries = new Entries(this);
  }

  get hasBlocks(): bool {
    return true;
  }

  lookup(cn: ComponentName): Errno {
    let error = this.entries.lookup(cn);
    if (error) return error;
    const vp = this.fs.vget(this.entries.foundIno, true);
    if (!vp) return Errno.EIO;
    error = this.place(vp, cn);
    if (error) vrele(vp);
    else cn.result = vp;
    return error;
  }

  readdir(sink: DirentSink): Errno {
    this.noteAccess();
    return this.list(sink);
  }

  create(cn: ComponentName, vattr: Vattr): Errno {
    return this.makeNode(cn, vattr, null);
  }

  mknod(cn: ComponentName, vattr: Vattr): Errno {
    return this.makeNode(cn, vattr, null);
  }

  mkdir(cn: ComponentName, vattr: Vattr): Errno {
    return this.nlink >= LINK_MAX ? Errno.EMLINK : this.makeNode(cn, vattr, null);
  }

  symlink(cn: ComponentName, vattr: Vattr, target: Bytes): Errno {
    return target.length >= this.fs.sb.blockSize ? Errno.ENAMETOOLONG : this.makeNode(cn, vattr, target);
  }

  link(cn: ComponentName, vp: Vnode): Errno {
    if (vp.nlink == 0) return Errno.ENOENT;
    const error = this.fs.transaction.begin() || this.entries.add(cn, vp as Ext2Node);
    if (!error) (vp as Ext2Node).setLinks(vp.nlink + 1);
    return error;
  }

  remove(cn: ComponentName, vp: Vnode): Errno {
    return this.fs.transaction.begin() || this.entries.remove(cn) || this.dropName(vp as Ext2Node);
  }

  rmdir(cn: ComponentName, vp: Vnode): Errno {
    return (vp as Ext2Directory).checkEmpty() || this.remove(cn, vp);
  }

  rename(from: ComponentName, vp: Vnode, tdvp: Vnode, to: ComponentName, tvp: Vnode | null): Errno {
    const node = vp as Ext2Node;
    const destination = tdvp as Ext2Directory;
    const changesParent = vp.isDirectory && destination != this;
    if (changesParent && !tvp && destination.nlink >= LINK_MAX) return Errno.EMLINK;
    let error = tvp && tvp.isDirectory ? (tvp as Ext2Directory).checkEmpty() : Errno.OK;
    if (!error) error = this.fs.transaction.begin();
    // The new name comes first, because only that can fail for want of room.
    if (!error) error = tvp ? destination.entries.redirect(to, node) : destination.entries.add(to, node);
    if (!error) error = this.entries.remove(from);
    if (!error && changesParent) error = (vp as Ext2Directory).moveTo(this, destination);
    if (!error && tvp) error = destination.dropName(tvp as Ext2Node);
    if (error) return error;
    VOP_UPDATE(vp, UPDATE_CHANGE);
    setParent(vp, destination, to.copyName());
    return Errno.OK;
  }

  reclaim(): void {
    this.entries.dropHash();
    super.reclaim();
  }

  blkatoff(offset: i64): Buf | null {
    const fs = this.fs;
    const block = i32(offset >> fs.sb.blockShift);
    const extent = Extent.upTo(min(fs.cache.clusterBlocks, fs.sb.blocksFor(this.size) - block));
    if (VOP_BMAP(this, block, extent)) return null;
    if (extent.start != 0) {
      const bp = fs.cache.bread(extent.start, extent.count);
      if (!bp || bp.isVerified) return bp;
      bp.isVerified = isSoundBlock(bp.data, fs.sb.blockSize);
      if (bp.isVerified) return bp;
      fs.cache.brelse(bp);
    }
    this.damaged("block");
    return null;
  }

  valloc(cn: ComponentName, vattr: Vattr): Errno {
    const isDirectory = vattr.type == FileType.Directory;
    const group = groupForInode(this.fs, this.ino, isDirectory);
    if (!group) return Errno.ENOSPC;
    const ino = group.takeInode(isDirectory);
    if (ino == 0) return Errno.EIO;
    const vp = this.fs.initializeNode(ino, vattr.type);
    if (!vp) return Errno.EIO;
    vp.mode = vattr.mode;
    vp.uid = vattr.uid;
    vp.gid = vattr.gid;
    vp.rdev = vattr.rdev;
    vp.nlink = isDirectory ? EMPTY_DIRECTORY_LINKS : 1;
    VOP_UPDATE(vp, UPDATE_ACCESS | UPDATE_MODIFY | UPDATE_CHANGE);
    cn.result = vp;
    return Errno.OK;
  }

  private makeNode(cn: ComponentName, vattr: Vattr, target: Bytes | null): Errno {
    let error = this.fs.transaction.begin() || VOP_VALLOC(this, cn, vattr);
    if (error) return error;
    const vp = cn.result as Ext2Node;
    if (vp.isDirectory) error = (vp as Ext2Directory).entries.addDots(this);
    else if (target) error = (vp as Ext2Symlink).setTarget(target);
    if (!error) error = this.entries.add(cn, vp);
    if (error) {
      vp.setLinks(0);
      vrele(cn.takeResult());
      return error;
    }
    if (vp.isDirectory) this.setLinks(this.nlink + 1);
    setParent(vp, this, cn.copyName());
    return Errno.OK;
  }

  /** Records where `vp` was found. A directory with two parents could make a loop of the tree. */
  private place(vp: Ext2Node, cn: ComponentName): Errno {
    if (vp.parent == this && cn.is(vp.name!)) return Errno.OK;
    if (vp.isDirectory) {
      const entries = (vp as Ext2Directory).entries;
      const isOurs = !vp.parent && !entries.lookup(DOTDOT_NAME) && entries.foundIno == this.ino;
      if (!isOurs) return this.damaged("subdirectory");
    }
    setParent(vp, this, cn.copyName());
    return Errno.OK;
  }

  /** An entry here has stopped leading to `vp`. */
  private dropName(vp: Ext2Node): Errno {
    if (vp.isDirectory) {
      vp.setLinks(0);
      return this.loseSubdirectory();
    }
    vp.setLinks(vp.nlink - 1);
    // The file must not keep this directory from being freed. The caller has a reference to it too.
    if (vp.parent == this) {
      vp.parent = null;
      vrele(this);
    }
    return Errno.OK;
  }

  private loseSubdirectory(): Errno {
    if (this.nlink <= EMPTY_DIRECTORY_LINKS) return this.damaged("link count");
    this.setLinks(this.nlink - 1);
    return Errno.OK;
  }

  private moveTo(from: Ext2Directory, to: Ext2Directory): Errno {
    const mtime = this.mtime;
    const error = this.entries.redirect(DOTDOT_NAME, to) || from.loseSubdirectory();
    this.mtime = mtime;
    if (!error) to.setLinks(to.nlink + 1);
    return error;
  }

  private checkEmpty(): Errno {
    const probe = new EmptinessProbe();
    return this.list(probe) || probe.verdict;
  }

  private list(sink: DirentSink): Errno {
    const blockSize = this.fs.sb.blockSize;
    let wantsMore = true;
    for (let offset = sink.cookie & -blockSize; offset < this.size && wantsMore; offset += blockSize) {
      const bp = VOP_BLKATOFF(this, offset);
      if (!bp) return Errno.EIO;
      wantsMore = this.listBlock(bp.data, offset, sink);
      this.fs.cache.brelse(bp);
    }
    sink.eof = wantsMore;
    return Errno.OK;
  }

  /** It starts at the top of the block, because the entry that the cookie names may have been swallowed. */
  private listBlock(data: usize, offset: i64, sink: DirentSink): bool {
    const fs = this.fs;
    const cookie = sink.cookie;
    for (let entry = Entry.at(data); entry.address < data + fs.sb.blockSize; entry = entry.next) {
      const position = offset + (entry.address - data);
      if (position < cookie || !entry.isOrdinary) continue;
      const type = fs.sb.hasEntryTypes ? entry.type : fs.typeOf(entry.ino);
      if (!sink.add(entry.name, entry.nameLength, entry.ino, type, position + entry.length)) return false;
    }
    return true;
  }

  private damaged(part: string): Errno {
    return this.fs.disk.damaged(`directory ${this.ino} has a bad ${part}`);
  }
}
