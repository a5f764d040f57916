/**
 * The tree walker.
 *
 *     const walk = new Walk(path, 0);
 *     for (let node = walk.next(); node; node = walk.next()) ...
 *
 * Each file is reached from its directory's descriptor, so PATH_MAX does not limit the depth, and
 * a directory that is swapped for a symbolic link cannot lead the walk astray.
 */
import { Errno } from "../../abi/errno";
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW, O_NOFOLLOW } from "../../abi/fcntl";
import { alphasort, Dirent, openDirectory, readEntries } from "./dirent";
import { errno, fail, FAILED } from "./errno";
import { close } from "./files";
import { fstat, fstatat, Stat } from "./stat";

/** Follow a symbolic link if it is the root (-H). With neither this nor the next, follow none (-P). */
export const FTS_COMFOLLOW = 0x1;
/** Follow every symbolic link (-L). */
export const FTS_LOGICAL = 0x2;
/** Do not enter a directory on another file system. */
export const FTS_XDEV = 0x4;
/** Visit each directory's entries in order of name. */
export const FTS_SORTED = 0x8;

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

export class WalkNode {
  visit: Visit = Visit.Failed;
  readonly depth: i32;
  /** For the caller's own use. */
  number: i64 = 0;

  attributes: Stat | null = null;
  viaSymlink: bool = false;
  // While it is being walked.
  fd: i32 = FAILED;
  entries: Dirent[] | null = null;
  nextEntry: i32 = 0;

  constructor(
    readonly parent: WalkNode | null,
    /** Relative to `dirfd`. For the root, the path as it was given. */
    readonly name: string,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** For any visit but Failed. */
  get stat(): Stat {
    return this.attributes!;
  }

  get dirfd(): i32 {
    const parent = this.parent;
    return parent ? parent.fd : AT_FDCWD;
  }

  /** Made on demand, because keeping every ancestor's would take memory by the square of the depth. */
  get path(): string {
    const names = new Array<string>();
    for (let node: WalkNode | null = this; node; node = node.parent) names.push(node.name);
    const root = names.pop();
    if (names.length == 0) return root;
    return (root.endsWith("/") ? root : root + "/") + names.reverse().join("/");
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
    node.fd = openDirectory(node.dirfd, node.name, node.viaSymlink ? 0 : O_NOFOLLOW);
    if (node.fd == FAILED) return visited(node, Visit.Unreadable);
    const entries = readEntries(node.fd);
    if (!entries) {
      closeNode(node);
      return visited(node, Visit.Unreadable);
    }
    node.entries = this.flags & FTS_SORTED ? entries.sort(alphasort) : entries;
    closeDistantAncestor(node);
    return this.advance(node);
  }

  /** The next entry of `directory`, or its Leave. */
  private advance(directory: WalkNode): WalkNode {
    const entries = directory.entries!;
    if (directory.nextEntry < entries.length) {
      return this.examine(new WalkNode(directory, entries[directory.nextEntry++].name));
    }
    reopenParent(directory);
    closeNode(directory);
    directory.entries = null;
    return visited(directory, Visit.Leave);
  }

  private examine(node: WalkNode): WalkNode {
    const own = fstatat(node.dirfd, node.name, AT_SYMLINK_NOFOLLOW);
    if (!own) return visited(node, Visit.Failed);
    node.attributes = own;
    if (own.isSymlink && (this.flags & FTS_LOGICAL || (this.flags & FTS_COMFOLLOW && !node.parent))) {
      const target = fstatat(node.dirfd, node.name, 0);
      // A link that leads nowhere is reported as itself.
      if (!target && errno != Errno.ENOENT) return visited(node, Visit.Failed);
      if (target) node.attributes = target;
      node.viaSymlink = target != null;
    }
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
  if (node.depth <= OPEN_DIRECTORIES_MAX) return;
  for (let i = 0; i < OPEN_DIRECTORIES_MAX; i++) node = node.parent!;
  if (!node.viaSymlink) closeNode(node.parent!);
}

/** If the tree has been moved meanwhile, the parent stays closed, and all that needs it fails. */
function reopenParent(node: WalkNode): void {
  const parent = node.parent;
  if (!parent || parent.fd != FAILED) return;
  parent.fd = openDirectory(node.fd, "..");
  if (parent.fd != FAILED && !parent.stat.isSameFile(fstat(parent.fd))) closeNode(parent);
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
