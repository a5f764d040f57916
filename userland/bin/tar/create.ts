/** Puts files into an archive. */
import { Errno } from "../../../abi/errno";
import { O_NOFOLLOW, O_RDONLY } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { errno, fail, FAILED } from "../../lib/libc/crt/errno";
import { getgrgid, getgrnam, getpwnam, getpwuid } from "../../lib/libc/etc/pwd";
import { FTS_LOGICAL, FTS_SORTED, FTS_XDEV, Visit, Walk, WalkNode } from "../../lib/libc/fs/fts";
import { joinPath, stripTrailingSlashes } from "../../lib/libc/fs/path";
import { die, diex, quoted, shown, warnx } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { BAD_NUMBER, integerArgument, parseInteger } from "../../lib/libc/stdlib/number";
import { major, minor } from "../../lib/libc/sys/device";
import { close, openat } from "../../lib/libc/sys/files";
import { readlinkat } from "../../lib/libc/sys/names";
import { stat, Stat } from "../../lib/libc/sys/stat";
import { getdate } from "../../lib/libc/time/getdate";
import { BAD_TIME } from "../../lib/libc/time/timezone";
import { identity } from "../../lib/libutil/files/copytree";
import { applyMode, BAD_MODE } from "../../lib/libutil/files/mode";
import { Kind, Member } from "./member";
import { Reporter } from "./report";
import { Exclusions } from "./selection";
import { ArchiveWriter } from "./writer";

const NO_ID = -1;

/** The value of --owner or --group: NAME, ID or NAME:ID. What it leaves out comes from the file. */
class Identity {
  name: string = "";
  id: i32 = NO_ID;

  constructor(text: string, isUser: bool) {
    const colon = text.indexOf(":");
    if (colon >= 0 || parseInteger(text) != BAD_NUMBER) {
      this.name = text.substring(0, colon);
      this.id = i32(integerArgument(text.substring(colon + 1), "id", 0, i32.MAX_VALUE));
    } else if (text != "") {
      const user = getpwnam(text);
      const group = getgrnam(text);
      this.name = text;
      this.id = isUser ? (user ? user.uid : NO_ID) : group ? group.gid : NO_ID;
    }
  }
}

/** The options that make an archive reproducible, by overriding what the files say. */
class Overrides {
  private readonly owner: Identity;
  private readonly group: Identity;
  private readonly mtime: i64;
  private readonly clamps: bool;
  private readonly mode: string;
  private readonly isNumeric: bool;

  constructor(options: Options) {
    this.owner = new Identity(options.value("owner"), true);
    this.group = new Identity(options.value("group"), false);
    this.mtime = options.has("mtime") ? timeArgument(options.value("mtime")) : BAD_TIME;
    this.clamps = options.has("clamp-mtime");
    this.mode = options.value("mode");
    this.isNumeric = options.has("numeric-owner");
    if (this.mode != "" && applyMode(this.mode, 0, false, 0) == BAD_MODE)
      diex(`invalid mode ${quoted(this.mode)}`);
    if (this.clamps && this.mtime == BAD_TIME) options.usageError("--clamp-mtime needs --mtime");
  }

  describe(attributes: Stat): Member {
    const member = new Member();
    member.type = attributes.type;
    member.mode =
      this.mode == "" ? attributes.mode : applyMode(this.mode, attributes.mode, attributes.isDirectory, 0);
    member.mtime =
      this.mtime == BAD_TIME || (this.clamps && attributes.mtime < this.mtime)
        ? attributes.mtime
        : this.mtime;
    member.major = major(attributes.rdev);
    member.minor = minor(attributes.rdev);
    member.uid = this.owner.id == NO_ID ? attributes.uid : this.owner.id;
    member.gid = this.group.id == NO_ID ? attributes.gid : this.group.id;
    if (this.isNumeric) return member;
    const user = getpwuid(member.uid);
    const group = getgrgid(member.gid);
    member.userName = user && this.owner.name == "" ? user.name : this.owner.name;
    member.groupName = group && this.group.name == "" ? group.name : this.group.name;
    return member;
  }
}

/** A date, or the path of a file that has it. */
function timeArgument(text: string): i64 {
  if (text.startsWith("/") || text.startsWith(".")) {
    const reference = stat(text);
    if (!reference) die(shown(text));
    return reference!.mtime;
  }
  const time = getdate(text);
  if (time == BAD_TIME) diex(`invalid date ${quoted(text)}`);
  return time;
}

