/** Path resolution: from a string of bytes to a vnode, one component at a time. */
import { Errno } from "../../abi/errno";
import { X_OK } from "../../abi/fcntl";
import { NAME_MAX, PATH_MAX, SYMLOOP_MAX } from "../../abi/limits";
import { FileType } from "../../abi/stat";
import { Layer } from "../../abi/trace";
import { findByte, SLASH } from "../../kernel/base/bytes";
import { Credentials } from "../../kernel/base/cred";
import { Direction, Uio } from "../../kernel/base/io/uio";
import { copyin } from "../../kernel/base/io/usermem";
import { TRACE_PATH_MAX } from "../../kernel/base/limits";
import { alloca, local } from "../../kernel/base/stack";
import { event, Trace } from "../../kernel/base/trace/points";
import { quote } from "../../kernel/base/trace/show";
import {
  BENEATH,
  ComponentName,
  FOLLOW,
  ISDOT,
  ISDOTDOT,
  ISLASTCN,
  ISROOT,
  LOCKPARENT,
  NameiOp,
  NOCACHE,
  TRAILINGSLASH,
  WANTPARENT,
} from "../componentname";
import { vref, vrele } from "../lifecycle";
import { dotdot } from "../mount";
import { showName, showVnode } from "../show";
import { Vnode } from "../vnode";
import { VOP_ABORTOP, VOP_ACCESS, VOP_LEASE, VOP_LOCK, VOP_LOOKUP, VOP_READLINK, VOP_UNLOCK } from "../vop";
import { cache_enter, cache_lookup, cache_purge, CacheAnswer } from "./namecache";
import { showCacheAnswer, showNameiFlags, showNameiOp } from "./show";

/** One lookup: the question, the progress, and the answer. It is made with `local`, and given a path. */
export class Nameidata {
  /** The last component, once namei has returned. */
  cn!: ComponentName;
  /** Where a relative path starts, and where an absolute one does. Neither is a reference. */
  start: Vnode | null = null;
  root: Vnode | null = null;
  /** The file, referenced; null if it is absent and may be created. */
  vp: Vnode | null = null;
  /** Its directory, referenced, under WANTPARENT or LOCKPARENT. */
  dvp: Vnode | null = null;

  /** The part of the path not yet resolved is from `cursor` to `end`. */
  cursor: usize = 0;
  end: usize = 0;
  linksFollowed: i32 = 0;
  /** How many levels below `start` the walk is, for BENEATH. */
  depth: i32 = 0;

  get pathLength(): i32 {
    return i32(this.end - this.cursor);
  }

  get isAbsolute(): bool {
    return load<u8>(this.cursor) == SLASH;
  }

  /** Fetches the path from the process. Errors: ENOENT if empty, ENAMETOOLONG, EINVAL for a NUL. */
  setPath(user: usize, length: u32, cred: Credentials): Errno {
    if (length == 0) return Errno.ENOENT;
    if (length >= u32(PATH_MAX)) return Errno.ENAMETOOLONG;
    this.setKernelPath(alloca(length), length, cred);
    const error = copyin(user, this.cursor, length);
    if (error) return error;
    return findByte(this.cursor, length, 0) < i32(length) ? Errno.EINVAL : Errno.OK;
  }

  /** Takes a path from kernel memory. It is not empty, and shorter than PATH_MAX. */
  setKernelPath(address: usize, length: i32, cred: Credentials): void {
    this.cursor = address;
    this.end = address + length;
    this.cn = local<ComponentName>();
    this.cn.cred = cred;
  }

  /** Hands `vp` and its reference to the caller. */
  takeVnode(): Vnode {
    const vp = this.vp!;
    this.vp = null;
    return vp;
  }

  /** Lets go of whatever a successful namei returned. */
  release(): void {
    if (this.vp) vrele(this.takeVnode());
    this.releaseParent();
  }

  releaseParent(): void {
    const dvp = this.dvp;
    if (!dvp) return;
    this.dvp = null;
    if (this.cn.has(LOCKPARENT)) VOP_UNLOCK(dvp);
    vrele(dvp);
  }

