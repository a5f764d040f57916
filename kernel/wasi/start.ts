/**
 * Where a WASI path starts. That is at the descriptor that comes with it, except for one preopen.
 *
 * A C library that the loader has not recognised may send "x" and "/x" as the same bytes. Such paths arrive at a
 * CwdOrRoot preopen. One that could be either is good enough to read, if only one of the two exists, but
 * never to change anything. docs/wasi.md has the rules.
 */
import { Errno } from "../../abi/errno";
import { AT_FDCWD } from "../../abi/fcntl";
import { PreopenKind } from "../../abi/host";
import { NameiOp } from "../../vfs/componentname";
import { pathOf } from "../../vfs/name/getcwd";
import { namei, Nameidata } from "../../vfs/name/namei";
import { Vnode } from "../../vfs/vnode";
import { bytesToText, copyBytes, findByte, SLASH } from "../base/bytes";
import { local } from "../base/stack";
import { Process } from "../process/process";
import { annotationOf } from "./annotation";
import { CHANGING_RIGHTS, refuseGuess, requireRights } from "./rights";

/** It is made with `local`. */
export class Start {
  /** What to give the native call. */
  dirfd: i32 = 0;
  /** Whether the program may have meant another file. */
  isGuess: bool = false;

  /** For a call that needs `rights`. Errors: requireRights's and setPath's; ENOTCAPABLE if a guess will not do. */
  find(proc: Process, fd: i32, path: usize, length: u32, rights: i32): Errno {
    const error = requireRights(proc, fd, rights);
    if (error) return error;
    const annotation = annotationOf(proc.descriptors.use(fd)!);
    this.dirfd = fd;
    this.isGuess = annotation.isGuess;
    if (annotation.preopenKind != PreopenKind.CwdOrRoot || proc.cwd == proc.root) return Errno.OK;
    const nd = local<Nameidata>();
    return nd.setPath(path, length, proc.cred) || this.choose(proc, nd, rights);
  }

  /** The preopen itself is the root. */
  private choose(proc: Process, nd: Nameidata, rights: i32): Errno {
    const path = bytesToText(copyBytes(nd.cursor, nd.pathLength));
    if (nd.isAbsolute) return Errno.OK;
    if (path == ".." || path.startsWith("../") || path.startsWith("./")) {
      this.dirfd = AT_FDCWD;
      return Errno.OK;
    }
    if (looksAbsolute(proc, path)) {
      const error = lookFor(proc, proc.cwd, nd, findByte(nd.cursor, nd.pathLength, SLASH));
      if (error) return error == Errno.WouldSleep ? error : Errno.OK;
    }
    return rights & CHANGING_RIGHTS ? refuseGuess(proc) : this.guess(proc, nd);
  }

  private guess(proc: Process, nd: Nameidata): Errno {
    const atRoot = lookFor(proc, proc.root, nd, nd.pathLength);
    const atCwd = atRoot == Errno.WouldSleep ? atRoot : lookFor(proc, proc.cwd, nd, nd.pathLength);
    if (atCwd == Errno.WouldSleep) return atCwd;
    if (!atRoot && !atCwd) return refuseGuess(proc);
    if (atRoot) this.dirfd = AT_FDCWD;
    this.isGuess = true;
    return Errno.OK;
  }
}

/** Whether, with a slash before it, it is beneath the working directory or /dev. */
function looksAbsolute(proc: Process, path: string): bool {
  const cwd = pathOf(proc.cwd, proc.root);
  return path.startsWith("dev/") || (cwd != null && `/${path}`.startsWith(`${bytesToText(cwd)}/`));
}

/** Looks up the first `length` bytes of the path in `nd`, from `start`. */
function lookFor(proc: Process, start: Vnode, nd: Nameidata, length: i32): Errno {
  const probe = local<Nameidata>();
  probe.setKernelPath(nd.cursor, length, proc.cred);
  probe.root = proc.root;
  probe.start = start;
  const error = namei(probe, NameiOp.LOOKUP, 0);
  probe.release();
  return error;
}
