/** The files of tmpfs other than directories. Here a vnode is the file itself, not a copy of it. */
import { Errno } from "../../../abi/errno";
import { S_BLKSIZE } from "../../../abi/stat";
import { addressOf, Bytes } from "../../../kernel/base/bytes";
import { Uio, uiomove } from "../../../kernel/base/io/uio";
import { diskQuota } from "../../../kernel/base/limits";
import { Mount } from "../../mount";
import { Vattr } from "../../vattr";
import { IO_APPEND, UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../vnode";
import { VOP_TRUNCATE, VOP_UPDATE } from "../../vop";
import { PageStore } from "./pages";

/** What a node is charged against the disk quota, for the kernel memory it takes. */
export const NODE_COST = 512;

let lastFileid: u64 = 0;

/** Serves as it is for FIFOs and device nodes. Whoever makes one has charged NODE_COST. */
export class TmpfsNode extends Vnode {
  constructor(mount: Mount, vattr: Vattr) {
    super(mount, vattr.type, ++lastFileid);
    this.mode = vattr.mode;
    this.uid = vattr.uid;
    this.gid = vattr.gid;
    this.rdev = vattr.rdev;
    VOP_UPDATE(this, UPDATE_ACCESS | UPDATE_MODIFY | UPDATE_CHANGE);
  }

  reclaim(): void {
    diskQuota.refund(NODE_COST);
  }
}

/** Whoever makes one has also charged for the target. */
export class TmpfsSymlink extends TmpfsNode {
  constructor(
    mount: Mount,
    vattr: Vattr,
    private readonly target: Bytes,
  ) {
    super(mount, vattr);
    this.size = target.length;
  }

  readlink(uio: Uio): Errno {
    uiomove(addressOf(this.target), this.target.length, uio);
    return Errno.OK;
  }

  reclaim(): void {
    diskQuota.refund(this.target.length);
    super.reclaim();
  }
}

export class TmpfsFile extends TmpfsNode {
  private readonly pages: PageStore = new PageStore();
  private isCharged: bool = true;
  private revision: i64 = 0;

  attachBlob(blob: i32, start: i64, size: i64): void {
    VOP_TRUNCATE(this, 0);
    this.pages.attachBlob(blob, start, size);
    this.size = size;
  }

  /** One of the host's own files. No guest can make these, and so they need not take a guest's room. */
  becomeHostsFile(blob: i32, size: i64): void {
    this.attachBlob(blob, 0, size);
    this.isCharged = false;
    diskQuota.refund(NODE_COST);
  }

  getattr(vattr: Vattr): Errno {
    super.getattr(vattr);
    vattr.blocks = (max(this.pages.allocated, this.pages.blobSize) + S_BLKSIZE - 1) / S_BLKSIZE;
    vattr.revision = this.revision;
    return Errno.OK;
  }

  read(uio: Uio, _ioflags: i32): Errno {
    if (uio.offset < this.size) this.pages.read(uio, i32(min<i64>(uio.resid, this.size - uio.offset)));
    this.noteAccess();
    return Errno.OK;
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (ioflags & IO_APPEND) uio.offset = this.size;
    const start = uio.offset;
    const error = this.pages.write(uio);
    if (uio.offset > start) this.noteChange(max(this.size, uio.offset));
    return error;
  }

  truncate(size: i64): Errno {
    if (size < this.size) this.pages.shrink(size, this.size);
    this.noteChange(size);
    return Errno.OK;
  }

  reclaim(): void {
    this.pages.shrink(0, this.size);
    if (this.isCharged) super.reclaim();
  }

  private noteChange(size: i64): void {
    this.size = size;
    this.revision++;
    VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
  }
}