  /** Gives up the change that the lookup prepared for, because of `error`. */
  abort(error: Errno): Errno {
    const dvp = this.dvp;
    if (dvp) VOP_ABORTOP(dvp, this.cn);
    this.release();
    return error;
  }
}

/**
 * Resolves the path in `nd`. On success the caller must release or abort it; on failure nothing is held.
 *
 * A trailing slash makes a LOOKUP follow links and insist on a directory. For the other operations
 * it is only reported, as TRAILINGSLASH, because each has its own rule.
 * Errors: ENOENT, ENOTDIR, EACCES, ELOOP, ENAMETOOLONG, and ENOTCAPABLE under BENEATH.
 */
export function namei(nd: Nameidata, op: NameiOp, flags: i32): Errno {
  const cn = nd.cn;
  cn.op = op;
  cn.flags = (cn.flags & BENEATH) | flags | (op == NameiOp.LOOKUP ? 0 : NOCACHE);
  nd.linksFollowed = nd.depth = 0;

  if (Trace.enter(Layer.Namei, "namei")) {
    event.arg("path", showPath(nd)).arg("op", showNameiOp(op)).arg("flags", showNameiFlags(flags));
  }
  nd.dvp = vref(nd.start!);
  nd.start = null;
  const error = walk(nd);
  if (error) cn.flags &= ~LOCKPARENT;
  if (error) nd.release();
  else if (cn.has(LOCKPARENT)) VOP_LOCK(nd.dvp!);
  else if (!cn.has(WANTPARENT)) moveTo(nd, null);
  return Trace.leave(Layer.Namei, error);
}

/** The part not yet resolved. */
function showPath(nd: Nameidata): string {
  return quote(nd.cursor, min(nd.pathLength, TRACE_PATH_MAX)) + (nd.pathLength > TRACE_PATH_MAX ? "..." : "");
}

/** Ends with `nd.dvp` at the last directory and `nd.vp` at the file. */
function walk(nd: Nameidata): Errno {
  const cn = nd.cn;
  let error = restartIfAbsolute(nd);
  while (!error) {
    takeComponent(nd);
    if (Trace.enter(Layer.Namei, "step")) event.arg("dvp", showVnode(nd.dvp!)).arg("name", showName(cn));
    error = Trace.leave(Layer.Namei, step(nd, nd.dvp!));
    if (error) break;

    const vp = nd.vp!;
    if (vp.type == FileType.Symlink && shouldFollow(cn)) error = followLink(nd);
    else if (cn.has(ISLASTCN)) return checkLast(cn, vp);
    else moveTo(nd, nd.takeVnode());
  }
  return error == Errno.EJUSTRETURN ? Errno.OK : error;
}

/** Makes `dvp`, with the reference it carries, the directory being searched. */
function moveTo(nd: Nameidata, dvp: Vnode | null): void {
  vrele(nd.dvp!);
  nd.dvp = dvp;
}

function restartIfAbsolute(nd: Nameidata): Errno {
  if (!nd.isAbsolute) return Errno.OK;
  if (nd.cn.has(BENEATH)) return Errno.ENOTCAPABLE;
  moveTo(nd, vref(nd.root!));
  nd.cursor = skipSlashes(nd.cursor, nd.end);
  return Errno.OK;
}

function skipSlashes(cursor: usize, end: usize): usize {
  while (cursor < end && load<u8>(cursor) == SLASH) cursor++;
  return cursor;
}

/** Moves the next component into `nd.cn`, and the cursor past it and its slashes. */
function takeComponent(nd: Nameidata): void {
  const cn = nd.cn;
  cn.setName(nd.cursor, findByte(nd.cursor, nd.pathLength, SLASH));
  const nameEnd = cn.name + cn.length;
  nd.cursor = skipSlashes(nameEnd, nd.end);
  if (nd.cursor == nd.end) cn.flags |= nameEnd == nd.end ? ISLASTCN : ISLASTCN | TRAILINGSLASH;
}