export class Archiver {
  private readonly overrides: Overrides;
  private readonly exclusions: Exclusions;
  private readonly walkFlags: i32;
  private readonly recurses: bool;
  /** By device and inode, the name under which each file with several links was stored. */
  private readonly stored: Map<string, string> = new Map<string, string>();

  constructor(
    options: Options,
    private readonly writer: ArchiveWriter,
    private readonly archive: Stat | null,
    private readonly reporter: Reporter,
  ) {
    const order = options.value("sort", "none");
    if (order != "name" && order != "none") options.usageError(`cannot sort by ${quoted(order)}`);
    this.overrides = new Overrides(options);
    this.exclusions = new Exclusions(options);
    this.walkFlags =
      (options.has("h") ? FTS_LOGICAL : 0) |
      (order == "name" ? FTS_SORTED : 0) |
      (options.has("one-file-system") ? FTS_XDEV : 0);
    this.recurses = !options.has("no-recursion");
  }

  addTree(root: string): void {
    const walk = new Walk(stripTrailingSlashes(root), this.walkFlags);
    for (let node = walk.next(); node; node = walk.next()) {
      if (node.visit == Visit.Leave) continue;
      const path = node.path;
      const isExcluded = this.exclusions.has(path);
      if (isExcluded || !this.recurses) walk.skip();
      if (isExcluded) continue;
      if (node.visit == Visit.Failed) this.reporter.failed(path, "stat");
      else if (node.visit == Visit.Unreadable) this.reporter.failed(path, "open");
      else if (node.visit == Visit.Cycle) this.reporter.refuse(path, "file system loop");
      else if (node.stat.type == FileType.Socket) warnx(`${shown(path)}: socket ignored`);
      else if (node.stat.isRegular && node.stat.isSameFile(this.archive))
        warnx(`${shown(path)}: file is the archive; not dumped`);
      else this.add(node, path);
    }
  }

  private add(node: WalkNode, path: string): void {
    const attributes = node.stat;
    const member = this.overrides.describe(attributes);
    const lastDotDot = `/${path}/`.lastIndexOf("/../");
    member.name =
      this.reporter.withoutPrefix(path, lastDotDot < 0 ? 0 : lastDotDot + 2) +
      (attributes.isDirectory ? "/" : "");

    const mayRecur = !attributes.isDirectory && (attributes.nlink > 1 || (this.walkFlags & FTS_LOGICAL) != 0);
    const key = mayRecur ? identity(attributes) : "";
    if (mayRecur && this.stored.has(key)) {
      member.kind = Kind.HardLink;
      member.linkName = this.stored.get(key);
      this.putHeader(member, path);
      return;
    }
    const isStored = attributes.isRegular
      ? this.addRegular(node, member, path)
      : attributes.isSymlink
        ? this.addSymlink(node, member, path)
        : this.putHeader(member, attributes.isDirectory ? joinPath(path, "") : path);
    if (isStored && mayRecur) this.stored.set(key, member.name);
  }

  private addSymlink(node: WalkNode, member: Member, path: string): bool {
    const target = readlinkat(node.dirfd, node.name);
    if (target === null) return this.reporter.failed(path, "read the link");
    member.linkName = target;
    return this.putHeader(member, path);
  }

  private addRegular(node: WalkNode, member: Member, path: string): bool {
    const fd = openat(node.dirfd, node.name, O_RDONLY | (node.viaSymlink ? 0 : O_NOFOLLOW));
    if (fd == FAILED) return this.reporter.failed(path, "open");
    member.size = node.stat.size;
    const isStored = this.putHeader(member, path);
    fail(Errno.OK);
    const missing = isStored ? this.writer.putData(fd, member.size) : 0;
    if (missing > 0 && errno) this.reporter.failed(path, "read");
    else if (missing > 0) this.reporter.refuse(path, `file shrank by ${missing} bytes; padding with zeros`);
    close(fd);
    return isStored;
  }

  private putHeader(member: Member, path: string): bool {
    if (!this.writer.putHeader(member))
      return this.reporter.refuse(path, "does not fit the ustar format; not dumped");
    this.reporter.list(member, path);
    return true;
  }
}
