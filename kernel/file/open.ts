/** Opening a file: from a path to a vnode, and from a vnode to an open file. */
import { Errno } from "../../abi/errno";
import {
  FREAD,
  FWRITE,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_SEARCH,
  O_TRUNC,
  R_OK,
  W_OK,
} from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { FOLLOW, LOCKPARENT, NameiOp, TRAILINGSLASH } from "../../vfs/componentname";
import { vref } from "../../vfs/lifecycle";
import { namei, Nameidata } from "../../vfs/name/namei";
import { createAfterLookup } from "../../vfs/name/names";
import { changeAttributes } from "../../vfs/permissions";
import { Device } from "../../vfs/special";
import { Vattr } from "../../vfs/vattr";
import { Vnode } from "../../vfs/vnode";
import { VOP_ABORTOP, VOP_ACCESS, VOP_OPEN } from "../../vfs/vop";
import { Credentials } from "../base/cred";
import { openFileQuota } from "../base/limits";
import { DescriptorTable } from "./descriptors";
import { VnodeFile } from "./vnodefile";

/**
 * Finds or makes the file, checks permissions, and truncates it. It leaves the vnode in `nd`, which the
 * caller releases. Nothing here sleeps once it has made or truncated the file.
 */
export function vn_open(nd: Nameidata, flags: i32, mode: i32): Errno {
  const exclusive = flags & O_CREAT && flags & O_EXCL;
  const follow = flags & O_NOFOLLOW || exclusive ? 0 : FOLLOW;
  let error =
    flags & O_CREAT ? namei(nd, NameiOp.CREATE, follow | LOCKPARENT) : namei(nd, NameiOp.LOOKUP, follow);
  if (error) return error;
  if (!nd.vp) return create(nd, mode);

  const vp = nd.vp!;
  if (flags & O_CREAT) VOP_ABORTOP(nd.dvp!, nd.cn);
  nd.releaseParent();
  if (exclusive) return Errno.EEXIST;
  if (nd.cn.has(TRAILINGSLASH) && !vp.isDirectory) return Errno.ENOTDIR;
  error = checkOpen(vp, flags, nd.cn.cred);
  if (!error && flags & O_TRUNC && vp.type == FileType.Regular) error = truncateToZero(vp, nd.cn.cred);
  return error;
}

/** Whoever makes a file may open it, whatever its mode. */
function create(nd: Nameidata, mode: i32): Errno {
  if (nd.cn.has(TRAILINGSLASH)) return nd.abort(Errno.EISDIR);
  const vattr = Vattr.blank();
  vattr.type = FileType.Regular;
  vattr.mode = mode;
  const error = createAfterLookup(nd, vattr);
  nd.releaseParent();
  return error;
}

function checkOpen(vp: Vnode, flags: i32, cred: Credentials): Errno {
  if (flags & (O_DIRECTORY | O_SEARCH) && !vp.isDirectory) return Errno.ENOTDIR;
  if (vp.type == FileType.Symlink) return Errno.ELOOP;
  if (vp.isDirectory && flags & (FWRITE | O_TRUNC | O_CREAT)) return Errno.EISDIR;
  return VOP_ACCESS(vp, (flags & FREAD ? R_OK : 0) | (flags & (FWRITE | O_TRUNC) ? W_OK : 0), cred);
}

function truncateToZero(vp: Vnode, cred: Credentials): Errno {
  const vattr = Vattr.blank();
  vattr.size = 0;
  return changeAttributes(vp, vattr, cred);
}

/** Opens `vp` for a VnodeFile that the caller is about to make. Errors: ENFILE, or the vnode's own. */
export function openForFile(vp: Vnode, flags: i32): Errno {
  if (!openFileQuota.charge(1)) return Errno.ENFILE;
  const error = VOP_OPEN(vp, flags);
  if (error) openFileQuota.refund(1);
  return error;
}

/** Opens `vp` as the free descriptor `fd`, with no check of permissions. */
export function openVnode(descriptors: DescriptorTable, vp: Vnode, flags: i32, fd: i32): Errno {
  const error = openForFile(vp, flags);
  if (!error) descriptors.install(fd, new VnodeFile(vref(vp), flags), (flags & O_CLOEXEC) != 0);
  return error;
}

/** A device that is never open itself: opening it gives some other file, which depends on who asks. */
export abstract class Redirect extends Device {
  open(_flags: i32): Errno {
    return Errno.EDUPFD;
  }

  /** Fills the free descriptor `fd`. `vp` is the device's own node. */
  abstract openInstead(descriptors: DescriptorTable, vp: Vnode, flags: i32, fd: i32): Errno;
}