/** Looks the current component up in `dvp`, and leaves the answer in `nd.vp`. */
function step(nd: Nameidata, dvp: Vnode): Errno {
  const cn = nd.cn;
  if (!dvp.isDirectory) return Errno.ENOTDIR;
  let error = cn.has(ISROOT) ? Errno.OK : VOP_ACCESS(dvp, X_OK, cn.cred);
  if (error) return error;
  if (cn.length > NAME_MAX) return Errno.ENAMETOOLONG;

  if (cn.has(ISDOTDOT)) nd.depth--;
  else if (!cn.has(ISDOT)) nd.depth++;
  if (nd.depth < 0 && cn.has(BENEATH)) return Errno.ENOTCAPABLE;

  VOP_LOCK(dvp);
  error = cn.has(ISDOTDOT) && dvp == nd.root ? arriveAt(dvp, cn) : lookupComponent(dvp, cn);
  VOP_UNLOCK(dvp);
  if (!error) nd.vp = cn.takeResult();
  const mayBeAbsent = cn.has(ISLASTCN) && (cn.op == NameiOp.CREATE || cn.op == NameiOp.RENAME);
  return error == Errno.ENOENT && mayBeAbsent && dvp.nlink > 0 ? Errno.EJUSTRETURN : error;
}

/** Finds `cn` in the locked directory `dvp`, crossing mount points both ways. Sets `cn.result`. */
export function lookupComponent(dvp: Vnode, cn: ComponentName): Errno {
  if (cn.has(ISDOT | ISROOT)) return arriveAt(dvp, cn);
  if (cn.has(ISDOTDOT)) return arriveAt(dotdot(dvp), cn);
  if (dvp.nlink == 0) return Errno.ENOENT;

  const error = lookupName(dvp, cn);
  if (error) return error;
  const mounted = cn.result!.mountedHere;
  if (!mounted) return Errno.OK;
  vrele(cn.takeResult());
  return arriveAt(mounted.root!, cn);
}

/** Answers with a vnode that no file system was asked for, and whose attributes may so be old. */
function arriveAt(vp: Vnode, cn: ComponentName): Errno {
  const error = cn.has(ISLASTCN) ? VOP_LEASE(vp) : Errno.OK;
  if (!error) cn.result = vref(vp);
  return error;
}

/** Asks the name cache, and then the file system. */
function lookupName(dvp: Vnode, cn: ComponentName): Errno {
  if (cn.has(NOCACHE) && cn.has(ISLASTCN)) {
    cache_purge(dvp, cn);
    return VOP_LOOKUP(dvp, cn);
  }
  const answer = cache_lookup(dvp, cn);
  if (Trace.note(Layer.Namei, "cache_lookup")) event.result = showCacheAnswer(answer);
  if (answer != CacheAnswer.Miss) return answer == CacheAnswer.Found ? Errno.OK : Errno.ENOENT;

  const error = VOP_LOOKUP(dvp, cn);
  if (!error || error == Errno.ENOENT) cache_enter(dvp, cn, cn.result);
  return error;
}

function mustBeDirectory(cn: ComponentName): bool {
  return cn.has(TRAILINGSLASH) && cn.op == NameiOp.LOOKUP;
}

function shouldFollow(cn: ComponentName): bool {
  return !cn.has(ISLASTCN) || cn.has(FOLLOW) || mustBeDirectory(cn);
}

function checkLast(cn: ComponentName, vp: Vnode): Errno {
  return mustBeDirectory(cn) && !vp.isDirectory ? Errno.ENOTDIR : Errno.OK;
}

/** Replaces the current component, the link `nd.vp`, with its target. */
function followLink(nd: Nameidata): Errno {
  if (++nd.linksFollowed > SYMLOOP_MAX) return Errno.ELOOP;
  const rest = nd.cn.name + nd.cn.length;
  const restLength = i32(nd.end - rest);
  const path = alloca(PATH_MAX + restLength);
  const target = Uio.kernel(Direction.Read, path, PATH_MAX);
  const error = VOP_READLINK(nd.vp!, target);
  vrele(nd.takeVnode());
  if (error) return error;

  if (target.moved == 0) return Errno.ENOENT;
  if (target.moved == PATH_MAX) return Errno.ENAMETOOLONG;
  memory.copy(path + target.moved, rest, restLength);
  nd.cursor = path;
  nd.end = path + target.moved + restLength;
  if (Trace.note(Layer.Namei, "followLink")) event.arg("path", showPath(nd));
  nd.depth--;
  return restartIfAbsolute(nd);
}
