/** A file of a union: what is in the upper layer if anything is, and otherwise what is in the lower. */
import { Errno } from "../../../abi/errno";
import { FREAD, FWRITE } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { Uio } from "../../../kernel/base/io/uio";
import { local } from "../../../kernel/base/stack";
import { Disposition, vref, vrele } from "../../lifecycle";
import { Vattr } from "../../vattr";
import { Vnode } from "../../vnode";
import {
  VOP_CLOSE,
  VOP_GETATTR,
  VOP_LEASE,
  VOP_OPEN,
  VOP_READ,
  VOP_READLINK,
  VOP_SETATTR,
  VOP_TRUNCATE,
  VOP_UPDATE,
  VOP_WRITE,
} from "../../vop";
import { copyUp } from "./copyup";
import { Origin } from "./layers";
import { UnionMount } from "./mount";

/** Keeps the numbers of files made in the union apart from those of the lower layer. */
const UPPER_FILEID_BIT: u64 = u64(1) << 52;

export class UnionNode extends Vnode {
  /** Referenced. Once it is there, it stays. */
  upper: Vnode | null = null;
  /** The lower file, referenced and open, for as long as this one is in use. */
  private openLower: Vnode | null = null;
  /** The union has added or removed links, so neither layer's count is the true one. */
  private ownsLinkCount: bool = false;
  /** In the lower layer it has several names, all of which must show its copy. */
  readonly isShared: bool;
  private blocks: i64 = 0;
  private revision: i64 = 0;

  /** `layer` is the lower file that `origin` leads to; or, with no origin, a new file in the upper. The caller mirrors it. */
  constructor(
    mount: UnionMount,
    layer: Vnode,
    public origin: Origin | null,
  ) {
    super(mount, layer.type, origin ? layer.fileid : layer.fileid | UPPER_FILEID_BIT);
    this.isShared = origin != null && !layer.isDirectory && layer.nlink > 1;
    this.nlink = layer.nlink;
    if (origin) mount.byLower.set(this.fileid, this);
  }

  get union(): UnionMount {
    return this.mount as UnionMount;
  }

  /** Takes over a reference to its file in the upper layer. Its inode number stays what it was. */
  cover(upper: Vnode): void {
    this.upper = upper;
    this.ownsLinkCount = true;
    this.union.byUpper.set(upper.fileid, this);
    if (this.isShared) this.union.hasSharedCopies = true;
    else this.forgetLower();
    this.mirrored(Errno.OK);
  }

  addLinks(count: i32): void {
    this.ownsLinkCount = true;
    this.nlink += count;
  }

  /** Takes on the attributes of what is behind it. */
  mirror(layer: Vnode): Errno {
    const attributes = local<Vattr>();
    const error = VOP_GETATTR(layer, attributes);
    if (error) return error;
    this.mode = attributes.mode;
    this.uid = attributes.uid;
    this.gid = attributes.gid;
    this.rdev = attributes.rdev;
    this.size = attributes.size;
    this.atime = attributes.atime;
    this.mtime = attributes.mtime;
    this.ctime = attributes.ctime;
    this.blocks = attributes.blocks;
    this.revision = attributes.revision;
    if (!this.ownsLinkCount) this.nlink = attributes.nlink;
    return Errno.OK;
  }

  /** Takes a reference to `lower`, for the caller to release. Errors: ESTALE if it has no lower file. */
  acquireLower(): Errno {
    if (!this.openLower) return this.origin ? this.origin!.acquire() : Errno.ESTALE;
    vref(this.openLower!);
    return Errno.OK;
  }

  /** Only just after acquireLower. */
  get lower(): Vnode {
    return this.openLower ? this.openLower! : this.origin!.hint;
  }

  /** The revision is the lower file's only while nothing in or below it has changed. */
  getattr(vattr: Vattr): Errno {
    super.getattr(vattr);
    const hasChanged = this.upper != null || (this.isDirectory && this.union.hasSharedCopies);
    vattr.blocks = this.blocks;
    vattr.revision = hasChanged ? ~this.revision : this.revision;
    return Errno.OK;
  }

  setattr(vattr: Vattr): Errno {
    return this.mirrored(copyUp(this, vattr.size != 0) || VOP_SETATTR(this.upper!, vattr));
  }

  truncate(size: i64): Errno {
    return this.mirrored(copyUp(this, size != 0) || VOP_TRUNCATE(this.upper!, size));
  }

  update(which: i32): void {
    const upper = this.upper;
    if (upper) VOP_UPDATE(upper, which);
    this.mirrored(Errno.OK);
  }

  lease(): Errno {
    if (this.upper) return this.mirrored(Errno.OK);
    let error = this.acquireLower();
    if (error) return error;
    const lower = this.lower;
    error = VOP_LEASE(lower) || this.mirror(lower);
    vrele(lower);
    return error;
  }

  open(flags: i32): Errno {
    if (this.type == FileType.Fifo && !this.upper) return this.tryOpeningLower(flags);
    if (this.type != FileType.Regular) return super.open(flags);
    if (flags & FWRITE) return copyUp(this, true);
    if (this.upper || this.openLower) return Errno.OK;
    let error = this.acquireLower();
    if (error) return error;
    const lower = this.lower;
    error = VOP_OPEN(lower, FREAD);
    if (error) vrele(lower);
    else this.openLower = lower;
    return error;
  }

  /** A FIFO's pipe belongs to this vnode, but the lower layer may refuse to have it opened, as hostfs does. */
  private tryOpeningLower(flags: i32): Errno {
    let error = this.acquireLower();
    if (error) return error;
    const lower = this.lower;
    error = VOP_OPEN(lower, FREAD);
    if (!error) VOP_CLOSE(lower, FREAD);
    vrele(lower);
    return error || super.open(flags);
  }

  /** A reader that opened the file before it was copied up goes on with the copy. */
  read(uio: Uio, ioflags: i32): Errno {
    if (this.type != FileType.Regular) return super.read(uio, ioflags);
    return this.mirrored(VOP_READ((this.upper ? this.upper : this.openLower)!, uio, ioflags));
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (this.type != FileType.Regular) return super.write(uio, ioflags);
    return this.mirrored(VOP_WRITE(this.upper!, uio, ioflags));
  }

  readlink(uio: Uio): Errno {
    if (this.upper) return VOP_READLINK(this.upper!, uio);
    let error = this.acquireLower();
    if (error) return error;
    const lower = this.lower;
    error = VOP_READLINK(lower, uio);
    vrele(lower);
    return error;
  }

  /** It is kept if it knows anything that a lookup in the layers would not find out again. */
  inactive(): Disposition {
    const lower = this.openLower;
    this.openLower = null;
    if (lower) {
      VOP_CLOSE(lower, FREAD);
      vrele(lower);
    }
    return this.nlink > 0 && this.ownsLinkCount ? Disposition.Keep : Disposition.Reclaim;
  }

  reclaim(): void {
    this.forgetLower();
    const upper = this.upper;
    if (!upper) return;
    this.union.byUpper.delete(upper.fileid);
    vrele(upper);
  }

  /** Renews its attributes from the upper layer, and passes `error` on. */
  protected mirrored(error: Errno): Errno {
    const upper = this.upper;
    if (upper) this.mirror(upper);
    return error;
  }

  private forgetLower(): void {
    const byLower = this.union.byLower;
    if (byLower.has(this.fileid) && byLower.get(this.fileid) == this) byLower.delete(this.fileid);
  }
}
