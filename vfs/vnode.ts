/**
 * The vnode: a file as the kernel sees it, whatever file system holds it.
 *
 * Its methods are the operation vector. A file system subclasses Vnode and overrides what it needs;
 * the bodies here are the defaults that all share. Rules common to every file system (permissions,
 * read-only mounts, what may be renamed onto what) are checked before an operation is called.
 * Every call goes through vop.ts or vop-storage.ts, and the life cycle is told in lifecycle.ts.
 *
 * An operation that returns an Errno may sleep, by returning WouldSleep. The caller then unlocks and
 * releases everything, and the whole system call is made again later. So an operation that sleeps:
 *   - has had no effect, except that a transfer may have moved some bytes, which its uio tells;
 *   - does not sleep again for what the same call has already waited for. The repeat asks everything
 *     anew, and must get the same answers. A Progress is the place to keep them.
 * These never sleep, because a process that is killed cannot wait: close, and an advlock that unlocks.
 * Nor do the operations on blocks, whose callers hold buffers.
 */
import { Errno } from "../abi/errno";
import { LINK_MAX, NAME_MAX, PATH_MAX, PathConf, PIPE_BUF } from "../abi/limits";
import { FileType, S_BLKSIZE } from "../abi/stat";
import { Bytes } from "../kernel/base/bytes";
import { realtime } from "../kernel/base/clock";
import { Credentials } from "../kernel/base/cred";
import { Uio, uiomoveZeros } from "../kernel/base/io/uio";
import { Buf, DiskRequest, Extent } from "./block/buf";
import { ComponentName } from "./componentname";
import { DirentSink } from "./dirent";
import { Disposition, enlist } from "./lifecycle";
import { applyLock, LockList, LockRequest } from "./lockf";
import { Mount } from "./mount";
import { checkAccess } from "./permissions";
import { Special } from "./special";
import { Vattr, VNOTIME, VNOVAL } from "./vattr";
import { VOP_FSYNC, VOP_LEASE, VOP_READ, VOP_TRUNCATE, VOP_UPDATE, VOP_WRITE } from "./vop";

/** For read and write: nobody else may see part of the transfer, so it should sleep only before its first byte. */
export const IO_UNIT = 0x1;
/** Write at the end of the file, wherever that is by then. */
export const IO_APPEND = 0x2;
/** Return only when the data is on the device. */
export const IO_SYNC = 0x4;
/** Return EAGAIN rather than sleep. */
export const IO_NDELAY = 0x8;

/** For update: which times become the present. */
export const UPDATE_ACCESS = 0x1;
export const UPDATE_MODIFY = 0x2;
export const UPDATE_CHANGE = 0x4;

/** A directory is named by its parent, and by its own ".". */
export const EMPTY_DIRECTORY_LINKS = 2;

const PREFERRED_IO_SIZE = 16 << 10;
const FILE_SIZE_BITS = 54;

/** Vnodes that are locked now. There are none between system calls. */
export let lockedVnodes = 0;

let lastId: i64 = 0;

export abstract class Vnode {
  /** Tells it apart from all others, in a trace and in `inspect`. */
  readonly id: i64 = ++lastId;
  /** References. A new vnode has one, which belongs to whoever made it. */
  usecount: i32 = 1;
  reclaimed: bool = false;
  private locked: bool = false;

  /** Where it was last seen, and under what name. Every directory but a mount's root has both. */
  parent: Vnode | null = null;
  name: Bytes | null = null;
  /** In place of `parent`, for a file that has no need of one but to say where it is. Not a reference. */
  lastDirectory: Vnode | null = null;
  /** The live vnodes of a mount form a list. */
  nextInMount: Vnode | null = null;
  previousInMount: Vnode | null = null;
  /** The file system that covers this directory. */
  mountedHere: Mount | null = null;
  /** The driver of a device node, or the pipe behind a FIFO, while the file is open. */
  special: Special | null = null;
  locks: LockList | null = null;

  mode: i32 = 0;
  uid: i32 = 0;
  gid: i32 = 0;
  nlink: i32 = 1;
  rdev: i32 = 0;
  size: i64 = 0;
  atime: i64 = 0;
  mtime: i64 = 0;
  ctime: i64 = 0;

