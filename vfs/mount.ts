/** Mounted file systems, and how they join into one tree. */
import { Errno } from "../abi/errno";
import { MNT_RDONLY } from "../abi/stat";
import { MOUNTS_MAX } from "../kernel/base/limits";
import { removeFrom } from "../kernel/base/list";
import { Progress } from "../kernel/base/sched/call";
import { outsideReferences, vflush, vref, vrele } from "./lifecycle";
import { Vnode } from "./vnode";

/** The unit of a file system that has no blocks. */
const NOMINAL_BLOCK_SIZE = 4096;

/** What statfs reports. */
export class Space {
  totalBytes: i64 = 0;
  freeBytes: i64 = 0;
  totalFiles: i64 = 0;
  freeFiles: i64 = 0;
  blockSize: i32 = NOMINAL_BLOCK_SIZE;
}

let lastFsid = 0;

export abstract class Mount {
  /** Reported as `st_dev`. */
  readonly fsid: i32 = ++lastFsid;
  /** The path of its disk, or else its type. */
  source: string;
  /** Set by the file system, and referenced for as long as it is mounted. */
  root: Vnode | null = null;
  /** The directory that it hides. The root file system has none. */
  covered: Vnode | null = null;
  /** The first of its live vnodes. */
  vnodes: Vnode | null = null;
  /** The host has mounted it, and no guest may unmount it. */
  isPermanent: bool = false;
  /** False where names can change without the kernel knowing. */
  cachesNames: bool = true;
  /** True if its vnodes may choose Disposition.Cache. */
  cachesVnodes: bool = false;
  /** True if a write to one of its regular files may sleep. */
  writesMaySleep: bool = false;

  constructor(
    readonly typeName: string,
    /** MNT_* flags. */
    public flags: i32,
  ) {
    this.source = typeName;
  }

  get readOnly(): bool {
    return (this.flags & MNT_RDONLY) != 0;
  }

  /** This and `sync` may sleep, as a vnode operation may. */
  statfs(space: Space): Errno {
    space.totalBytes = space.freeBytes = 0;
    return Errno.OK;
  }

  /** Writes out whatever is not yet on the device. */
  sync(): Errno {
    return Errno.OK;
  }

  /** Nothing will use it again: leaves its device as one that was properly unmounted. */
  finish(): Errno {
    return Errno.OK;
  }

  /** Frees what it holds, after its last vnode. */
  release(): void {}
}

/** In the order they were mounted, so the root file system is first. */
export const mounts = new Array<Mount>();

export function rootVnode(): Vnode {
  return mounts[0].root!;
}

export function mountRoot(mount: Mount): void {
  assert(mounts.length == 0, "the root is already mounted");
  mounts.push(mount);
}

/** Errors: ENOTDIR, ENOENT if it has been removed, EBUSY for the root of a file system, or ENFILE if there are too many. */
export function checkMountPoint(vp: Vnode): Errno {
  if (!vp.isDirectory) return Errno.ENOTDIR;
  if (vp.nlink == 0) return Errno.ENOENT;
  if (mounts.length >= MOUNTS_MAX) return Errno.ENFILE;
  return vp.parent && !vp.mountedHere ? Errno.OK : Errno.EBUSY;
}

export function mountOn(vp: Vnode, mount: Mount): void {
  mount.covered = vref(vp);
  vp.mountedHere = mount;
  mounts.push(mount);
}

/** What not even force can overcome. Errors: EPERM; EBUSY for the root, and for one with others on it. */
export function checkUnmount(mount: Mount): Errno {
  if (!mount.covered) return Errno.EBUSY;
  if (mount.isPermanent) return Errno.EPERM;
  for (let i = 1; i < mounts.length; i++) if (mounts[i].covered!.mount == mount) return Errno.EBUSY;
  return Errno.OK;
}

/** Errors: EBUSY. */
export function unmount(mount: Mount): Errno {
  const error = vflush(mount);
  if (error) return error;
  mount.finish();
  mount.release();
  const covered = mount.covered!;
  covered.mountedHere = null;
  vrele(covered);
  removeFrom(mounts, mount);
  return Errno.OK;
}

/** The references to vnodes that are in use, and not merely holding the tree together: for finding leaks. */
export function vnodeUsers(): i32 {
  let users = 0;
  for (let i = 0; i < mounts.length; i++) users += outsideReferences(mounts[i]) - (mounts[i].covered ? 1 : 0);
  return users;
}

/** The vnode that carries the name of directory `vp`: itself, or the directory that it covers. */
export function namedVnode(vp: Vnode): Vnode {
  const covered = vp.mount.covered;
  return covered && vp == vp.mount.root ? covered : vp;
}

/** What ".." means in directory `vp`. At the top of the tree, that is `vp` again. */
export function dotdot(vp: Vnode): Vnode {
  const parent = namedVnode(vp).parent;
  return parent ? parent : vp;
}

/** The host finds its mounts by their paths, so a guest may neither move nor hide a directory on one. */
export function leadsToPermanentMount(vp: Vnode): bool {
  for (let i = 1; i < mounts.length; i++) {
    if (!mounts[i].isPermanent) continue;
    for (let at = mounts[i].root!; at != rootVnode(); at = dotdot(at)) {
      if (at == vp) return true;
      // The host has removed a directory on the way.
      if (dotdot(at) == at) break;
    }
  }
  return false;
}

/** The inode number that stat gives for directory `fileid` of `mount`, which may be covered. */
export function visibleFileid(mount: Mount, fileid: u64): u64 {
  for (let i = 1; i < mounts.length; i++) {
    const covered = mounts[i].covered!;
    if (covered.fileid == fileid && covered.mount == mount) return mounts[i].root!.fileid;
  }
  return fileid;
}

/** The progress of a sleeping call that holds a vnode. A forced unmount drops it, and the call starts afresh. */
export abstract class VnodeProgress extends Progress {
  abstract uses(mount: Mount): bool;
}
