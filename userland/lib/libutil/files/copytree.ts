/**
 * Copying files of any kind, and trees of them: the whole of cp, and mv between file systems.
 *
 * The copy is a chain of WalkNodes that follows the walk of the source, so neither side is limited
 * by PATH_MAX. Every failure is reported where it happens.
 */
import {
  AT_SYMLINK_NOFOLLOW,
  O_CREAT,
  O_EXCL,
  O_NOFOLLOW,
  O_RDONLY,
  O_SEARCH,
  O_TRUNC,
  O_WRONLY,
} from "../../../../abi/fcntl";
import {
  ACCESSPERMS,
  DEFFILEMODE,
  S_BLKSIZE,
  S_IRWXU,
  S_ISGID,
  S_ISUID,
  S_ISVTX,
  UTIME_ATIME,
  UTIME_MTIME,
} from "../../../../abi/stat";
import { FAILED } from "../../libc/crt/errno";
import { DTTOIF } from "../../libc/fs/dirent";
import { openDeep, Visit, Walk, WalkNode } from "../../libc/fs/fts";
import { basename, dirname } from "../../libc/fs/path";
import { quoted, warn, warnx } from "../../libc/stdio/err";
import { close, openat } from "../../libc/sys/files";
import { linkat, mkdirat, mknodat, readlinkat, symlinkat } from "../../libc/sys/names";
import { fchmodat, fchownat, fstatat, getumask, Stat, utimensat } from "../../libc/sys/stat";
import { copyData, reportCopy } from "./copy";

export enum Preserve {
  Mode = 1,
  Owner = 2,
  Times = 4,
  Links = 8,
  All = 15,
}

export enum Holes {
  /** Where the source seems to have some. */
  Auto,
  Always,
  Never,
}

/** What is to be done about the place where a file is to go. */
export enum Placing {
  Create,
  /** Write into the file, or the directory, that is there. */
  Reuse,
  Skip,
  Fail,
}

/** As it stands, makes an exact copy where there is nothing yet. cp overrides its decisions. */
export class TreeCopier {
  walkFlags: i32 = 0;
  preserves: Preserve = Preserve.All;
  /** Whether a copy is made like any new file, without regard to the source's mode. */
  ignoresMode: bool = false;
  holes: Holes = Holes.Auto;
  /** Whether a FIFO or a device is read like a regular file, instead of being made anew. */
  readsSpecialFiles: bool = false;
  /** The first copy of each file that has several names, by the source's identity. */
  readonly copies: Map<string, WalkNode> = new Map<string, WalkNode>();
  private readonly mask: i32 = getumask();

  /** Returns whether everything was copied. */
  copy(source: string, root: WalkNode): bool {
    const walk = new Walk(source, this.walkFlags);
    let directory: WalkNode | null = null;
    let succeeded = true;
    for (let from = walk.next(); from; from = walk.next()) {
      if (from.visit == Visit.Leave || from.visit == Visit.Unreadable) {
        if (from.visit == Visit.Unreadable) succeeded = warn(`cannot access ${quoted(from.path)}`);
        if (!this.finishDirectory(from, directory!)) succeeded = false;
        directory = directory!.parent;
        continue;
      }
      const to = directory ? new WalkNode(directory, from.name) : root;
      const placing = this.mayCopy(from, root) ? this.place(from, to) : Placing.Fail;
      if (placing == Placing.Fail || (placing != Placing.Skip && !this.make(from, to, placing)))
        succeeded = false;
      if (to.fd != FAILED) directory = to;
      else walk.skip();
    }
    return succeeded;
  }

  protected place(_from: WalkNode, _to: WalkNode): Placing {
    return Placing.Create;
  }

  /** Called for each file once it is made. */
  protected announce(_from: WalkNode, _to: WalkNode): void {}

  private mayCopy(from: WalkNode, root: WalkNode): bool {
    if (from.visit == Visit.Failed) return warn(`cannot stat ${quoted(from.path)}`);
    if (from.visit == Visit.Cycle) return warnx(`cannot copy cyclic symbolic link ${quoted(from.path)}`);
    if (!from.stat.isDirectory || !from.stat.isSameFile(root.attributes)) return true;
    return warnx(`cannot copy a directory, ${quoted(from.root.name)}, into itself, ${quoted(root.name)}`);
  }

  private make(from: WalkNode, to: WalkNode, placing: Placing): bool {
    const made = from.stat.isDirectory
      ? this.startDirectory(from, to, placing)
      : this.makeFile(from, to, placing);
    if (made && !(from.stat.isDirectory && placing == Placing.Reuse)) this.announce(from, to);
    return made;
  }

  /** Until it is full, a new directory is open to its owner, whatever its mode is to be. */
  private startDirectory(from: WalkNode, to: WalkNode, placing: Placing): bool {
    to.number = placing;
    if (
      placing == Placing.Create &&
      mkdirat(to.dirfd, to.name, this.firstMode(from.stat) | S_IRWXU) == FAILED
    ) {
      return warn(`cannot create directory ${quoted(to.path)}`);
    }
    to.attributes = fstatat(to.dirfd, to.name, 0);
    if (to.attributes && placing == Placing.Create && this.mask & S_IRWXU) {
      fchmodat(to.dirfd, to.name, to.stat.mode | S_IRWXU);
    }
    return (to.attributes != null && to.open(O_SEARCH)) || warn(`cannot access ${quoted(to.path)}`);
  }