  constructor(
    readonly mount: Mount,
    readonly type: FileType,
    /** The inode number: unique within the mount, and never 0. */
    readonly fileid: u64,
  ) {
    enlist(this);
  }

  get isDirectory(): bool {
    return this.type == FileType.Directory;
  }

  /** Like Linux's relatime: only the first read after a change is recorded, which spares the clock. */
  protected noteAccess(): void {
    if (this.atime <= max(this.mtime, this.ctime) && !this.mount.readOnly) VOP_UPDATE(this, UPDATE_ACCESS);
  }

  /** Ends a write under IO_SYNC, even a short one. If its bytes are not safe, none counts as written. */
  protected syncWrite(uio: Uio): Errno {
    const error = VOP_FSYNC(this);
    if (!error || error == Errno.WouldSleep) return error;
    uio.offset -= uio.moved;
    uio.resid += uio.moved;
    uio.moved = 0;
    return error;
  }

  // ---- Names. `this` is a locked directory, and `cn` is never "." or "..". ----

  /** Finds `cn` and leaves its vnode in `cn.result`. Errors: ENOENT. */
  lookup(_cn: ComponentName): Errno {
    return Errno.ENOTDIR;
  }

  /** Makes a regular file and leaves it in `cn.result`. The name is known to be absent. */
  create(_cn: ComponentName, _vattr: Vattr): Errno {
    return Errno.EPERM;
  }

  /** Like create, for a FIFO or a device node. */
  mknod(_cn: ComponentName, _vattr: Vattr): Errno {
    return Errno.EPERM;
  }

  /** Like create, for a directory. */
  mkdir(_cn: ComponentName, _vattr: Vattr): Errno {
    return Errno.EPERM;
  }

  /** Like create, for a symbolic link. */
  symlink(_cn: ComponentName, _vattr: Vattr, _target: Bytes): Errno {
    return Errno.EPERM;
  }

  /** Gives `vp`, which is on the same mount and is no directory, another name. */
  link(_cn: ComponentName, _vp: Vnode): Errno {
    return Errno.EPERM;
  }

  /** Removes a name of `vp`, which is no directory. */
  remove(_cn: ComponentName, _vp: Vnode): Errno {
    return Errno.EPERM;
  }

  /** Removes the directory `vp`. Errors: ENOTEMPTY. */
  rmdir(_cn: ComponentName, _vp: Vnode): Errno {
    return Errno.EPERM;
  }

  /** Moves `vp` into `tdvp`, replacing `tvp`: wholly, or not at all. Errors: ENOTEMPTY. */
  rename(_from: ComponentName, _vp: Vnode, _tdvp: Vnode, _to: ComponentName, _tvp: Vnode | null): Errno {
    return Errno.EPERM;
  }

  /** Reads the target of this symbolic link. */
  readlink(_uio: Uio): Errno {
    return Errno.EINVAL;
  }

  /** The change that a lookup prepared for will not be made: forget whatever was kept for it. */
  abortop(_cn: ComponentName): void {}

  /** Marks an absent name as hidden in the layers below this one. Making the name removes the mark. */
  whiteout(_cn: ComponentName): Errno {
    return Errno.ENOTSUP;
  }

  // ---- Files ----

  /** An open file with these O_* flags is being made. Each success is matched by one close. */
  open(flags: i32): Errno {
    const special = this.special;
    return special ? special.open(flags) : Errno.OK;
  }

  close(flags: i32): Errno {
    const special = this.special;
    if (special) special.close(flags);
    return Errno.OK;
  }

  /** May `cred` do all of `wanted`, a union of R_OK, W_OK and X_OK? Errors: EACCES, EROFS. */
  access(wanted: i32, cred: Credentials): Errno {
    return checkAccess(this, wanted, cred);
  }

