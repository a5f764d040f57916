/**
 * unionfs: a writable tmpfs laid over another file system, which is never changed.
 *
 * A name is looked for in the upper layer and then in the lower. A file is copied up before its first
 * change. Removing a name that the lower layer has leaves a whiteout in the upper, which hides it.
 * A directory shows the lower directory that it came from, even after it is renamed; one that was made
 * in the union came from none, and so is opaque.
 *
 * The lower layer may sleep, and the upper never does. So each change asks the lower layer all that it
 * needs to know before it touches the upper. A copy-up does not count as a change, since nobody can see it.
 */
import { Errno } from "../../../abi/errno";
import { MNT_NODEV, MNT_NOSUID } from "../../../abi/stat";
import { vref } from "../../lifecycle";
import { Mount, Space } from "../../mount";
import { TmpfsMount } from "../tmpfs/mount";
import { copyAttributes } from "./copyup";
import { UnionDirectory } from "./directory";
import { Origin } from "./layers";
import { UnionNode } from "./node";

export class UnionMount extends Mount {
  readonly upper: TmpfsMount = new TmpfsMount(0);
  /** Its live vnodes, by the inode number of what is behind them in each layer. */
  readonly byLower: Map<u64, UnionNode> = new Map<u64, UnionNode>();
  readonly byUpper: Map<u64, UnionNode> = new Map<u64, UnionNode>();
  /** A file with several names has been copied up, so any directory at all may hold a change. */
  hasSharedCopies: bool = false;

  /** Whoever makes one has charged NODE_COST, for the upper layer's root. */
  constructor(readonly lower: Mount) {
    super("unionfs", MNT_NOSUID | MNT_NODEV);
    this.cachesNames = false;
    const lowerRoot = lower.root!;
    const root = new UnionDirectory(this, lowerRoot, new Origin(null, new StaticArray<u8>(0), lowerRoot));
    copyAttributes(lowerRoot, this.upper.root!);
    root.cover(vref(this.upper.root!));
    this.root = root;
  }

  statfs(space: Space): Errno {
    return this.upper.statfs(space);
  }
}
