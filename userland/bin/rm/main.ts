import { Errno } from "../../../abi/errno";
import { AT_REMOVEDIR, STDIN_FILENO, W_OK } from "../../../abi/fcntl";
import { programName, quoted, tell, warn, warnx } from "../../libc/err";
import { errno, FAILED } from "../../libc/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/exit";
import { Visit, Walk, WalkNode } from "../../libc/fts";
import { Options } from "../../libc/getopt";
import { readYes } from "../../libc/input";
import { unlinkat } from "../../libc/names";
import { stdout } from "../../libc/output";
import { basename, isDotOrDotDot } from "../../libc/path";
import { faccessat, stat } from "../../libc/stat";
import { isatty } from "../../libc/terminal";
import { overwrite } from "./overwrite";

const HELP = `usage: rm [-dfiPrvx] FILE...

Removes files.

  -r, -R, --recursive    removes directories and all that is in them
  -d, --dir              removes empty directories
  -f, --force            never asks, and is silent about files that do not exist
  -i, --interactive      asks before each removal
  -P                     overwrites each regular file first
  -v, --verbose          names each file removed
  -x, --one-file-system  leaves alone directories on other file systems
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const remover = new Remover(options);
  const paths = options.expectOperands(options.last("fi") == "f" ? 0 : 1);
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
    this.prompting = options.last("fi");
  }

  removeOperand(path: string): void {
    if (isDotOrDotDot(basename(path))) {
      this.note(warnx(`refusing to remove '.' or '..' directory: skipping ${quoted(path)}`));
      return;
    }
    const walk = new Walk(path, 0);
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
    if (!parent && node.stat.isSameFile(stat("/"))) {
      return this.note(warnx(`it is dangerous to operate recursively on ${quoted(node.path)}`));
    }
    if (parent && this.options.has("x") && node.stat.dev != parent.stat.dev) {
      return this.note(warnx(`skipping ${quoted(node.path)}, since it's on a different device`));
    }
    return this.confirm("descend into", node);
  }

  private remove(node: WalkNode): bool {
    const isDirectory = node.stat.isDirectory;
    if (!this.confirm("remove", node)) return false;
    if (this.options.has("P") && node.stat.isRegular && !overwrite(node)) return this.note(false);
    if (unlinkat(node.dirfd, node.name, isDirectory ? AT_REMOVEDIR : 0) == FAILED) return this.report(node);
    if (this.options.has("v"))
      stdout.putLine(`removed ${isDirectory ? "directory " : ""}${quoted(node.path)}`);
    return true;
  }

  /** Asks under -i, and on a terminal about a file that cannot be written. */
  private confirm(action: string, node: WalkNode): bool {
    if (this.prompting == "f" || (this.prompting == "" && !this.onTerminal)) return true;
    const isProtected = !node.stat.isSymlink && faccessat(node.dirfd, node.name, W_OK, 0) == FAILED;
    if (this.prompting == "" && !isProtected) return true;
    const kind = node.stat.isDirectory ? "directory" : "file";
    tell(`${programName}: ${action} ${isProtected ? "write-protected " : ""}${kind} ${quoted(node.path)}? `);
    return readYes();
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
