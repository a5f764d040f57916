/** Makes files from members. Whatever is in the way is removed, and never written through. */
import { Errno } from "../../../abi/errno";
import { AT_REMOVEDIR, AT_SYMLINK_NOFOLLOW, O_CREAT, O_EXCL, O_WRONLY } from "../../../abi/fcntl";
import { ACCESSPERMS, FileType, S_IRWXU, UTIME_MTIME } from "../../../abi/stat";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { getgrnam, getpwnam } from "../../lib/libc/etc/pwd";
import { DTTOIF } from "../../lib/libc/fs/dirent";
import { basename, dirname } from "../../lib/libc/fs/path";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { geteuid } from "../../lib/libc/sys/credentials";
import { makedev } from "../../lib/libc/sys/device";
import { close, openat, writeAll } from "../../lib/libc/sys/files";
import { linkat, mkdirat, mknodat, symlinkat, unlinkat } from "../../lib/libc/sys/names";
import { fchmodat, fchownat, fstatat, getumask, utimensat } from "../../lib/libc/sys/stat";
import { Kind, Member } from "./member";
import { ArchiveReader } from "./reader";
import { Reporter } from "./report";
import { ESCAPES, Target } from "./target";

export class Extractor {
  private readonly target: Target = new Target();
  /** A second open directory, for the other end of a hard link. */
  private readonly linkTarget: Target = new Target();
  /** They get their modes and times last, when nothing more is to be made in them. */
  private readonly directories: Member[] = [];
  private readonly stripped: i32;
  private readonly keepsOwner: bool;
  private readonly keepsMode: bool;
  private readonly umask: i32 = getumask();

  constructor(
    private readonly options: Options,
    private readonly reader: ArchiveReader,
    private readonly reporter: Reporter,
  ) {
    const isRoot = geteuid() == 0;
    this.stripped = i32(
      integerArgument(options.value("strip-components", "0"), "number of components", 0, i32.MAX_VALUE),
    );
    this.keepsOwner = (isRoot || options.has("same-owner")) && !options.has("o");
    this.keepsMode = (isRoot || options.has("p")) && !options.has("no-same-permissions");
  }

  extract(member: Member): void {
    const path = this.localPath(member.name);
    if (path == "") return;
    this.reporter.list(member, member.name);
    member.name = path;
    if (member.kind == Kind.HardLink) {
      member.linkName = this.localPath(member.linkName);
      if (member.linkName == "") return;
    } else if (member.type == FileType.Unknown) {
      this.reporter.refuse(
        path,
        member.kind == Kind.GnuSparse ? "sparse members are not supported" : "unknown type of member",
      );
      return;
    }
    const dirfd = this.openParent(this.target, path, true);
    if (dirfd == FAILED) return;
    const name = basename(path);
    const result = this.makeOrReplace(member, dirfd, name);
    if (result == FAILED || member.kind == Kind.HardLink) return;
    if (member.kind == Kind.Directory) this.directories.push(member);
    else if (member.kind != Kind.Regular || this.fill(result, path)) this.setAttributes(member, dirfd, name);
  }

  /** Goes backwards, so that a directory is closed after those in it, and its last mention counts. */
  finish(): void {
    const done = new Set<string>();
    for (let i = this.directories.length - 1; i >= 0; i--) {
      const member = this.directories[i];
      if (done.has(member.name)) continue;
      done.add(member.name);
      const dirfd = this.openParent(this.target, member.name, false);
      const name = basename(member.name);
      // A later member may have taken its place.
      if (dirfd != FAILED && isDirectory(dirfd, name)) this.setAttributes(member, dirfd, name);
    }
  }

  /** Where a name belongs within the target; "" if it is stripped away or refused. */
  private localPath(name: string): string {
    if (name == "" || `/${name}/`.includes("/../")) {
      this.reporter.refuse(name, name == "" ? "member name is empty" : "member name contains '..'");
      return "";
    }
    const path = this.reporter.withoutPrefix(name, 0);
    let start = 0;
    for (let i = 0; i < this.stripped; i++) {
      start = path.indexOf("/", start);
      if (start < 0) return "";
      while (path.charAt(start) == "/") start++;
    }
    return path.substring(start);
  }

  private openParent(target: Target, path: string, makesMissing: bool): i32 {
    const dirfd = target.open(dirname(path), makesMissing);
    if (dirfd == FAILED && errno == ESCAPES)
      this.reporter.refuse(path, "a symbolic link leads out of the directory");
    else if (dirfd == FAILED) this.reporter.failed(path, "open its directory");
    return dirfd;
  }

