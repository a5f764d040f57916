/** Reaching into the two layers of a union, whose vnodes no path leads to. */
import { Errno } from "../../../abi/errno";
import { addressOf, Bytes } from "../../../kernel/base/bytes";
import { onlySleep } from "../../../kernel/base/sched/sleep";
import { ComponentName } from "../../componentname";
import { vref, vrele } from "../../lifecycle";
import { Vnode } from "../../vnode";
import { VOP_LOCK, VOP_LOOKUP, VOP_UNLOCK } from "../../vop";

export function nameOf(bytes: Bytes): ComponentName {
  const cn = new ComponentName();
  cn.setName(addressOf(bytes), bytes.length);
  return cn;
}

export function lookupIn(dvp: Vnode, cn: ComponentName): Errno {
  VOP_LOCK(dvp);
  const error = VOP_LOOKUP(dvp, cn);
  VOP_UNLOCK(dvp);
  return error;
}

/**
 * Where a file is in the lower layer, which does not change when the union renames it.
 * It is a path and not a reference, because on hostfs each reference holds a host descriptor.
 */
export class Origin {
  constructor(
    /** Null for the root. */
    readonly parent: Origin | null,
    readonly name: Bytes,
    /** What it last led to, which will do for as long as that has not been reclaimed. */
    public hint: Vnode,
  ) {}

  /** Makes `hint` the lower vnode, with a reference for the caller. Errors: ESTALE if the lower layer no longer has it. */
  acquire(): Errno {
    const missing = new Array<Origin>();
    let known: Origin = this;
    for (; known.hint.reclaimed; known = known.parent!) missing.push(known);

    let vp = vref(known.hint);
    while (missing.length > 0) {
      const origin = missing.pop();
      const cn = nameOf(origin.name);
      const error = lookupIn(vp, cn);
      vrele(vp);
      if (error) return onlySleep(error) || Errno.ESTALE;
      vp = cn.takeResult();
      if (vp.type != origin.hint.type) {
        vrele(vp);
        return Errno.ESTALE;
      }
      origin.hint = vp;
    }
    return Errno.OK;
  }
}
