/**
 * Making and removing names. Each function takes a Nameidata whose path is set, does the lookup,
 * checks the rules that hold on every file system, and only then calls the vnode operation.
 */
import { Errno } from "../../abi/errno";
import { LINK_MAX } from "../../abi/limits";
import { FileType } from "../../abi/stat";
import { Bytes } from "../../kernel/base/bytes";
import { ComponentName, ISDOT, ISDOTDOT, ISROOT, LOCKPARENT, NameiOp, TRAILINGSLASH } from "../componentname";
import { lockChild } from "../lifecycle";
import { assignOwner, mayCreate, mayDelete } from "../permissions";
import { Vattr } from "../vattr";
import { Vnode } from "../vnode";
import {
  VOP_CREATE,
  VOP_LINK,
  VOP_MKDIR,
  VOP_MKNOD,
  VOP_REMOVE,
  VOP_RMDIR,
  VOP_SYMLINK,
  VOP_UNLOCK,
} from "../vop";
import { namei, Nameidata } from "./namei";

/** Looks up a name that must not exist yet. Errors: EEXIST. */
function lookupNewName(nd: Nameidata, type: FileType): Errno {
  const error = namei(nd, NameiOp.CREATE, LOCKPARENT);
  if (error) return error;
  if (nd.vp) return nd.abort(Errno.EEXIST);
  if (nd.cn.has(TRAILINGSLASH) && type != FileType.Directory) return nd.abort(Errno.ENOENT);
  return Errno.OK;
}

/** Makes a file of `vattr.type` with `vattr.mode`. `target` is for a symbolic link. */
export function makeNode(nd: Nameidata, vattr: Vattr, target: Bytes | null = null): Errno {
  let error = lookupNewName(nd, vattr.type);
  if (!error) error = createAfterLookup(nd, vattr, target);
  if (!error) nd.release();
  return error;
}

/** Makes the file that a CREATE lookup found absent, and leaves it in `nd.vp`. Aborts `nd` on failure. */
export function createAfterLookup(nd: Nameidata, vattr: Vattr, target: Bytes | null = null): Errno {
  const dvp = nd.dvp!;
  let error = mayCreate(dvp, nd.cn.cred);
  if (error) return nd.abort(error);

  assignOwner(dvp, vattr, nd.cn.cred);
  error = makeFile(dvp, nd.cn, vattr, target);
  if (error) return nd.abort(error);

  nd.vp = nd.cn.takeResult();
  return Errno.OK;
}

/** Calls the operation that makes a file of `vattr.type`. */
export function makeFile(dvp: Vnode, cn: ComponentName, vattr: Vattr, target: Bytes | null): Errno {
  if (vattr.type == FileType.Regular) return VOP_CREATE(dvp, cn, vattr);
  if (vattr.type == FileType.Directory) return VOP_MKDIR(dvp, cn, vattr);
  return vattr.type == FileType.Symlink ? VOP_SYMLINK(dvp, cn, vattr, target!) : VOP_MKNOD(dvp, cn, vattr);
}

/** Gives `vp` the name in `nd`. Errors: EEXIST, EXDEV, EPERM for a directory, EMLINK. */
export function makeLink(vp: Vnode, nd: Nameidata): Errno {
  let error = lookupNewName(nd, FileType.Regular);
  if (error) return error;
  const dvp = nd.dvp!;
  error = checkLink(dvp, vp, nd.cn);
  if (error) return nd.abort(error);

  lockChild(dvp, vp);
  error = VOP_LINK(dvp, nd.cn, vp);
  VOP_UNLOCK(vp);
  nd.release();
  return error;
}

function checkLink(dvp: Vnode, vp: Vnode, cn: ComponentName): Errno {
  if (dvp.mount.readOnly) return Errno.EROFS;
  if (vp.mount != dvp.mount) return Errno.EXDEV;
  const error = mayCreate(dvp, cn.cred);
  if (error) return error;
  if (vp.isDirectory) return Errno.EPERM;
  return vp.nlink >= LINK_MAX ? Errno.EMLINK : Errno.OK;
}

/** Removes a name: that of an empty directory if `directory`, and of anything else otherwise. */
export function removeName(nd: Nameidata, directory: bool): Errno {
  let error = namei(nd, NameiOp.DELETE, LOCKPARENT);
  if (error) return error;
  const dvp = nd.dvp!;
  const vp = nd.vp!;
  error = directory ? checkRmdir(dvp, vp, nd.cn) : checkUnlink(dvp, vp, nd.cn);
  if (error) return nd.abort(error);

  lockChild(dvp, vp);
  error = directory ? VOP_RMDIR(dvp, nd.cn, vp) : VOP_REMOVE(dvp, nd.cn, vp);
  VOP_UNLOCK(vp);
  nd.release();
  return error;
}

/** A directory is EISDIR and not NetBSD's EPERM, because wasi-libc's remove() depends on that. */
function checkUnlink(dvp: Vnode, vp: Vnode, cn: ComponentName): Errno {
  if (cn.has(ISDOT | ISDOTDOT | ISROOT | TRAILINGSLASH)) return vp.isDirectory ? Errno.EISDIR : Errno.ENOTDIR;
  const error = mayDelete(dvp, vp, cn.cred);
  if (error) return error;
  return vp.isDirectory ? Errno.EISDIR : Errno.OK;
}

function checkRmdir(dvp: Vnode, vp: Vnode, cn: ComponentName): Errno {
  if (cn.has(ISDOT)) return Errno.EINVAL;
  if (cn.has(ISDOTDOT)) return Errno.ENOTEMPTY;
  if (cn.has(ISROOT)) return Errno.EBUSY;
  const error = mayDelete(dvp, vp, cn.cred);
  if (error) return error;
  if (!vp.isDirectory) return Errno.ENOTDIR;
  return vp.mount != dvp.mount ? Errno.EBUSY : Errno.OK;
}
