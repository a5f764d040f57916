/** The directories of a union, and so all its operations on names. */
import { Errno } from "../../../abi/errno";
import { FileType } from "../../../abi/stat";
import { addressOf, Bytes } from "../../../kernel/base/bytes";
import { diskQuota } from "../../../kernel/base/limits";
import { onlySleep } from "../../../kernel/base/sched/sleep";
import { ComponentName, ISWHITEOUT } from "../../componentname";
import { DirentSink, EmptinessProbe, FIRST_COOKIE } from "../../dirent";
import { isWithin, setParent, vref, vrele } from "../../lifecycle";
import { makeFile } from "../../name/names";
import { Vattr } from "../../vattr";
import { UPDATE_CHANGE, Vnode } from "../../vnode";
import {
  VOP_LINK,
  VOP_LOCK,
  VOP_LOOKUP,
  VOP_READDIR,
  VOP_REMOVE,
  VOP_RENAME,
  VOP_UNLOCK,
  VOP_UPDATE,
  VOP_WHITEOUT,
} from "../../vop";
import { Listing } from "../listing";
import { entryCost } from "../tmpfs/directory";
import { copyUp } from "./copyup";
import { lookupIn, nameOf, Origin } from "./layers";
import { UnionNode } from "./node";

export class UnionDirectory extends UnionNode {
  private listing: MergedListing | null = null;

  lookup(cn: ComponentName): Errno {
    const upper = this.upper;
    cn.flags &= ~ISWHITEOUT;
    let error = upper ? lookupIn(upper, cn) : Errno.ENOENT;
    if (!error) return this.answer(cn, this.nodeForUpper(cn.takeResult()));
    if (cn.has(ISWHITEOUT)) return Errno.ENOENT;

    error = this.lookupLower(cn);
    return error || this.answerFromLower(cn, cn.takeResult());
  }

  readdir(sink: DirentSink): Errno {
    if (!this.listing) this.listing = new MergedListing(this);
    return this.listing!.readdir(sink);
  }

  create(cn: ComponentName, vattr: Vattr): Errno {
    return this.make(cn, vattr, null);
  }

  mknod(cn: ComponentName, vattr: Vattr): Errno {
    return this.make(cn, vattr, null);
  }

  mkdir(cn: ComponentName, vattr: Vattr): Errno {
    return this.make(cn, vattr, null);
  }

  symlink(cn: ComponentName, vattr: Vattr, target: Bytes): Errno {
    return this.make(cn, vattr, target);
  }

  link(cn: ComponentName, vp: Vnode): Errno {
    const node = vp as UnionNode;
    let error = copyUp(node, true) || this.lockUpper();
    if (error) return error;
    error = VOP_LINK(this.upper!, cn, node.upper!);
    if (!error) node.addLinks(1);
    return this.unlockUpper(error);
  }

  remove(cn: ComponentName, vp: Vnode): Errno {
    const below = this.probeLower(cn);
    const error = onlySleep(below) || this.lockUpper();
    return error || this.unlockUpper(this.erase(cn, vp as UnionNode, below == Errno.OK));
  }

  rmdir(cn: ComponentName, vp: Vnode): Errno {
    return checkEmpty(vp) || VOP_REMOVE(this, cn, vp);
  }

  rename(from: ComponentName, vp: Vnode, tdvp: Vnode, to: ComponentName, tvp: Vnode | null): Errno {
    const node = vp as UnionNode;
    const destination = tdvp as UnionDirectory;
    let error = tvp && tvp.isDirectory ? checkEmpty(tvp) : Errno.OK;
    if (!error) error = copyUp(this, true) || copyUp(destination, true) || copyUp(node, true);
    if (error) return error;
    const belowSource = this.probeLower(from);
    if (belowSource == Errno.WouldSleep) return belowSource;
    const belowTarget = tvp ? destination.probeLower(to) : Errno.ENOENT;
    if (belowTarget == Errno.WouldSleep) return belowTarget;
    // From here on there are several steps, and none may fail or sleep.
    if (!diskQuota.hasRoom(entryCost(from) + entryCost(to))) return Errno.ENOSPC;

    this.lockUpper();
    if (destination != this) destination.lockUpper();
    if (tvp) destination.erase(to, tvp as UnionNode, belowTarget == Errno.OK);
    this.moveName(from, node, destination, to, belowSource == Errno.OK);
    if (destination != this) destination.unlockUpper(Errno.OK);
    return this.unlockUpper(Errno.OK);
  }

  private moveName(
    from: ComponentName,
    node: UnionNode,
    destination: UnionDirectory,
    to: ComponentName,
    isInLower: bool,
  ): void {
    const upper = this.upper!;
    if (this.upperHas(from)) VOP_RENAME(upper, from, node.upper!, destination.upper!, to, null);
    else VOP_LINK(destination.upper!, to, node.upper!);
    if (isInLower) VOP_WHITEOUT(upper, from);

    setParent(node, destination, to.copyName());
    VOP_UPDATE(node, UPDATE_CHANGE);
    if (!node.isDirectory) return;
    this.addLinks(-1);
    destination.addLinks(1);
  }

