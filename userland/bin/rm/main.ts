import { Errno } from "../../../abi/errno";
import { AT_REMOVEDIR, STDIN_FILENO, W_OK } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { FTS_NOSTAT, Visit, Walk, WalkNode } from "../../lib/libc/fs/fts";
import { basename, isDotOrDotDot } from "../../lib/libc/fs/path";
import { quoted, warn, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { unlinkat } from "../../lib/libc/sys/names";
import { faccessat, stat } from "../../lib/libc/sys/stat";
import { isatty } from "../../lib/libc/sys/terminal";
import { confirm } from "../../lib/libutil/files/target";
import { overwrite } from "./overwrite";

const HELP = `usage: rm [-dfIiPrvx] FILE...

Removes files.

  -r, -R, --recursive     removes directories and all that is in them
  -d, --dir               removes empty directories
  -f, --force             never asks, and is silent about files that do not exist
  -i, --interactive       asks before each removal
  -I                      asks once, before removing trees or more than three files
  -P                      overwrites each regular file first
  -v, --verbose           names each file removed
  -x, --one-file-system   leaves alone directories on other file systems
      --preserve-root     refuses to remove /, which is the default
      --no-preserve-root  treats / like any other directory

Lacks: --interactive=WHEN.
`;

const FEW_FILES = 3;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const remover = new Remover(options);
  const paths = options.expectOperands(options.last("fiI") == "f" ? 0 : 1);
  if (options.last("fiI") == "I" && (options.has("r") || paths.length > FEW_FILES)) {
    const what = `${paths.length} argument${paths.length == 1 ? "" : "s"}`;
    if (!confirm(`remove ${what}${options.has("r") ? " recursively" : ""}`)) return EXIT_SUCCESS;
  }
  for (let i = 0; i < paths.length; i++) remover.removeOperand(paths[i]);
  return remover.status;
}

/** In a directory's `number`: something in it has been kept, so there is no use in trying to remove it. */
const HAS_SURVIVOR = 1;

class Remover {
  status: i32 = EXIT_SUCCESS;
  private readonly prompting: string;
  private readonly onTerminal: bool = isatty(STDIN_FILENO);

  constructor(private readonly options: Options) {
    this.prompting = options.last("fiI").replace("I", "");
  }

  removeOperand(path: string): void {
    if (isDotOrDotDot(basename(path))) {
      this.note(warnx(`refusing to remove '.' or '..' directory: skipping ${quoted(path)}`));
      return;
    }
    const walk = new Walk(path, this.options.has("P") ? 0 : FTS_NOSTAT);
    for (let node = walk.next(); node; node = walk.next()) {
      const parent = node.parent;
      if (!this.visit(node, walk) && parent) parent.number = HAS_SURVIVOR;
    }
  }

  /** False if the file is to stay. */
  private visit(node: WalkNode, walk: Walk): bool {
    if (node.visit == Visit.Failed) return this.report(node);
    if (node.visit == Visit.Unreadable)
      return unlinkat(node.dirfd, node.name, AT_REMOVEDIR) == 0 || this.report(node);
    if (node.visit != Visit.Enter) return node.number != HAS_SURVIVOR && this.remove(node);
    if (this.options.has("r") && this.mayEnter(node)) return true;
    walk.skip();
    if (this.options.has("r")) return false;
    return this.options.has("d")
      ? this.remove(node)
      : this.note(warnx(`cannot remove ${quoted(node.path)}: Is a directory`));
  }

  private mayEnter(node: WalkNode): bool {
    const parent = node.parent;
    if (!parent && !this.options.has("no-preserve-root") && node.stat.isSameFile(stat("/"))) {
      return this.note(warnx(`it is dangerous to operate recursively on ${quoted(node.path)}`));
    }
    if (parent && this.options.has("x") && node.stat.dev != parent.stat.dev) {
      return this.note(warnx(`skipping ${quoted(node.path)}, since it's on a different device`));
    }
    return this.mayProceed("descend into", node);
  }

  private remove(node: WalkNode): bool {
    const isDirectory = node.type == FileType.Directory;
    if (!this.mayProceed("remove", node)) return false;
    if (this.options.has("P") && node.stat.isRegular && !overwrite(node)) return this.note(false);
    if (unlinkat(node.dirfd, node.name, isDirectory ? AT_REMOVEDIR : 0) == FAILED) return this.report(node);
    if (this.options.has("v"))
      stdout.putLine(`removed ${isDirectory ? "directory " : ""}${quoted(node.path)}`);
    return true;
  }

  /** Asks under -i, and on a terminal about a file that cannot be written. */
  private mayProceed(action: string, node: WalkNode): bool {
    if (this.prompting == "f" || (this.prompting == "" && !this.onTerminal)) return true;
    const isProtected = node.type != FileType.Symlink && faccessat(node.dirfd, node.name, W_OK, 0) == FAILED;
    if (this.prompting == "" && !isProtected) return true;
    const kind = node.type == FileType.Directory ? "directory" : "file";
    return confirm(`${action} ${isProtected ? "write-protected " : ""}${kind} ${quoted(node.path)}`);
  }

  private report(node: WalkNode): bool {
    const isMissing = errno == Errno.ENOENT || errno == Errno.ENOTDIR || errno == Errno.ENAMETOOLONG;
    return (isMissing && this.prompting == "f") || this.note(warn(`cannot remove ${quoted(node.path)}`));
  }

  private note(succeeded: bool): bool {
    if (!succeeded) this.status = EXIT_FAILURE;
    return succeeded;
  }
}
