import { AT_FDCWD, O_RDONLY } from "../../abi/fcntl";
import { UTIME_ATIME, UTIME_MTIME } from "../../abi/stat";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { WalkNode } from "../lib/libc/fs/fts";
import { dirname } from "../lib/libc/fs/path";
import { diex, quoted, warn, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { close, open } from "../lib/libc/sys/files";
import { chmod, fchownat, lstat, stat, Stat, umask, utimensat } from "../lib/libc/sys/stat";
import { copyData, Replacement, reportCopy } from "../lib/libutil/files/copy";
import { applyMode, BAD_MODE } from "../lib/libutil/files/mode";
import { groupArgument, SAME_ID, userArgument } from "../lib/libutil/files/owner";
import { DirectoryMaker } from "../lib/libutil/files/parents";
import { backUp, Targets, wantsBackup } from "../lib/libutil/files/target";

const HELP = `usage: install [-bCcDpTv] [-g GROUP] [-m MODE] [-o OWNER] SOURCE TARGET
       install [-bCcpv] [-g GROUP] [-m MODE] [-o OWNER] SOURCE... DIRECTORY
       install -d [-v] [-g GROUP] [-m MODE] [-o OWNER] DIRECTORY...

Copies files into place, with a given mode and owner.

  -m, --mode=MODE                   sets the mode, instead of 755
  -o, --owner=OWNER                 sets the owner
  -g, --group=GROUP                 sets the group
  -p, --preserve-timestamps         keeps the source's times
  -C, --compare                     leaves alone a target that is already as it should be
  -d, --directory                   makes directories, and their parents
  -D                                makes the directories that the target needs
  -b                                keeps what it would overwrite, as NAME~
      --backup[=METHOD]             the same: simple, numbered, existing or none
  -S, --suffix=SUFFIX               the same, with SUFFIX for ~
  -t, --target-directory=DIRECTORY  installs every operand there
  -T, --no-target-directory         never installs into TARGET
  -v, --verbose                     names each thing made
  -c                                copies, which install always does

Lacks: -s.
`;

const DEFAULT_MODE = "755";
const PARENT_MODE = 0o755;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const installer = new Installer(options);
  umask(0);
  let status = EXIT_SUCCESS;
  if (options.has("d")) {
    const paths = options.expectOperands(1);
    for (let i = 0; i < paths.length; i++) {
      if (!installer.makeDirectories(paths[i]) || !installer.setAttributes(paths[i], paths[i]))
        status = EXIT_FAILURE;
    }
    return status;
  }
  if (options.has("D") && options.has("t") && !installer.makeDirectories(options.value("t")))
    return EXIT_FAILURE;
  const targets = new Targets(options);
  for (let i = 0; i < targets.sources.length; i++) {
    if (!installer.install(targets.sources[i], targets.destinationOf(targets.sources[i])))
      status = EXIT_FAILURE;
  }
  return status;
}

class Installer {
  private readonly mode: i32;
  private readonly uid: i32;
  private readonly gid: i32;

  constructor(private readonly options: Options) {
    this.mode = applyMode(options.value("m", DEFAULT_MODE), 0, options.has("d"), 0);
    this.uid = userArgument(options.value("o"));
    this.gid = groupArgument(options.value("g"));
    if (this.mode == BAD_MODE) diex(`invalid mode ${quoted(options.value("m"))}`);
  }

  makeDirectories(path: string): bool {
    return new DirectoryMaker(PARENT_MODE, this.options.has("v") ? "creating" : "").makeAll(
      path,
      PARENT_MODE,
    );
  }

  /** The owner comes first, because changing it clears the set-id bits. */
  setAttributes(path: string, shownAs: string): bool {
    if (
      (this.uid != SAME_ID || this.gid != SAME_ID) &&
      fchownat(AT_FDCWD, path, this.uid, this.gid, 0) == FAILED
    ) {
      return warn(`cannot change ownership of ${quoted(shownAs)}`);
    }
    return chmod(path, this.mode) != FAILED || warn(`cannot change permissions of ${quoted(shownAs)}`);
  }

  install(from: string, to: string): bool {
    const source = stat(from);
    if (!source) return warn(`cannot stat ${quoted(from)}`);
    if (source.isDirectory) return warnx(`omitting directory ${quoted(from)}`);
    const existing = lstat(to);
    if (source.isSameFile(existing)) return warnx(`${quoted(from)} and ${quoted(to)} are the same file`);
    if (existing && this.options.has("C") && this.isAsWanted(existing, source) && haveSameContents(from, to))
      return true;
    if (this.options.has("D") && !this.makeDirectories(dirname(to))) return false;

    // A program that is running from the old file is not disturbed, and none sees half of the new one.
    const replacement = Replacement.begin(to, false);
    if (!replacement) return warn(`cannot create regular file ${quoted(to)}`);
    const needsBackup = existing != null && !existing.isDirectory && wantsBackup(this.options);
    if (
      !this.fill(replacement, from, source) ||
      (needsBackup && backUp(this.options, new WalkNode(null, to)) == "")
    ) {
      replacement.abandon();
      return false;
    }
    if (!replacement.commit()) return warn(`cannot create regular file ${quoted(to)}`);
    if (this.options.has("v")) stdout.putLine(`${quoted(from)} -> ${quoted(to)}`);
    return true;
  }

  private fill(replacement: Replacement, from: string, source: Stat): bool {
    const fd = open(from, O_RDONLY);
    if (fd == FAILED) return warn(`cannot open ${quoted(from)} for reading`);
    const path = replacement.temporaryPath;
    const copied = reportCopy(copyData(fd, replacement.fd), from, replacement.path);
    close(fd);
    if (!copied || !this.setAttributes(path, replacement.path)) return false;
    if (!this.options.has("p")) return true;
    const result = utimensat(AT_FDCWD, path, source.atime, source.mtime, UTIME_ATIME | UTIME_MTIME, 0);
    return result != FAILED || warn(`cannot set timestamps for ${quoted(replacement.path)}`);
  }

  private isAsWanted(file: Stat, source: Stat): bool {
    const isOwned =
      (this.uid == SAME_ID || file.uid == this.uid) && (this.gid == SAME_ID || file.gid == this.gid);
    return (
      isOwned && file.isRegular && source.isRegular && file.mode == this.mode && file.size == source.size
    );
  }
}

/** Two regular files of one size are read in the same pieces. */
function haveSameContents(leftPath: string, rightPath: string): bool {
  const left = new Input(open(leftPath, O_RDONLY), leftPath);
  const right = new Input(open(rightPath, O_RDONLY), rightPath);
  let isSame = true;
  while (isSame && left.nextChunk()) {
    isSame =
      right.nextChunk() &&
      left.length == right.length &&
      memory.compare(left.address, right.address, left.length) == 0;
  }
  close(left.fd);
  close(right.fd);
  return isSame && !left.error && right.fd != FAILED;
}
