/**
 * The tree walker.
 *
 *     const walk = new Walk(path, 0);
 *     for (let node = walk.next(); node; node = walk.next()) ...
 *
 * Each file is reached from its directory's descriptor, so PATH_MAX does not limit the depth, and
 * a directory that is swapped for a symbolic link cannot lead the walk astray.
 */
import { Errno } from "../../../../abi/errno";
import {
  AT_FDCWD,
  AT_SYMLINK_NOFOLLOW,
  O_CLOEXEC,
  O_DIRECTORY,
  O_NOFOLLOW,
  O_RDONLY,
  O_SEARCH,
} from "../../../../abi/fcntl";
import { PATH_MAX } from "../../../../abi/limits";
import { FileType } from "../../../../abi/stat";
import { errno, fail, FAILED } from "../crt/errno";
import { close, openat } from "../sys/files";
import { fstat, fstatat, Stat } from "../sys/stat";
import { alphasort, Dirent, readEntries } from "./dirent";
import { joinPath } from "./path";

/** Follow a symbolic link if it is the root (-H). With neither this nor the next, follow none (-P). */
export const FTS_COMFOLLOW = 0x1;
/** Follow every symbolic link (-L). */
export const FTS_LOGICAL = 0x2;
/** Do not enter a directory on another file system. */
export const FTS_XDEV = 0x4;
/** Visit each directory's entries in order of name. */
export const FTS_SORTED = 0x8;
/** Where a directory entry tells what kind of file it is, leave its attributes until `tryStat` asks. */
export const FTS_NOSTAT = 0x10;

/** The flags for the option -H, -L or -P. */
export function followFlags(option: string): i32 {
  return option == "L" ? FTS_LOGICAL : option == "H" ? FTS_COMFOLLOW : 0;
}

export enum Visit {
  /** Anything but a directory. */
  File,
  /** A directory, before its entries. Unless it is skipped, Leave or Unreadable follows. */
  Enter,
  /** A directory, after its entries. */
  Leave,
  /** A directory that cannot be read; `errno` says why. */
  Unreadable,
  /** A directory that is its own ancestor. */
  Cycle,
  /** A name whose attributes cannot be had; `errno` says why. */
  Failed,
}

/** Deeper than this, the descriptors of distant ancestors are closed, and found again through "..". */
const OPEN_DIRECTORIES_MAX = 16;
const DIRECTORY_FLAGS = O_DIRECTORY | O_CLOEXEC;

export class WalkNode {
  visit: Visit = Visit.Failed;
  readonly depth: i32;
  /** For the caller's own use. */
  number: i64 = 0;

  type: FileType = FileType.Unknown;
  attributes: Stat | null = null;
  viaSymlink: bool = false;
  // While it is being walked.
  fd: i32 = FAILED;
  entries: Dirent[] | null = null;
  nextEntry: i32 = 0;
  /** The path with a slash, kept while a directory near the root is open. */
  private prefix: string = "";

  constructor(
    readonly parent: WalkNode | null,
    /** Relative to `dirfd`. For the root, the path as it was given. */
    public name: string,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** For any visit but Failed; under FTS_NOSTAT, only for directories and after `tryStat`. */
  get stat(): Stat {
    return this.attributes!;
  }

  tryStat(): Stat | null {
    if (!this.attributes) this.attributes = fstatat(this.dirfd, this.name, AT_SYMLINK_NOFOLLOW);
    return this.attributes;
  }

  get root(): WalkNode {
    let node: WalkNode = this;
    while (node.parent) node = node.parent!;
    return node;
  }

  get dirfd(): i32 {
    const parent = this.parent;
    return parent ? parent.fd : AT_FDCWD;
  }

  /** Made on demand, because keeping every ancestor's would take memory by the square of the depth. */
  get path(): string {
    const parent = this.parent;
    if (parent && parent.prefix != "") return parent.prefix + this.name;
    const names = new Array<string>();
    for (let node: WalkNode | null = this; node; node = node.parent) names.push(node.name);
    const root = names.pop();
    if (names.length == 0) return root;
    return joinPath(root, names.reverse().join("/"));
  }

  /** Opens a directory, with O_RDONLY or O_SEARCH, for its children to be reached from. */
  open(access: i32): bool {
    this.fd = openat(this.dirfd, this.name, access | DIRECTORY_FLAGS | (this.viaSymlink ? 0 : O_NOFOLLOW));
    if (this.fd == FAILED) return false;
    if (this.depth <= OPEN_DIRECTORIES_MAX) this.prefix = joinPath(this.path, "");
    else closeDistantAncestor(this);
    return true;
  }

  /** Undoes `open`, after which `dirfd` can be used again. */
  close(): void {
    reopenParent(this);
    closeNode(this);
    this.prefix = "";
    this.entries = null;
  }
}

export class Walk {
  private current: WalkNode | null = null;
  private started: bool = false;
  private skipped: bool = false;
  private rootDevice: i32 = 0;

  constructor(
    private readonly root: string,
    private readonly flags: i32,
  ) {}

  /** Null when the walk is over. */
  next(): WalkNode | null {
    const previous = this.current;
    if (previous) this.current = this.after(previous);
    else if (!this.started) this.current = this.examine(new WalkNode(null, this.root));
    this.started = true;
    this.skipped = false;
    return this.current;
  }

  /** After Enter: pass over the directory's entries, and its Leave. */
  skip(): void {
    this.skipped = true;
  }

