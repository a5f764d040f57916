/** Copying a file to the upper layer. Nobody can tell that it has happened: not even a time changes. */
import { Errno } from "../../../abi/errno";
import { FREAD } from "../../../abi/fcntl";
import { PATH_MAX } from "../../../abi/limits";
import { FileType } from "../../../abi/stat";
import { Bytes, copyBytes, textToBytes } from "../../../kernel/base/bytes";
import { Direction, Uio } from "../../../kernel/base/io/uio";
import { BOUNCE_SIZE, diskQuota } from "../../../kernel/base/limits";
import { Progress } from "../../../kernel/base/sched/call";
import { curthread } from "../../../kernel/base/sched/thread";
import { alloca, freea } from "../../../kernel/base/stack";
import { ComponentName } from "../../componentname";
import { vref, vrele } from "../../lifecycle";
import { makeFile } from "../../name/names";
import { Vattr } from "../../vattr";
import { Vnode } from "../../vnode";
import {
  VOP_CLOSE,
  VOP_ISLOCKED,
  VOP_LINK,
  VOP_LOCK,
  VOP_OPEN,
  VOP_READ,
  VOP_READLINK,
  VOP_REMOVE,
  VOP_TRUNCATE,
  VOP_UNLOCK,
  VOP_WRITE,
} from "../../vop";
import { nameOf } from "./layers";
import { UnionNode } from "./node";

/** No path can give this name, so it is free in every directory. */
const SCRATCH_NAME = textToBytes("/");

/** Copies up `node` and the directories above it. Its contents are left out unless `withData`. Errors: ENOSPC. */
export function copyUp(node: UnionNode, withData: bool): Errno {
  const waiting = new Array<UnionNode>();
  for (let next: UnionNode | null = node; next && !next.upper; next = homeOf(next)) waiting.push(next);
  let error = Errno.OK;
  while (!error && waiting.length > 0) error = copyOne(waiting.pop(), withData);
  return error;
}

/** The directory that its copy belongs in. One with no name, or with several, is found by number instead. */
function homeOf(node: UnionNode): UnionNode | null {
  if (node.nlink == 0 || node.isShared) return null;
  return node.parent as UnionNode | null;
}

function copyOne(node: UnionNode, withData: bool): Errno {
  let error = node.acquireLower();
  if (error) return error;
  const lower = node.lower;
  error =
    withData && lower.type == FileType.Regular ? copyWithData(node, lower) : copyWithoutData(node, lower);
  vrele(lower);
  return error;
}

function copyWithoutData(node: UnionNode, lower: Vnode): Errno {
  const buffer = alloca(PATH_MAX);
  const target = Uio.kernel(Direction.Read, buffer, PATH_MAX);
  const home = homeOf(node);
  const cn = nameOf(home ? node.name! : SCRATCH_NAME);
  let error = lower.type == FileType.Symlink ? VOP_READLINK(lower, target) : Errno.OK;
  if (!error) error = makeEmpty(node, home, cn, copyBytes(buffer, target.moved));
  if (!error) putInPlace(node, cn.takeResult());
  freea(buffer);
  return error;
}

/** The copy has no name until it is whole, since reading the original may sleep, and others run meanwhile. */
function copyWithData(node: UnionNode, lower: Vnode): Errno {
  const call = curthread.call;
  let partial = call.find<PartialCopy>();
  // Meanwhile the name has been given to another file.
  if (partial && partial.node != node) call.drop(partial);
  if (!partial || partial.node != node) {
    // A file larger than the whole disk is refused without being read.
    let error = lower.size > diskQuota.limit ? Errno.ENOSPC : VOP_OPEN(lower, FREAD);
    if (error) return error;
    const cn = nameOf(SCRATCH_NAME);
    error = makeEmpty(node, null, cn, null);
    if (error) {
      VOP_CLOSE(lower, FREAD);
      return error;
    }
    call.keep((partial = new PartialCopy(vref(node) as UnionNode, vref(lower), cn.takeResult())));
  }

  const error = partial.copyRest() || giveName(node, partial.copy);
  if (!error) putInPlace(node, vref(partial.copy));
  if (error != Errno.WouldSleep) call.drop(partial);
  return error;
}

/** It has a reference to each of the three, and has `lower` open. */
class PartialCopy extends Progress {
  private offset: i64 = 0;

  constructor(
    readonly node: UnionNode,
    private readonly lower: Vnode,
    readonly copy: Vnode,
  ) {
    super();
  }

  /** Runs of zeros become holes. */
  copyRest(): Errno {
    for (let count = 1; count > 0; this.offset += count) {
      const buffer = alloca(BOUNCE_SIZE);
      const input = Uio.kernel(Direction.Read, buffer, BOUNCE_SIZE, this.offset);
      let error = VOP_READ(this.lower, input, 0);
      count = input.moved;
      if (!error && !isAllZero(buffer, count))
        error = VOP_WRITE(this.copy, Uio.kernel(Direction.Write, buffer, count, this.offset), 0);
      freea(buffer);
      if (error) return error;
    }
    return VOP_TRUNCATE(this.copy, this.offset);
  }

  release(): void {
    VOP_CLOSE(this.lower, FREAD);
    vrele(this.copy);
    vrele(this.lower);
    vrele(this.node);
  }
}

/** Makes a file of the node's type in the upper layer, and leaves it in `cn.result`. With no `home`, it has no name. */
function makeEmpty(node: UnionNode, home: UnionNode | null, cn: ComponentName, target: Bytes | null): Errno {
  const directory = home ? home.upper! : node.union.upper.root!;
  const vattr = Vattr.blank();
  vattr.type = node.type;
  const change = new UnseenChange(directory);
  const error = makeFile(directory, cn, vattr, target);
  if (!error && !home) VOP_REMOVE(directory, cn, cn.result!);
  return change.end(error);
}

function giveName(node: UnionNode, copy: Vnode): Errno {
  const home = homeOf(node);
  if (!home) return Errno.OK;
  const change = new UnseenChange(home.upper!);
  return change.end(VOP_LINK(home.upper!, nameOf(node.name!), copy));
}

/** Takes over the reference to `copy`. */
function putInPlace(node: UnionNode, copy: Vnode): void {
  copyAttributes(node, copy);
  node.cover(copy);
}

/** A change to a directory of the upper layer that leaves its times as they were. */
class UnseenChange {
  private readonly mtime: i64;
  private readonly ctime: i64;
  /** It may be locked already, by the operation that has asked for the copy. */
  private readonly wasLocked: bool;

  constructor(private readonly directory: Vnode) {
    this.mtime = directory.mtime;
    this.ctime = directory.ctime;
    this.wasLocked = VOP_ISLOCKED(directory);
    if (!this.wasLocked) VOP_LOCK(directory);
  }

  /** Passes `error` on. */
  end(error: Errno): Errno {
    if (!this.wasLocked) VOP_UNLOCK(this.directory);
    this.directory.mtime = this.mtime;
    this.directory.ctime = this.ctime;
    return error;
  }
}

export function copyAttributes(from: Vnode, to: Vnode): void {
  to.mode = from.mode;
  to.uid = from.uid;
  to.gid = from.gid;
  to.rdev = from.rdev;
  to.atime = from.atime;
  to.mtime = from.mtime;
  to.ctime = from.ctime;
}

function isAllZero(buffer: usize, length: i32): bool {
  for (let i = 0; i < length; i++) if (load<u8>(buffer + i)) return false;
  return true;
}