  /** Takes a name out of the upper layer, and hides it in the lower. */
  private erase(cn: ComponentName, node: UnionNode, isInLower: bool): Errno {
    const upper = this.upper!;
    // A whiteout costs what the name did, so it can fail only if there was no name to remove.
    if (this.upperHas(cn)) VOP_REMOVE(upper, cn, node.upper!);
    const error = isInLower ? VOP_WHITEOUT(upper, cn) : Errno.OK;
    if (error) return error;
    if (node.isDirectory) this.addLinks(-1);
    node.addLinks(node.isDirectory ? -node.nlink : -1);
    return Errno.OK;
  }

  private make(cn: ComponentName, vattr: Vattr, target: Bytes | null): Errno {
    let error = this.lockUpper();
    if (error) return error;
    error = this.unlockUpper(makeFile(this.upper!, cn, vattr, target));
    if (error) return error;

    const made = cn.takeResult();
    const node = this.newNode(made, null);
    node.cover(made);
    if (node.isDirectory) this.addLinks(1);
    return this.answer(cn, node);
  }

  private lockUpper(): Errno {
    const error = copyUp(this, true);
    if (!error) VOP_LOCK(this.upper!);
    return error;
  }

  private unlockUpper(error: Errno): Errno {
    VOP_UNLOCK(this.upper!);
    return this.mirrored(error);
  }

  /** The upper directory must be locked. */
  private upperHas(cn: ComponentName): bool {
    return discard(cn, VOP_LOOKUP(this.upper!, cn)) == Errno.OK;
  }

  /** OK if the lower layer has the name. */
  private probeLower(cn: ComponentName): Errno {
    return discard(cn, this.lookupLower(cn));
  }

  private lookupLower(cn: ComponentName): Errno {
    let error = this.acquireLower();
    if (error) return onlySleep(error) || Errno.ENOENT;
    const lower = this.lower;
    error = lookupIn(lower, cn);
    vrele(lower);
    return error;
  }

  /** Both take over a reference to a file in a layer, and find its vnode in the union. */
  private nodeForUpper(upper: Vnode): UnionNode {
    const node = this.union.byUpper.get(upper.fileid);
    node.mirror(upper);
    vrele(upper);
    return vref(node) as UnionNode;
  }

  private answerFromLower(cn: ComponentName, lower: Vnode): Errno {
    const byLower = this.union.byLower;
    const known: UnionNode | null = byLower.has(lower.fileid) ? byLower.get(lower.fileid) : null;
    // The host may have given a removed file's number to a new one.
    const isKnown = known != null && known.type == lower.type && known.nlink > 0;
    const origin = new Origin(this.origin, cn.copyName(), lower);
    const node = isKnown ? (vref(known!) as UnionNode) : this.newNode(lower, origin);
    node.origin = origin;
    const error = node.mirror(node.upper ? node.upper! : lower);
    vrele(lower);
    if (error) vrele(node);
    return error || this.answer(cn, node);
  }

  private newNode(layer: Vnode, origin: Origin | null): UnionNode {
    return layer.isDirectory
      ? new UnionDirectory(this.union, layer, origin)
      : new UnionNode(this.union, layer, origin);
  }

  private answer(cn: ComponentName, node: UnionNode): Errno {
    if (node.parent != this || !cn.is(node.name!)) {
      // The host has rearranged the tree around a directory that is in use.
      if (node.isDirectory && node.parent && isWithin(this, node)) {
        vrele(node);
        return Errno.ESTALE;
      }
      setParent(node, this, cn.copyName());
    }
    cn.result = node;
    return Errno.OK;
  }
}

/** Lets go of what a lookup found, and passes its `error` on. */
function discard(cn: ComponentName, error: Errno): Errno {
  if (!error) vrele(cn.takeResult());
  return error;
}

/** Gathers the names of both layers. A lookup then decides which of them are still to be seen. */
class MergedListing extends Listing {
  constructor(private readonly directory: UnionDirectory) {
    super();
  }

  protected scan(): Errno {
    const upper = this.directory.upper;
    return this.scanLower() || (upper ? VOP_READDIR(upper, new NameGatherer(this)) : Errno.OK);
  }

  private scanLower(): Errno {
    let error = this.directory.acquireLower();
    if (error) return onlySleep(error);
    const lower = this.directory.lower;
    error = VOP_READDIR(lower, new NameGatherer(this));
    vrele(lower);
    return error;
  }

  protected offer(name: Bytes, next: i64, sink: DirentSink): Errno {
    const cn = nameOf(name);
    const error = VOP_LOOKUP(this.directory, cn);
    if (error) return error;
    const vp = cn.takeResult();
    this.wantsMore = sink.add(addressOf(name), name.length, vp.fileid, vp.type, next);
    vrele(vp);
    return Errno.OK;
  }
}

class NameGatherer extends DirentSink {
  constructor(private readonly listing: Listing) {
    super(FIRST_COOKIE);
  }

  add(name: usize, length: i32, _fileid: u64, _type: FileType, _next: i64): bool {
    this.listing.note(name, length);
    return true;
  }
}

function checkEmpty(dvp: Vnode): Errno {
  const probe = new EmptinessProbe();
  return VOP_READDIR(dvp, probe) || probe.verdict;
}
