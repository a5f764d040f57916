/** Owners and groups as arguments, and the whole of chown and chgrp. */
import { AT_SYMLINK_NOFOLLOW } from "../../../../abi/fcntl";
import { FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { getgrnam, getpwnam, groupName, userName } from "../../libc/etc/pwd";
import { followFlags, Visit, Walk, WalkNode } from "../../libc/fs/fts";
import { die, diex, quoted, warn } from "../../libc/stdio/err";
import { stdout } from "../../libc/stdio/output";
import { Options } from "../../libc/stdlib/getopt";
import { parseInteger } from "../../libc/stdlib/number";
import { fchownat, fstatat, stat, Stat } from "../../libc/sys/stat";

/** In place of an id: leave it as it is. */
export const SAME_ID = -1;

function numericId(text: string, what: string): i32 {
  const id = parseInteger(text);
  if (id < 0 || id >= i64(u32.MAX_VALUE)) diex(`invalid ${what}: ${quoted(text)}`);
  return i32(id);
}

/** Both take a name or a number, or "" for SAME_ID, and exit if it is none of those. */
export function userArgument(text: string): i32 {
  const user = getpwnam(text);
  return text == "" ? SAME_ID : user ? user.uid : numericId(text, "user");
}

export function groupArgument(text: string): i32 {
  const group = getgrnam(text);
  return text == "" ? SAME_ID : group ? group.gid : numericId(text, "group");
}

/** The file that the option `name` gives as an example. Exits if there is none. */
export function referenceFile(options: Options, name: string = "reference"): Stat {
  const file = stat(options.value(name));
  if (!file) die(`failed to get attributes of ${quoted(options.value(name))}`);
  return file!;
}

export class OwnerChange {
  constructor(
    private readonly options: Options,
    /** "ownership" or "group", for messages. */
    private readonly what: string,
    private readonly uid: i32,
    private readonly gid: i32,
  ) {}

  /** Returns the exit status. */
  applyTo(paths: string[]): i32 {
    const isRecursive = this.options.has("R");
    const flags = isRecursive ? followFlags(this.options.last("HLP")) : 0;
    // A walk that follows no link changes the links themselves, so that nothing outside the tree is touched.
    const follows = !this.options.has("h") && (!isRecursive || flags != 0);
    let status = EXIT_SUCCESS;
    for (let i = 0; i < paths.length; i++) {
      const walk = new Walk(paths[i], flags);
      for (let node = walk.next(); node; node = walk.next()) {
        if (node.visit == Visit.Enter && isRecursive) continue;
        if (!this.change(node, follows ? 0 : AT_SYMLINK_NOFOLLOW)) status = EXIT_FAILURE;
        walk.skip();
      }
    }
    return status;
  }

  private change(node: WalkNode, flags: i32): bool {
    const isQuiet = this.options.has("f");
    const isReached = node.visit != Visit.Failed && node.visit != Visit.Unreadable;
    const old = isReached ? fstatat(node.dirfd, node.name, flags) : null;
    if (!old) return !isQuiet && warn(`cannot access ${quoted(node.path)}`);
    if (fchownat(node.dirfd, node.name, this.uid, this.gid, flags) == FAILED) {
      return !isQuiet && warn(`changing ${this.what} of ${quoted(node.path)}`);
    }
    const verbosity = this.options.last("cv");
    if (verbosity == "") return true;
    const before = this.describe(old.uid, old.gid);
    const after = this.describe(this.uid, this.gid);
    if (before != after)
      stdout.putLine(`changed ${this.what} of ${quoted(node.path)} from ${before} to ${after}`);
    else if (verbosity == "v") stdout.putLine(`${this.what} of ${quoted(node.path)} retained as ${after}`);
    return true;
  }

  /** Names the ids that are being set. */
  private describe(uid: i32, gid: i32): string {
    const names = new Array<string>();
    if (this.uid != SAME_ID) names.push(userName(uid));
    if (this.gid != SAME_ID) names.push(groupName(gid));
    return names.join(":");
  }
}