  getattr(vattr: Vattr): Errno {
    vattr.type = this.type;
    vattr.mode = this.mode;
    vattr.uid = this.uid;
    vattr.gid = this.gid;
    vattr.size = this.size;
    vattr.atime = this.atime;
    vattr.mtime = this.mtime;
    vattr.ctime = this.ctime;
    vattr.rdev = this.rdev;
    vattr.fsid = this.mount.fsid;
    vattr.fileid = this.fileid;
    vattr.nlink = this.nlink;
    vattr.blocks = (this.size + S_BLKSIZE - 1) / S_BLKSIZE;
    vattr.blockSize = PREFERRED_IO_SIZE;
    vattr.revision = this.ctime;
    return Errno.OK;
  }

  /** Changes each attribute that is not VNOVAL. */
  setattr(vattr: Vattr): Errno {
    if (vattr.size != VNOVAL) {
      const error = VOP_TRUNCATE(this, vattr.size);
      if (error) return error;
    }
    if (vattr.mode != VNOVAL) this.mode = vattr.mode;
    if (vattr.uid != VNOVAL) this.uid = vattr.uid;
    if (vattr.gid != VNOVAL) this.gid = vattr.gid;
    if (vattr.atime != VNOTIME) this.atime = vattr.atime;
    if (vattr.mtime != VNOTIME) this.mtime = vattr.mtime;
    VOP_UPDATE(this, UPDATE_CHANGE);
    return Errno.OK;
  }

  /** Reads at `uio.offset`. Moving nothing means the end of the file. */
  read(uio: Uio, ioflags: i32): Errno {
    const special = this.special;
    if (special) return special.read(uio, ioflags);
    return this.isDirectory ? Errno.EISDIR : Errno.EINVAL;
  }

  /** Writes at `uio.offset`. After an error, the uio tells how much was written before it. */
  write(uio: Uio, ioflags: i32): Errno {
    const special = this.special;
    if (this.type == FileType.Fifo) VOP_UPDATE(this, UPDATE_MODIFY | UPDATE_CHANGE);
    return special ? special.write(uio, ioflags) : Errno.EINVAL;
  }

  /** May the file offset become `offset`? Errors: ESPIPE, EINVAL. */
  seek(offset: i64): Errno {
    const special = this.special;
    if (special && !special.seekable) return Errno.ESPIPE;
    return offset < 0 ? Errno.EINVAL : Errno.OK;
  }

  /**
   * Offers `sink` the entries from `sink.cookie` on, each with the cookie of the next, until it
   * is full. Sets `sink.eof` if they run out first. "." and ".." have been seen to.
   */
  readdir(_sink: DirentSink): Errno {
    return Errno.ENOTDIR;
  }

  /** Writes the file to its device. */
  fsync(): Errno {
    return this.special ? Errno.EINVAL : Errno.OK;
  }

  /** Sets a regular file's size. What it gains reads as zeros. */
  truncate(_size: i64): Errno {
    return Errno.EINVAL;
  }

  /** Sets the times named by the UPDATE_* flags to the present. */
  update(which: i32): void {
    const now = realtime();
    if (which & UPDATE_ACCESS) this.atime = now;
    if (which & UPDATE_MODIFY) this.mtime = now;
    if (which & UPDATE_CHANGE) this.ctime = now;
  }

  /** The value of a limit, or VNOVAL if there is none of that name. */
  pathconf(name: PathConf): i32 {
    // prettier-ignore
    switch (name) {
      case PathConf.LinkMax: return LINK_MAX;
      case PathConf.NameMax: return NAME_MAX;
      case PathConf.PathMax: return PATH_MAX;
      case PathConf.PipeBuf: return PIPE_BUF;
      case PathConf.ChownRestricted: return 1;
      case PathConf.NoTrunc: return 1;
      case PathConf.FileSizeBits: return FILE_SIZE_BITS;
      default: return VNOVAL;
    }
  }

  // ---- Control ----

  /** `argument` is an address in the process's memory. Errors: ENOTTY for an unknown request. */
  ioctl(request: i32, argument: usize): Errno {
    const special = this.special;
    return special ? special.ioctl(request, argument) : Errno.ENOTTY;
  }

  /** An fcntl command that the descriptor layer does not know. */
  fcntl(_command: i32, _argument: i32): Errno {
    return Errno.EINVAL;
  }

  /** Which of the POLL* `events` hold now. If none does, it watches the channels that may change that. */
  poll(events: i32): i32 {
    const special = this.special;
    return special ? special.poll(events) : events;
  }

