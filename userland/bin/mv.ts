import { Errno } from "../../abi/errno";
import { AT_REMOVEDIR, STDIN_FILENO, W_OK } from "../../abi/fcntl";
import { S_IRWXU } from "../../abi/stat";
import { errno, fail, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { Visit, Walk, WalkNode } from "../lib/libc/fs/fts";
import { basename, isDotOrDotDot, stripTrailingSlashes } from "../lib/libc/fs/path";
import { quoted, warn, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { randomName } from "../lib/libc/stdio/temporary";
import { Options } from "../lib/libc/stdlib/getopt";
import { rename, unlinkat } from "../lib/libc/sys/names";
import { access, fchmodat, lstat, stat, Stat } from "../lib/libc/sys/stat";
import { isatty } from "../lib/libc/sys/terminal";
import { templateBeside } from "../lib/libutil/files/copy";
import { TreeCopier } from "../lib/libutil/files/copytree";
import { backUp, confirm, isSpared, Targets, wantsBackup } from "../lib/libutil/files/target";

const HELP = `usage: mv [-bfinTuv] SOURCE TARGET
       mv [-bfinuv] SOURCE... DIRECTORY

Renames files, or moves them to another directory.

  -f, --force                       never asks
  -i, --interactive                 asks before overwriting
  -n, --no-clobber                  never overwrites
  -u, --update                      overwrites only what is older
  -b                                keeps what it would overwrite, as NAME~
      --backup[=METHOD]             the same: simple, numbered, existing or none
  -S, --suffix=SUFFIX               the same, with SUFFIX for ~
  -t, --target-directory=DIRECTORY  moves every operand there
  -T, --no-target-directory         never moves into TARGET
  -v, --verbose                     names each file moved
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const targets = new Targets(options);
  const mover = new Mover(options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < targets.sources.length; i++) {
    if (!mover.move(targets.sources[i], targets.destinationOf(targets.sources[i]))) status = EXIT_FAILURE;
  }
  return status;
}

class Mover {
  private readonly copier: TreeCopier = new TreeCopier();
  /** Where operands have gone, so that one does not destroy another of the same name. */
  private readonly made: Set<string> = new Set<string>();

  constructor(private readonly options: Options) {}

  move(from: string, to: string): bool {
    const source = lstat(from);
    if (!source) return warn(`cannot stat ${quoted(from)}`);
    const existing = lstat(to);
    if (!existing) return this.rename(from, to);

    const choice = this.options.last("fin");
    if (choice == "n") return true;
    if (existing.isSameFile(source) || existing.isSameFile(stat(from))) {
      return warnx(`${quoted(from)} and ${quoted(to)} are the same file`);
    }
    if (isSpared(this.options, choice == "i", source, existing, to) || this.isProtected(to, existing))
      return true;
    if (wantsBackup(this.options)) return this.renameWithBackup(from, to);
    if (this.made.has(to)) return warnx(`will not overwrite just-created ${quoted(to)} with ${quoted(from)}`);
    return this.rename(from, to);
  }

  private rename(from: string, to: string): bool {
    if (rename(from, to) == FAILED) {
      if (errno != Errno.EXDEV) return cannotMove(from, to);
      if (!this.moveAcross(from, to)) return false;
    }
    this.made.add(to);
    if (this.options.has("v")) stdout.putLine(`renamed ${quoted(from)} -> ${quoted(to)}`);
    return true;
  }

  private renameWithBackup(from: string, to: string): bool {
    const backup = backUp(this.options, new WalkNode(null, to));
    if (backup == "") return false;
    if (this.rename(from, to)) return true;
    if (!lstat(to)) rename(backup, to);
    return false;
  }

  /** Someone at a terminal is asked about a file that cannot be written. */
  private isProtected(path: string, existing: Stat): bool {
    if (this.options.last("fi") != "" || existing.isSymlink || !isatty(STDIN_FILENO)) return false;
    return access(path, W_OK) == FAILED && !confirm(`replace write-protected ${quoted(path)}`);
  }

  /** The copy is made under another name, so until it is complete both the source and the target are whole. */
  private moveAcross(from: string, to: string): bool {
    if (checkRemovable(from) == FAILED) return cannotMove(from, to);
    const copy = new WalkNode(null, randomName(templateBeside(to)));
    if (this.copier.copy(from, copy) && (rename(copy.name, to) != FAILED || cannotMove(from, to))) {
      copy.name = to;
      return removeTree(from, false);
    }
    this.copier.copies.clear();
    if (lstat(copy.name)) removeTree(copy.name, true);
    return warnx(`${quoted(from)} was not moved to ${quoted(to)}`);
  }
}

/** A directory could be copied and emptied, but never removed, if it is named as "link/" or ".", or is a mount point. */
function checkRemovable(path: string): i32 {
  const own = lstat(stripTrailingSlashes(path));
  if (!own) return FAILED;
  if (!own.isDirectory) return path.endsWith("/") ? fail(Errno.ENOTDIR) : 0;
  const above = stat(path + "/..");
  return isDotOrDotDot(basename(path)) || (above != null && above.dev != own.dev) ? fail(Errno.EBUSY) : 0;
}

function cannotMove(from: string, to: string): bool {
  if (errno == Errno.EINVAL)
    return warnx(`cannot move ${quoted(from)} to a subdirectory of itself, ${quoted(to)}`);
  return warn(`cannot move ${quoted(from)} to ${quoted(to)}`);
}

/** The modes of a tree that `isOurs` are no obstacle. */
function removeTree(path: string, isOurs: bool): bool {
  const walk = new Walk(path, 0);
  let succeeded = true;
  for (let node = walk.next(); node; node = walk.next()) {
    if (node.visit == Visit.Enter) {
      if (isOurs) fchmodat(node.dirfd, node.name, S_IRWXU);
    } else if (unlinkat(node.dirfd, node.name, node.visit == Visit.File ? 0 : AT_REMOVEDIR) == FAILED) {
      if (succeeded || errno != Errno.ENOTEMPTY) warn(`cannot remove ${quoted(node.path)}`);
      succeeded = false;
    }
  }
  return succeeded;
}