  /** Returns a descriptor for a regular file, 0 for anything else, or FAILED if nothing more is to be done. */
  private makeOrReplace(member: Member, dirfd: i32, name: string): i32 {
    const linkFd =
      member.kind == Kind.HardLink ? this.openParent(this.linkTarget, member.linkName, false) : 0;
    if (linkFd == FAILED) return FAILED;
    let result = make(member, dirfd, name, linkFd);
    if (result == FAILED && errno == Errno.EEXIST) {
      const keepsOld = this.options.has("k");
      if (this.options.has("skip-old-files")) return FAILED;
      if (member.kind == Kind.Directory && isDirectory(dirfd, name)) return keepsOld ? FAILED : 0;
      if (member.kind == Kind.HardLink && isSameFile(dirfd, name, linkFd, basename(member.linkName)))
        return 0;
      if (!keepsOld && this.remove(dirfd, name)) result = make(member, dirfd, name, linkFd);
    }
    if (result == FAILED) this.reporter.failed(member.name, "create");
    return result;
  }

  private remove(dirfd: i32, name: string): bool {
    this.target.forgetPath();
    this.linkTarget.forgetPath();
    return unlinkat(dirfd, name, isDirectory(dirfd, name) ? AT_REMOVEDIR : 0) != FAILED;
  }

  private fill(fd: i32, path: string): bool {
    const reader = this.reader;
    let isWritten = true;
    while (isWritten && reader.nextData()) isWritten = writeAll(fd, reader.address, reader.length) != FAILED;
    return (close(fd) != FAILED && isWritten) || this.reporter.failed(path, "write");
  }

  private setAttributes(member: Member, dirfd: i32, name: string): void {
    // Set-id bits must not be given to a file that has the wrong owner.
    const hasOwner = !this.keepsOwner || this.setOwner(member, dirfd, name);
    const mode = this.keepsMode && hasOwner ? member.mode : member.mode & ACCESSPERMS & ~this.umask;
    const needsMode = member.kind == Kind.Directory || mode != (member.mode & ACCESSPERMS & ~this.umask);
    if (needsMode && member.kind != Kind.Symlink && fchmodat(dirfd, name, mode) == FAILED) {
      this.reporter.failed(member.name, "change mode");
    }
    if (
      !this.options.has("m") &&
      utimensat(dirfd, name, 0, member.mtime, UTIME_MTIME, AT_SYMLINK_NOFOLLOW) == FAILED
    ) {
      this.reporter.failed(member.name, "set the time");
    }
  }

  private setOwner(member: Member, dirfd: i32, name: string): bool {
    const byName = !this.options.has("numeric-owner");
    const user = getpwnam(member.userName);
    const group = getgrnam(member.groupName);
    const uid = user && byName ? user.uid : member.uid;
    const gid = group && byName ? group.gid : member.gid;
    return (
      fchownat(dirfd, name, uid, gid, AT_SYMLINK_NOFOLLOW) != FAILED ||
      this.reporter.failed(member.name, "change owner")
    );
  }
}

function make(member: Member, dirfd: i32, name: string, linkFd: i32): i32 {
  const mode = member.mode & ACCESSPERMS;
  // prettier-ignore
  switch (member.kind) {
    case Kind.Regular: return openat(dirfd, name, O_WRONLY | O_CREAT | O_EXCL, mode);
    case Kind.Directory: return mkdirat(dirfd, name, mode | S_IRWXU);
    case Kind.Symlink: return symlinkat(member.linkName, dirfd, name);
    case Kind.HardLink: return linkat(linkFd, basename(member.linkName), dirfd, name, 0);
    default: return mknodat(dirfd, name, DTTOIF(member.type) | mode, makedev(member.major, member.minor));
  }
}

function isDirectory(dirfd: i32, name: string): bool {
  const attributes = fstatat(dirfd, name, AT_SYMLINK_NOFOLLOW);
  return attributes != null && attributes.isDirectory;
}

function isSameFile(dirfd: i32, name: string, otherFd: i32, otherName: string): bool {
  const attributes = fstatat(dirfd, name, AT_SYMLINK_NOFOLLOW);
  return attributes != null && attributes.isSameFile(fstatat(otherFd, otherName, AT_SYMLINK_NOFOLLOW));
}