  /** Sets, clears or tests an advisory lock. Errors: EAGAIN, EDEADLK, ENOLCK. */
  advlock(request: LockRequest): Errno {
    return applyLock(this, request);
  }

  /** Cuts off everybody who has this device open. */
  revoke(): void {
    const special = this.special;
    if (special) special.revoke();
  }

  /** The attributes are about to be relied on: refresh them if somebody else can change the file. */
  lease(): Errno {
    return Errno.OK;
  }

  /** One line for a person to read. */
  print(): string {
    return `${this.mount.typeName} vnode ${this.fileid}, usecount ${this.usecount}`;
  }

  // ---- Life cycle ----

  /** The last reference has gone. Says what is to become of the vnode. */
  inactive(): Disposition {
    return this.nlink == 0 ? Disposition.Reclaim : Disposition.Keep;
  }

  /** Frees all that the file system holds for the vnode, which is never used again. */
  reclaim(): void {}

  /**
   * No call sleeps while it holds a lock, so a lock is never contended. Locks are still taken where
   * a kernel with threads would need them, and a breach of the discipline is a panic.
   */
  lock(): void {
    assert(!this.locked && this.usecount > 0, "lock of a vnode that is locked or unreferenced");
    this.locked = true;
    lockedVnodes++;
  }

  unlock(): void {
    assert(this.locked, "unlock of a vnode that is not locked");
    this.locked = false;
    lockedVnodes--;
  }

  islocked(): bool {
    return this.locked;
  }

  // ---- Pages. The defaults serve any file system that has regular files. ----

  /** May the file be mapped with this protection? Errors: ENODEV. */
  mmap(_protection: i32): Errno {
    return this.type == FileType.Regular ? Errno.OK : Errno.ENODEV;
  }

  /** Fills a mapping from the file, and what lies past the end of that with zeros. */
  getpages(uio: Uio): Errno {
    for (let before = 0; uio.resid > 0 && uio.resid != before;) {
      before = uio.resid;
      const error = VOP_READ(this, uio, 0);
      if (error) return error;
    }
    uiomoveZeros(uio.resid, uio);
    return Errno.OK;
  }

  /** Writes part of a shared mapping back. That never makes the file longer. */
  putpages(uio: Uio): Errno {
    let error = VOP_LEASE(this);
    if (error || uio.offset >= this.size) return error;
    uio.resid = i32(min<i64>(uio.resid, this.size - uio.offset));
    while (uio.resid > 0 && !error) error = VOP_WRITE(this, uio, IO_UNIT);
    return error;
  }

  // ---- Blocks, for a disk and the file systems on one. Each can fail with EIO. ----

  /** Finds the disk blocks behind at most `extent.count` of the file's, from `block` on; or a hole. */
  bmap(_block: i32, _extent: Extent): Errno {
    return Errno.ENOTSUP;
  }

  /** bmap, but it fills a hole. Errors: ENOSPC. */
  balloc(_block: i32, _extent: Extent): Errno {
    return Errno.ENOTSUP;
  }

  /** Moves a run of the file's blocks, which have not been written yet, next to each other. */
  reallocblks(_block: i32, _count: i32): Errno {
    return Errno.ENOTSUP;
  }

  /** Carries out a transfer to or from this disk. */
  strategy(_request: DiskRequest): Errno {
    return Errno.ENOTSUP;
  }

  /** Releases a changed block of this file. The file system decides when and how it is written. */
  bwrite(_bp: Buf): void {
    assert(false, "bwrite on a file system that has no buffers");
  }

  /** Holds the block of this directory that has `offset` in it. Null for EIO. */
  blkatoff(_offset: i64): Buf | null {
    return null;
  }

  /** Allocates an inode near this directory, and leaves its vnode in `cn.result`. Errors: ENOSPC. */
  valloc(_cn: ComponentName, _vattr: Vattr): Errno {
    return Errno.ENOTSUP;
  }

  /** Frees the inode of this file, which has no names and no blocks left. */
  vfree(): Errno {
    return Errno.ENOTSUP;
  }
}
