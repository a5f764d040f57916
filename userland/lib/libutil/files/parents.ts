/** Making directories as mkdir does. Each failure is reported. */
import { Errno } from "../../../../abi/errno";
import { S_ISGID, S_ISUID } from "../../../../abi/stat";
import { errno, fail, FAILED } from "../../libc/crt/errno";
import { stripTrailingSlashes } from "../../libc/fs/path";
import { programName, quoted, warn } from "../../libc/stdio/err";
import { stdout } from "../../libc/stdio/output";
import { mkdir } from "../../libc/sys/names";
import { chmod, stat } from "../../libc/sys/stat";

export class DirectoryMaker {
  constructor(
    private readonly parentMode: i32,
    /** What to say of each directory made, as in "created"; or "" for nothing. */
    private readonly verb: string = "",
  ) {}

  make(path: string, mode: i32): bool {
    return mkdir(path, mode) == FAILED ? cannotCreate(path) : this.finish(path, mode);
  }

  /** Makes missing parents too, and accepts a directory that exists. */
  makeAll(path: string, mode: i32): bool {
    if (mkdir(path, mode) != FAILED) return this.finish(path, mode);
    const stripped = stripTrailingSlashes(path);
    for (let end = stripped.indexOf("/", 1); end > 0; end = stripped.indexOf("/", end + 1)) {
      if (!this.ensure(stripped.substring(0, end), this.parentMode, Errno.ENOTDIR)) return false;
    }
    return this.ensure(path, mode, Errno.EEXIST);
  }

  /** `ifOccupied` is the error to give for a name that exists and is no directory. */
  private ensure(path: string, mode: i32, ifOccupied: Errno): bool {
    if (mkdir(path, mode) != FAILED) return this.finish(path, mode);
    if (errno == Errno.EEXIST) {
      const existing = stat(path);
      if (existing && existing.isDirectory) return true;
      fail(existing ? ifOccupied : Errno.EEXIST);
    }
    return cannotCreate(path);
  }

  private finish(path: string, mode: i32): bool {
    if (this.verb != "") stdout.putLine(`${programName}: ${this.verb} directory ${quoted(path)}`);
    // The system call drops the set-id bits.
    if (!(mode & (S_ISUID | S_ISGID))) return true;
    return chmod(path, mode) != FAILED || warn(`cannot set the mode of ${quoted(path)}`);
  }
}

function cannotCreate(path: string): bool {
  return warn(`cannot create directory ${quoted(path)}`);
}
