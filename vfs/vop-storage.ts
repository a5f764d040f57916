/** The rest of vop.ts: the operations on pages and on blocks. */
import { Errno } from "../abi/errno";
import { Layer } from "../abi/trace";
import { showErrno, showProtection } from "../kernel/base/generated/names";
import { Direction, Uio } from "../kernel/base/io/uio";
import { Trace } from "../kernel/base/trace/points";
import { Buf, DiskRequest, Extent } from "./block/buf";
import { ComponentName } from "./componentname";
import { onName, onVnode } from "./show";
import { Vattr } from "./vattr";
import { Vnode } from "./vnode";

// ---- Pages ----

export function VOP_MMAP(vp: Vnode, protection: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_MMAP")) onVnode(vp).arg("protection", showProtection(protection));
  return Trace.leave(Layer.Vnode, vp.mmap(protection));
}

export function VOP_GETPAGES(vp: Vnode, uio: Uio): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_GETPAGES")) onVnode(vp).transfer(uio);
  return Trace.leave(Layer.Vnode, vp.getpages(uio));
}

export function VOP_PUTPAGES(vp: Vnode, uio: Uio): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_PUTPAGES")) onVnode(vp).transfer(uio);
  return Trace.leave(Layer.Vnode, vp.putpages(uio));
}

// ---- Blocks ----

export function VOP_BMAP(vp: Vnode, block: i32, extent: Extent): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_BMAP")) onVnode(vp).number("block", block).number("count", extent.count);
  return leaveWithExtent(vp.bmap(block, extent), extent);
}

export function VOP_BALLOC(vp: Vnode, block: i32, extent: Extent): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_BALLOC"))
    onVnode(vp).number("block", block).number("count", extent.count);
  return leaveWithExtent(vp.balloc(block, extent), extent);
}

export function VOP_REALLOCBLKS(vp: Vnode, block: i32, count: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_REALLOCBLKS")) onVnode(vp).number("block", block).number("count", count);
  return Trace.leave(Layer.Vnode, vp.reallocblks(block, count));
}

export function VOP_STRATEGY(vp: Vnode, request: DiskRequest): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_STRATEGY")) {
    const direction = request.direction == Direction.Read ? "read" : "write";
    onVnode(vp).number(direction, request.length).number("position", request.position);
  }
  return Trace.leave(Layer.Vnode, vp.strategy(request));
}

export function VOP_BWRITE(vp: Vnode, bp: Buf): void {
  if (Trace.enter(Layer.Vnode, "VOP_BWRITE")) onVnode(vp).number("block", bp.block);
  vp.bwrite(bp);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
}

export function VOP_BLKATOFF(dvp: Vnode, offset: i64): Buf | null {
  if (Trace.enter(Layer.Vnode, "VOP_BLKATOFF")) onVnode(dvp).number("offset", offset);
  const bp = dvp.blkatoff(offset);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(bp ? `block ${bp.block}` : showErrno(Errno.EIO));
  return bp;
}

export function VOP_VALLOC(dvp: Vnode, cn: ComponentName, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_VALLOC")) onName(dvp, cn);
  return Trace.leave(Layer.Vnode, dvp.valloc(cn, vattr));
}

export function VOP_VFREE(vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_VFREE")) onVnode(vp);
  return Trace.leave(Layer.Vnode, vp.vfree());
}

function leaveWithExtent(error: Errno, extent: Extent): Errno {
  if (error) return Trace.leave(Layer.Vnode, error);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(showExtent(extent));
  return error;
}

function showExtent(extent: Extent): string {
  if (extent.start == 0) return `hole of ${extent.count}`;
  return `${extent.count} ${extent.isNew ? "new " : ""}at ${extent.start}`;
}
