/**
 * The directory that an archive is extracted into, and the guard that keeps it there.
 *
 * Every file is made by its last name alone, in a directory that was opened one component at a
 * time. A component may be a symbolic link, from before or from the archive, but then the directory
 * that it leads to must prove to be inside the target.
 */
import { Errno } from "../../../abi/errno";
import { AT_FDCWD, O_DIRECTORY, O_NOFOLLOW, O_SEARCH } from "../../../abi/fcntl";
import { ACCESSPERMS } from "../../../abi/stat";
import { errno, fail, FAILED } from "../../lib/libc/crt/errno";
import { close, openat } from "../../lib/libc/sys/files";
import { mkdirat } from "../../lib/libc/sys/names";
import { fstat, stat, Stat } from "../../lib/libc/sys/stat";

/** The `errno` for a path that leads outside. */
export const ESCAPES = Errno.ENOTCAPABLE;

function enter(dirfd: i32, name: string, flags: i32 = 0): i32 {
  return openat(dirfd, name, O_SEARCH | O_DIRECTORY | flags);
}

/** The target is the working directory. One directory in it is kept open, since members come in runs. */
export class Target {
  private readonly top: Stat | null = stat(".");
  private path: string = "";
  private fd: i32 = FAILED;

  /** A descriptor for the directory `path`, which has no "..". It lasts until the next call. */
  open(path: string, makesMissing: bool): i32 {
    if (this.fd != FAILED && path == this.path) return this.fd;
    if (this.fd != FAILED) close(this.fd);
    const names = path.split("/");
    let fd = enter(AT_FDCWD, ".");
    for (let i = 0; i < names.length && fd != FAILED; i++) {
      if (names[i] == "" || names[i] == ".") continue;
      const parent = fd;
      fd = this.descend(parent, names[i], makesMissing);
      close(parent);
    }
    this.path = path;
    return (this.fd = fd);
  }

  /** After a name is removed, the path of the open directory may lead somewhere else. */
  forgetPath(): void {
    this.path = "";
  }

  private descend(parent: i32, name: string, makesMissing: bool): i32 {
    let fd = enter(parent, name, O_NOFOLLOW);
    if (fd != FAILED) return fd;
    if (errno == Errno.ENOENT) {
      return makesMissing && mkdirat(parent, name, ACCESSPERMS) != FAILED
        ? enter(parent, name, O_NOFOLLOW)
        : FAILED;
    }
    fd = enter(parent, name);
    if (fd == FAILED || this.contains(fd)) return fd;
    close(fd);
    return fail(ESCAPES);
  }

  /** Climbs until it meets the target, or the root, which is its own parent. */
  private contains(directory: i32): bool {
    let below: Stat | null = null;
    for (let fd = enter(directory, "."); fd != FAILED;) {
      const here = fstat(fd);
      const isDone = !here || here.isSameFile(this.top) || here.isSameFile(below);
      const parent = isDone ? FAILED : enter(fd, "..");
      close(fd);
      if (here && here.isSameFile(this.top)) return true;
      below = here;
      fd = parent;
    }
    return false;
  }
}
