/** Rename, whose many rules are written here once for every file system. */
import { Errno } from "../../abi/errno";
import { W_OK } from "../../abi/fcntl";
import { ISDOT, ISDOTDOT, ISROOT, NameiOp, TRAILINGSLASH, WANTPARENT } from "../componentname";
import { isWithin } from "../lifecycle";
import { leadsToPermanentMount } from "../mount";
import { mayCreate, mayDelete } from "../permissions";
import { VOP_ACCESS, VOP_LOCK, VOP_RENAME, VOP_UNLOCK } from "../vop";
import { cache_purge } from "./namecache";
import { namei, Nameidata } from "./namei";

/** Moves the name in `from` to the name in `to`. A failure changes nothing. */
export function rename(from: Nameidata, to: Nameidata): Errno {
  let error = namei(from, NameiOp.RENAME, WANTPARENT);
  if (error) return error;
  error = namei(to, NameiOp.RENAME, WANTPARENT);
  if (error) return from.abort(error);

  error = checkShape(from, to);
  // Two names of one file: POSIX asks for success, with both names left as they are.
  if (error || from.vp == to.vp) return from.abort(to.abort(error));
  error = checkPermissions(from, to);
  if (error) return from.abort(to.abort(error));

  error = renameLocked(from, to);
  to.release();
  from.release();
  return error;
}

/** Would the result still be a tree, on one file system? */
function checkShape(from: Nameidata, to: Nameidata): Errno {
  const fdvp = from.dvp!;
  const tdvp = to.dvp!;
  const vp = from.vp;
  const tvp = to.vp;
  const flags = from.cn.flags | to.cn.flags;
  if (fdvp.mount != tdvp.mount) return Errno.EXDEV;
  if (flags & (ISDOT | ISDOTDOT)) return Errno.EINVAL;
  if (!vp) return Errno.ENOENT;
  if (flags & ISROOT || vp.mount != fdvp.mount || (tvp && tvp.mount != tdvp.mount)) return Errno.EBUSY;
  if (fdvp.mount.readOnly) return Errno.EROFS;
  if (flags & TRAILINGSLASH && !vp.isDirectory) return Errno.ENOTDIR;
  if (vp.isDirectory && isWithin(tdvp, vp)) return Errno.EINVAL;
  if (vp.isDirectory && leadsToPermanentMount(vp)) return Errno.EBUSY;
  return tvp && tvp.isDirectory && isWithin(fdvp, tvp) ? Errno.ENOTEMPTY : Errno.OK;
}

function checkPermissions(from: Nameidata, to: Nameidata): Errno {
  const cred = from.cn.cred;
  const vp = from.vp!;
  const tvp = to.vp;
  let error = mayDelete(from.dvp!, vp, cred);
  if (!error) error = tvp ? mayDelete(to.dvp!, tvp, cred) : mayCreate(to.dvp!, cred);
  if (error) return error;
  if (tvp && tvp.isDirectory != vp.isDirectory) return vp.isDirectory ? Errno.ENOTDIR : Errno.EISDIR;
  // A directory that moves has its ".." rewritten.
  return vp.isDirectory && from.dvp != to.dvp ? VOP_ACCESS(vp, W_OK, cred) : Errno.OK;
}

function renameLocked(from: Nameidata, to: Nameidata): Errno {
  const fdvp = from.dvp!;
  const tdvp = to.dvp!;
  // The target's lookup may have passed through the source's name, and so cached it again.
  cache_purge(fdvp, from.cn);

  const first = isWithin(fdvp, tdvp) ? tdvp : fdvp;
  const second = first == fdvp ? tdvp : fdvp;
  VOP_LOCK(first);
  if (second != first) VOP_LOCK(second);
  const error = VOP_RENAME(fdvp, from.cn, from.vp!, tdvp, to.cn, to.vp);
  if (second != first) VOP_UNLOCK(second);
  VOP_UNLOCK(first);
  return error;
}