  private finishDirectory(from: WalkNode, to: WalkNode): bool {
    to.close();
    const lent = S_IRWXU & ~(this.firstMode(from.stat) & ~this.mask);
    if (to.number == Placing.Create && lent) fchmodat(to.dirfd, to.name, (to.stat.mode | S_IRWXU) & ~lent);
    return this.preserve(from.stat, to);
  }

  protected makeFile(from: WalkNode, to: WalkNode, placing: Placing): bool {
    const stat = from.stat;
    const earlier = this.earlierCopy(stat);
    if (earlier) return linkToCopy(earlier, to);
    if (this.hasContents(stat)) {
      if (!this.copyContents(from, to, placing)) return false;
    } else if (stat.isSymlink) {
      const target = readlinkat(from.dirfd, from.name);
      if (target === null) return warn(`cannot read symbolic link ${quoted(from.path)}`);
      if (symlinkat(target, to.dirfd, to.name) == FAILED)
        return warn(`cannot create symbolic link ${quoted(to.path)}`);
    } else if (mknodat(to.dirfd, to.name, DTTOIF(stat.type) | this.firstMode(stat), stat.rdev) == FAILED) {
      return warn(`cannot create special file ${quoted(to.path)}`);
    }
    if (this.preserves & Preserve.Links && stat.nlink > 1) this.copies.set(identity(stat), to);
    return this.preserve(stat, to);
  }

  protected hasContents(stat: Stat): bool {
    return stat.isRegular || (this.readsSpecialFiles && !stat.isSymlink);
  }

  /** By now mv may have removed the file's other names, so its link count says nothing. */
  protected earlierCopy(stat: Stat): WalkNode | null {
    if (this.copies.size == 0 || !this.copies.has(identity(stat))) return null;
    return this.copies.get(identity(stat));
  }

  private copyContents(from: WalkNode, to: WalkNode, placing: Placing): bool {
    const stat = from.stat;
    const input = openat(from.dirfd, from.name, O_RDONLY | (from.viaSymlink ? 0 : O_NOFOLLOW));
    if (input == FAILED) return warn(`cannot open ${quoted(from.path)} for reading`);
    const flags = O_WRONLY | (placing == Placing.Create ? O_CREAT | O_EXCL : O_TRUNC);
    const output = openat(to.dirfd, to.name, flags, this.firstMode(stat) & ACCESSPERMS);
    if (output == FAILED) {
      close(input);
      return warn(`cannot create regular file ${quoted(to.path)}`);
    }
    const isSparse =
      this.holes == Holes.Auto ? stat.blocks < stat.size / S_BLKSIZE : this.holes == Holes.Always;
    const result = copyData(
      input,
      output,
      i64.MAX_VALUE,
      isSparse && (placing == Placing.Create || to.stat.isRegular),
    );
    close(input);
    if (close(output) == FAILED) return warn(`error writing ${quoted(to.path)}`);
    return !result || reportCopy(result, from.path, to.path);
  }

  /** A copy that is yet to get its owner and mode is kept from everyone else until then. */
  private firstMode(stat: Stat): i32 {
    if (this.ignoresMode) return stat.isDirectory ? ACCESSPERMS : DEFFILEMODE;
    const isPrivate = (this.preserves & Preserve.Mode) != 0;
    return stat.mode & (isPrivate ? S_IRWXU : ACCESSPERMS | S_ISVTX);
  }

  /** Only root can give a file away, so that is no failure; but the copy must not then run as its new owner. */
  preserve(stat: Stat, to: WalkNode): bool {
    const flags = stat.isSymlink ? AT_SYMLINK_NOFOLLOW : 0;
    let mode = stat.mode;
    if (this.preserves & Preserve.Times) {
      if (utimensat(to.dirfd, to.name, stat.atime, stat.mtime, UTIME_ATIME | UTIME_MTIME, flags) == FAILED) {
        return warn(`preserving times for ${quoted(to.path)}`);
      }
    }
    if (this.preserves & Preserve.Owner && fchownat(to.dirfd, to.name, stat.uid, stat.gid, flags) == FAILED) {
      fchownat(to.dirfd, to.name, -1, stat.gid, flags);
      mode &= ~(S_ISUID | S_ISGID);
    }
    if (!(this.preserves & Preserve.Mode) || stat.isSymlink) return true;
    return (
      fchmodat(to.dirfd, to.name, mode) != FAILED || warn(`preserving permissions for ${quoted(to.path)}`)
    );
  }
}

/** A key that all the names of one file share. */
export function identity(stat: Stat): string {
  return `${stat.dev}:${stat.ino}`;
}

/** The directory of `earlier` may long since have been closed, so it is found again by name. */
function linkToCopy(earlier: WalkNode, to: WalkNode): bool {
  const path = earlier.path;
  const dirfd = openDeep(dirname(path), O_SEARCH);
  const linked = dirfd != FAILED && linkat(dirfd, basename(path), to.dirfd, to.name, 0) != FAILED;
  if (dirfd != FAILED) close(dirfd);
  return linked || warn(`cannot create hard link ${quoted(to.path)} to ${quoted(path)}`);
}
