/** Copying a file to the upper layer. Nobody can tell that it has happened: not even a time changes. */
import { Errno } from "../../../abi/errno";
import { FREAD } from "../../../abi/fcntl";
import { PATH_MAX } from "../../../abi/limits";
import { FileType } from "../../../abi/stat";
import { Bytes, copyBytes, textToBytes } from "../../../kernel/base/bytes";
import { Direction, Uio } from "../../../kernel/base/io/uio";
import { BOUNCE_SIZE, diskQuota } from "../../../kernel/base/limits";
import { alloca, freea } from "../../../kernel/base/stack";
import { vrele } from "../../lifecycle";
import { makeFile } from "../../name/names";
import { Vattr } from "../../vattr";
import { Vnode } from "../../vnode";
import {
  VOP_CLOSE,
  VOP_ISLOCKED,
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
  const lower = node.acquireLower();
  if (!lower) return Errno.ESTALE;
  const home = homeOf(node);
  const directory = home ? home.upper! : node.union.upper.root!;
  const mtime = directory.mtime;
  const ctime = directory.ctime;

  // The directory may be locked already, by the operation that has asked for the copy.
  const wasLocked = VOP_ISLOCKED(directory);
  if (!wasLocked) VOP_LOCK(directory);
  const error = copyInto(directory, home ? node.name! : SCRATCH_NAME, node, lower, withData);
  if (!wasLocked) VOP_UNLOCK(directory);
  directory.mtime = mtime;
  directory.ctime = ctime;
  vrele(lower);
  return error;
}

function copyInto(directory: Vnode, name: Bytes, node: UnionNode, lower: Vnode, withData: bool): Errno {
  const cn = nameOf(name);
  const buffer = alloca(PATH_MAX);
  const uio = Uio.kernel(Direction.Read, buffer, PATH_MAX);
  let error = lower.type == FileType.Symlink ? VOP_READLINK(lower, uio) : Errno.OK;
  const vattr = new Vattr();
  vattr.type = lower.type;
  if (!error) error = makeFile(directory, cn, vattr, copyBytes(buffer, uio.moved));
  if (error) return error;

  const copy = cn.takeResult();
  if (withData && lower.type == FileType.Regular) error = copyData(lower, copy);
  if (error || name == SCRATCH_NAME) VOP_REMOVE(directory, cn, copy);
  if (error) {
    vrele(copy);
    return error;
  }
  copyAttributes(node, copy);
  node.cover(copy);
  return Errno.OK;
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

/** Runs of zeros become holes. A file larger than the whole disk is refused without being read. */
function copyData(from: Vnode, to: Vnode): Errno {
  let error = from.size > diskQuota.limit ? Errno.ENOSPC : VOP_OPEN(from, FREAD);
  if (error) return error;
  let offset: i64 = 0;
  for (let count = 1; !error && count > 0; offset += count) {
    const buffer = alloca(BOUNCE_SIZE);
    const uio = Uio.kernel(Direction.Read, buffer, BOUNCE_SIZE, offset);
    error = VOP_READ(from, uio, 0);
    count = uio.moved;
    if (!error && !isAllZero(buffer, count))
      error = VOP_WRITE(to, Uio.kernel(Direction.Write, buffer, count, offset), 0);
    freea(buffer);
  }
  VOP_CLOSE(from, FREAD);
  return error || VOP_TRUNCATE(to, offset);
}

function isAllZero(buffer: usize, length: i32): bool {
  for (let i = 0; i < length; i++) if (load<u8>(buffer + i)) return false;
  return true;
}