  /** Ends the walk early. */
  stop(): void {
    for (let node: WalkNode | null = this.current; node; node = node!.parent) closeNode(node);
    this.current = null;
  }

  private after(node: WalkNode): WalkNode | null {
    if (node.visit == Visit.Enter && !this.skipped) return this.descend(node);
    const parent = node.parent;
    if (!parent) return null;
    return this.advance(parent);
  }

  private descend(node: WalkNode): WalkNode {
    if (this.flags & FTS_XDEV && node.stat.dev != this.rootDevice) return visited(node, Visit.Leave);
    if (!node.open(O_RDONLY)) return visited(node, Visit.Unreadable);
    const entries = readEntries(node.fd);
    if (!entries) {
      node.close();
      return visited(node, Visit.Unreadable);
    }
    node.entries = this.flags & FTS_SORTED ? entries.sort(alphasort) : entries;
    return this.advance(node);
  }

  /** The next entry of `directory`, or its Leave. */
  private advance(directory: WalkNode): WalkNode {
    const entries = directory.entries!;
    if (directory.nextEntry < entries.length) {
      const entry = entries[directory.nextEntry++];
      const node = new WalkNode(directory, entry.name);
      node.type = entry.type;
      return this.needsStat(entry.type) ? this.examine(node) : visited(node, Visit.File);
    }
    directory.close();
    return visited(directory, Visit.Leave);
  }

  private needsStat(type: FileType): bool {
    if (!(this.flags & FTS_NOSTAT) || type == FileType.Unknown || type == FileType.Directory) return true;
    return type == FileType.Symlink && (this.flags & FTS_LOGICAL) != 0;
  }

  private examine(node: WalkNode): WalkNode {
    const own = node.tryStat();
    if (!own) return visited(node, Visit.Failed);
    if (own.isSymlink && (this.flags & FTS_LOGICAL || (this.flags & FTS_COMFOLLOW && !node.parent))) {
      const target = fstatat(node.dirfd, node.name, 0);
      // A link that leads nowhere is reported as itself.
      if (!target && errno != Errno.ENOENT) return visited(node, Visit.Failed);
      if (target) node.attributes = target;
      node.viaSymlink = target != null;
    }
    node.type = node.stat.type;
    if (!node.parent) this.rootDevice = node.stat.dev;
    if (!node.stat.isDirectory) return visited(node, Visit.File);
    return visited(node, this.flags & FTS_LOGICAL && isOwnAncestor(node) ? Visit.Cycle : Visit.Enter);
  }
}

function visited(node: WalkNode, visit: Visit): WalkNode {
  node.visit = visit;
  return node;
}

function isOwnAncestor(node: WalkNode): bool {
  let above = node.parent;
  while (above && !node.stat.isSameFile(above.stat)) above = above.parent;
  return above != null;
}

function closeNode(node: WalkNode): void {
  if (node.fd != FAILED) close(node.fd);
  node.fd = FAILED;
}

/** ".." does not lead back through a symbolic link, so the parent of one stays open. */
function closeDistantAncestor(node: WalkNode): void {
  for (let i = 0; i < OPEN_DIRECTORIES_MAX; i++) node = node.parent!;
  if (!node.viaSymlink) closeNode(node.parent!);
}

/** If the tree has been moved meanwhile, the parent stays closed, and all that needs it fails. */
function reopenParent(node: WalkNode): void {
  const parent = node.parent;
  if (!parent || parent.fd != FAILED) return;
  parent.fd = openat(node.fd, "..", O_SEARCH | DIRECTORY_FLAGS);
  if (parent.fd != FAILED && !parent.stat.isSameFile(fstat(parent.fd))) closeNode(parent);
}

/** Opens a directory, with O_RDONLY or O_SEARCH, by a path of any length. */
export function openDeep(path: string, access: i32): i32 {
  let dirfd = AT_FDCWD;
  for (let start = 0; start == 0 || start < path.length;) {
    const slash = path.length - start < PATH_MAX ? -1 : path.lastIndexOf("/", start + PATH_MAX - 2);
    const end = slash > start ? slash + 1 : path.length;
    const fd = openat(
      dirfd,
      path.substring(start, end),
      (end < path.length ? O_SEARCH : access) | DIRECTORY_FLAGS,
    );
    if (dirfd != AT_FDCWD) close(dirfd);
    if (fd == FAILED) return FAILED;
    dirfd = fd;
    start = end;
  }
  return dirfd;
}

/** For nftw: do not follow symbolic links; stay on one file system; report a directory after its entries. */
export const FTW_PHYS = 0x1;
export const FTW_MOUNT = 0x2;
export const FTW_DEPTH = 0x4;

/** Calls `action` once for each file, until it returns something other than 0, which is then the result. */
export function nftw(root: string, action: (node: WalkNode) => i32, flags: i32): i32 {
  const walk = new Walk(root, (flags & FTW_PHYS ? 0 : FTS_LOGICAL) | (flags & FTW_MOUNT ? FTS_XDEV : 0));
  const unwanted = flags & FTW_DEPTH ? Visit.Enter : Visit.Leave;
  let result = 0;
  for (let node = walk.next(); node && result == 0; node = walk.next()) {
    if (node.visit == Visit.Failed && !node.parent) return fail(errno);
    if (node.visit != unwanted && node.visit != Visit.Cycle) result = action(node);
  }
  walk.stop();
  return result;
}

export function ftw(root: string, action: (node: WalkNode) => i32): i32 {
  return nftw(root, action, 0);
}
