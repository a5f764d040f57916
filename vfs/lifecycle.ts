/**
 * The life of a vnode.
 *
 *     made by a file system ──► active ◄──vref── inactive ──► reclaimed
 *                                  └──last vrele────┘
 *
 * A vnode is active while anything refers to it: an open file, a working directory, a mount, a
 * lookup in progress, or a vnode whose `parent` it is. When the last reference goes, its `inactive`
 * operation chooses a Disposition. That is why an unlinked file lives until its last close.
 */
import { Errno } from "../abi/errno";
import { Bytes } from "../kernel/base/bytes";
import { CACHED_VNODES_MAX } from "../kernel/base/limits";
import { removeFrom } from "../kernel/base/list";
import { Mount } from "./mount";
import { Vnode } from "./vnode";
import { VOP_INACTIVE, VOP_ISLOCKED, VOP_LOCK, VOP_RECLAIM } from "./vop";

export enum Disposition {
  /** The vnode is the only copy of the file, as on tmpfs. */
  Keep,
  /** It can be made again, but that is worth avoiding for a while. */
  Cache,
  Reclaim,
}

/** Vnodes not yet reclaimed, and the references to them all: for finding leaks. */
export let liveVnodes = 0;
export let vnodeReferences = 0;

/** Inactive vnodes that may be reclaimed at any time, least recently used first. */
const cached = new Array<Vnode>();

/** Adds a new vnode to its mount's list. */
export function enlist(vp: Vnode): void {
  const next = vp.mount.vnodes;
  vp.nextInMount = next;
  if (next) next.previousInMount = vp;
  vp.mount.vnodes = vp;
  liveVnodes++;
  vnodeReferences++;
}

/** Takes a reference. */
export function vref(vp: Vnode): Vnode {
  assert(!vp.reclaimed, "vref of a reclaimed vnode");
  if (vp.usecount == 0 && vp.mount.cachesVnodes) removeFrom(cached, vp);
  vp.usecount++;
  vnodeReferences++;
  return vp;
}

/** Gives up a reference. A loop, because reclaiming a vnode releases its parent, to any depth. */
export function vrele(vp: Vnode): void {
  let next: Vnode | null = vp;
  while (next) {
    assert(next.usecount > 0, "vrele of an unreferenced vnode");
    vnodeReferences--;
    if (--next.usecount > 0) return;
    next = deactivate(next);
  }
}

/** Moves a reference from `held` to `wanted`, and returns that. */
export function exchange(held: Vnode, wanted: Vnode): Vnode {
  vref(wanted);
  vrele(held);
  return wanted;
}

/** Locks `vp` while its directory is locked. Parent before child is the one order allowed. */
export function lockChild(dvp: Vnode, vp: Vnode): void {
  assert(VOP_ISLOCKED(dvp), "child locked before its parent");
  VOP_LOCK(vp);
}

/** Records that `vp` is called `name` in `dvp`. */
export function setParent(vp: Vnode, dvp: Vnode, name: Bytes): void {
  const previous = vp.parent;
  vp.parent = vref(dvp);
  vp.name = name;
  if (previous) vrele(previous);
}

/** Whether `vp` is `ancestor` or lies below it on the same mount. */
export function isWithin(vp: Vnode, ancestor: Vnode): bool {
  for (let step: Vnode | null = vp; step; step = step.parent) if (step == ancestor) return true;
  return false;
}

export function reclaimCachedVnodes(): void {
  while (cached.length > 0) {
    const parent = reclaim(cached.shift());
    if (parent) vrele(parent);
  }
}

/** Reclaims every vnode of a mount. Errors: EBUSY if anything outside the mount refers to one. */
export function vflush(mount: Mount): Errno {
  reclaimCachedVnodes();
  if (outsideReferences(mount) > 0) return Errno.EBUSY;
  for (let vp = mount.vnodes; vp; vp = mount.vnodes) {
    vnodeReferences -= vp.usecount;
    reclaim(vp);
  }
  return Errno.OK;
}

/** All but the mount's own reference to its root, and each vnode's to its parent. */
export function outsideReferences(mount: Mount): i32 {
  let references = -1;
  for (let vp = mount.vnodes; vp; vp = vp!.nextInMount) references += vp.usecount - (vp.parent ? 1 : 0);
  return references;
}

/** Both return the parent of whatever they reclaim, for the caller to release. */
function deactivate(vp: Vnode): Vnode | null {
  assert(!VOP_ISLOCKED(vp), "a locked vnode lost its last reference");
  const disposition = VOP_INACTIVE(vp);
  if (disposition == Disposition.Keep) return null;
  if (disposition == Disposition.Reclaim) return reclaim(vp);
  cached.push(vp);
  return cached.length > CACHED_VNODES_MAX ? reclaim(cached.shift()) : null;
}

function reclaim(vp: Vnode): Vnode | null {
  VOP_RECLAIM(vp);
  vp.reclaimed = true;
  delist(vp);
  const parent = vp.parent;
  vp.parent = vp.lastDirectory = null;
  return parent;
}

function delist(vp: Vnode): void {
  const next = vp.nextInMount;
  const previous = vp.previousInMount;
  if (next) next.previousInMount = previous;
  if (previous) previous.nextInMount = next;
  else vp.mount.vnodes = next;
  vp.nextInMount = vp.previousInMount = null;
  liveVnodes--;
}
