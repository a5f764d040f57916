/** The primaries that only look at a file. */
import { AT_SYMLINK_NOFOLLOW } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { FAILED } from "../../lib/libc/crt/errno";
import { getgrgid, getpwuid } from "../../lib/libc/etc/pwd";
import { openDirectory, readEntries } from "../../lib/libc/fs/dirent";
import { FNM_CASEFOLD, fnmatch } from "../../lib/libc/fs/fnmatch";
import { WalkNode } from "../../lib/libc/fs/fts";
import { basename } from "../../lib/libc/fs/path";
import { quoted } from "../../lib/libc/stdio/err";
import { close } from "../../lib/libc/sys/files";
import { readlinkat } from "../../lib/libc/sys/names";
import { faccessat, fstatat, Stat } from "../../lib/libc/sys/stat";
import { Regex } from "../../lib/libregex/regex";
import { Expression, Search } from "./expression";

/** By FileType. */
export const TYPE_LETTERS = "UpcUdUbUfUlUs";

export function nameOf(node: WalkNode): string {
  return node.parent ? node.name : basename(node.name);
}

/** What a symbolic link says; null for any other file. */
export function targetOf(node: WalkNode): string | null {
  return node.type == FileType.Symlink ? readlinkat(node.dirfd, node.name) : null;
}

export enum Subject {
  Name,
  Path,
  Target,
}

export class PatternTest extends Expression {
  /** The plain text that the pattern ends with, as in "*.c". It rules out most names cheaply. */
  private readonly ending: string;

  constructor(
    private readonly subject: Subject,
    private readonly pattern: string,
    private readonly flags: i32,
  ) {
    super();
    let start = pattern.length;
    while (start > 0 && !(flags & FNM_CASEFOLD) && !"*?[]\\".includes(pattern.charAt(start - 1))) start--;
    this.ending = pattern.substring(start);
  }

  evaluate(node: WalkNode): bool {
    const text: string | null =
      this.subject == Subject.Target
        ? targetOf(node)
        : this.subject == Subject.Name
          ? nameOf(node)
          : node.path;
    return text !== null && text.endsWith(this.ending) && fnmatch(this.pattern, text, this.flags);
  }
}

export class RegexTest extends Expression {
  constructor(private readonly regex: Regex) {
    super();
  }

  evaluate(node: WalkNode): bool {
    return this.regex.testString(node.path);
  }
}

export class TypeTest extends Expression {
  constructor(
    private readonly letters: string,
    /** For -xtype: follow a link if the walk does not, and do not if it does. */
    private readonly isContrary: bool,
  ) {
    super();
  }

  evaluate(node: WalkNode): bool {
    const isLink = node.viaSymlink || node.type == FileType.Symlink;
    const other =
      this.isContrary && isLink
        ? fstatat(node.dirfd, node.name, node.viaSymlink ? AT_SYMLINK_NOFOLLOW : 0)
        : null;
    return this.letters.includes(TYPE_LETTERS.charAt(other ? other.type : node.type));
  }
}

export class AccessTest extends Expression {
  constructor(private readonly mode: i32) {
    super();
  }

  evaluate(node: WalkNode): bool {
    return faccessat(node.dirfd, node.name, this.mode, 0) != FAILED;
  }
}

/** A test that needs the file's attributes. */
abstract class StatTest extends Expression {
  constructor(protected readonly search: Search) {
    super();
  }

  evaluate(node: WalkNode): bool {
    const stat = this.search.statOf(node);
    return stat != null && this.holds(stat, node);
  }

  protected abstract holds(stat: Stat, node: WalkNode): bool;
}

export enum Field {
  // In the order of the letters "acm".
  Atime,
  Ctime,
  Mtime,
  Size,
  Links,
  Inode,
  Device,
  Uid,
  Gid,
}

export function fieldOf(stat: Stat, field: Field): i64 {
  // prettier-ignore
  switch (field) {
    case Field.Atime: return stat.atime;
    case Field.Ctime: return stat.ctime;
    case Field.Mtime: return stat.mtime;
    case Field.Size: return stat.size;
    case Field.Links: return stat.nlink;
    case Field.Inode: return stat.ino;
    case Field.Device: return stat.dev;
    case Field.Uid: return u32(stat.uid);
    default: return u32(stat.gid);
  }
}

/** Every test of a number, a size or a time comes down to a range, which includes its ends. */
export class RangeTest extends StatTest {
  constructor(
    search: Search,
    private readonly field: Field,
    private readonly least: i64,
    private readonly most: i64,
  ) {
    super(search);
  }

  protected holds(stat: Stat, _node: WalkNode): bool {
    const value = fieldOf(stat, this.field);
    return value >= this.least && value <= this.most;
  }
}

export class ModeTest extends StatTest {
  constructor(
    search: Search,
    /** "-" for all of these bits, "/" for any, and "" for just these. */
    private readonly prefix: string,
    private readonly fileBits: i32,
    /** These differ if the mode has an X. */
    private readonly directoryBits: i32,
  ) {
    super(search);
  }

  protected holds(stat: Stat, _node: WalkNode): bool {
    const bits = stat.isDirectory ? this.directoryBits : this.fileBits;
    if (this.prefix == "/") return bits == 0 || (stat.mode & bits) != 0;
    return (this.prefix == "-" ? stat.mode & bits : stat.mode) == bits;
  }
}

export class NamelessTest extends StatTest {
  constructor(
    search: Search,
    private readonly ofUser: bool,
  ) {
    super(search);
  }

  protected holds(stat: Stat, _node: WalkNode): bool {
    return this.ofUser ? !getpwuid(stat.uid) : !getgrgid(stat.gid);
  }
}

export class EmptyTest extends StatTest {
  protected holds(stat: Stat, node: WalkNode): bool {
    if (!stat.isDirectory) return stat.isRegular && stat.size == 0;
    const fd = openDirectory(node.dirfd, node.name);
    const entries = fd != FAILED ? readEntries(fd) : null;
    if (fd != FAILED) close(fd);
    return entries ? entries.length == 0 : this.search.complain(quoted(node.path));
  }
}
