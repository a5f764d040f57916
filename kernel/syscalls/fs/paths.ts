/** From a system call's (directory descriptor, path) to a Nameidata that is ready for namei. */
import { Errno } from "../../../abi/errno";
import { AT_FDCWD } from "../../../abi/fcntl";
import { BENEATH, NameiOp } from "../../../vfs/componentname";
import { namei, Nameidata } from "../../../vfs/name/namei";
import { Process } from "../../process/process";

/** Errors: EBADF, ENOTDIR, ENOTCAPABLE for a confined process's working directory, and setPath's. */
export function preparePath(nd: Nameidata, proc: Process, dirfd: i32, path: usize, length: u32): Errno {
  const error = nd.setPath(path, length, proc.cred);
  if (error) return error;
  nd.root = proc.root;
  if (dirfd == AT_FDCWD || (nd.isAbsolute && !proc.confined)) {
    nd.start = proc.cwd;
    return proc.confined ? Errno.ENOTCAPABLE : Errno.OK;
  }

  const slot = proc.descriptors.use(dirfd);
  if (!slot) return Errno.EBADF;
  const dvp = slot.file!.vnode;
  if (!dvp || !dvp.isDirectory) return Errno.ENOTDIR;
  nd.start = dvp;
  if (proc.confined) nd.cn.flags |= BENEATH;
  return Errno.OK;
}

/** Finds an existing file. On success it is in `nd`, which the caller releases. */
export function lookupPath(
  nd: Nameidata,
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  flags: i32,
): Errno {
  return preparePath(nd, proc, dirfd, path, length) || namei(nd, NameiOp.LOOKUP, flags);
}
