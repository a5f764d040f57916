/** The primaries that do something. */
import { AT_REMOVEDIR, O_CLOEXEC, O_DIRECTORY, O_RDONLY, O_SEARCH, STDIN_FILENO } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { FAILED } from "../../lib/libc/crt/errno";
import { _exit, EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { WalkNode } from "../../lib/libc/fs/fts";
import { dirname } from "../../lib/libc/fs/path";
import { quoted, tell, warn } from "../../lib/libc/stdio/err";
import { readYes } from "../../lib/libc/stdio/input";
import { Output } from "../../lib/libc/stdio/output";
import { replaceAll } from "../../lib/libc/string/bytes";
import { vis } from "../../lib/libc/string/vis";
import { close, dup2, open, openat } from "../../lib/libc/sys/files";
import { fchdir, unlinkat } from "../../lib/libc/sys/names";
import { execOrExit, fork, waitFor } from "../../lib/libc/sys/process";
import { isatty } from "../../lib/libc/sys/terminal";
import { Expression, Search } from "./expression";
import { FileFormat } from "./format";
import { nameOf } from "./tests";

export class Print extends Expression {
  private readonly isOnTerminal: bool;

  constructor(
    private readonly output: Output,
    /** Null to print the path and `ending`. */
    private readonly format: FileFormat | null,
    private readonly ending: string = "\n",
  ) {
    super();
    this.isOnTerminal = ending == "\n" && isatty(output.fd);
  }

  evaluate(node: WalkNode): bool {
    const format = this.format;
    this.output.put(
      format ? format.describe(node) : (this.isOnTerminal ? vis(node.path) : node.path) + this.ending,
    );
    return true;
  }

  finish(): void {
    this.output.flush();
  }
}

/** -prune, -quit and -delete. */
export class Command extends Expression {
  constructor(
    private readonly search: Search,
    private readonly name: string,
  ) {
    super();
  }

  evaluate(node: WalkNode): bool {
    if (this.name == "-prune") this.search.prunes = true;
    else if (this.name == "-quit") this.search.hasQuit = true;
    else if (
      node.name != "." &&
      unlinkat(node.dirfd, node.name, isRealDirectory(node) ? AT_REMOVEDIR : 0) == FAILED
    ) {
      return this.search.complain(`cannot delete ${quoted(node.path)}`);
    }
    return true;
  }
}

function isRealDirectory(node: WalkNode): bool {
  return node.type == FileType.Directory && !node.viaSymlink;
}

/** The bytes of names that one command is given by "{} +". */
const BATCH_SIZE = 128 << 10;

/** -exec, -execdir, -ok and -okdir. */
export class Exec extends Expression {
  /** The names that "{} +" has gathered, and their size. */
  private names: string[] = [];
  private size: i32 = 0;
  /** Where the command is to run. The descriptor is our own, since the walk may close the node's. */
  private directory: WalkNode | null = null;
  private fd: i32 = FAILED;

  constructor(
    private readonly search: Search,
    /** If it `gathers`, without the {}. */
    private readonly words: string[],
    private readonly gathers: bool,
    private readonly changesDirectory: bool,
    private readonly asks: bool,
  ) {
    super();
  }

  evaluate(node: WalkNode): bool {
    if (this.changesDirectory && !this.moveTo(node)) return this.search.complain(quoted(node.path));
    const name = this.changesDirectory ? "./" + nameOf(node) : node.path;
    if (this.gathers) {
      if (this.size + name.length >= BATCH_SIZE) this.finish();
      this.names.push(name);
      this.size += name.length + 1;
      return true;
    }
    const argv = new Array<string>();
    for (let i = 0; i < this.words.length; i++) argv.push(replaceAll(this.words[i], "{}", name));
    if (this.asks) tell(`< ${argv[0]} ... ${vis(node.path)} > ? `);
    return (!this.asks || readYes()) && this.run(argv);
  }

  finish(): void {
    if (this.names.length > 0 && !this.run(this.words.concat(this.names))) this.search.status = EXIT_FAILURE;
    this.names = [];
    this.size = 0;
  }

  private moveTo(node: WalkNode): bool {
    if (node.parent && node.parent == this.directory) return true;
    this.finish();
    if (this.fd != FAILED) close(this.fd);
    this.fd = openat(node.dirfd, node.parent ? "." : dirname(node.name), O_SEARCH | O_DIRECTORY | O_CLOEXEC);
    this.directory = this.fd != FAILED ? node.parent : null;
    return this.fd != FAILED;
  }

  private run(argv: string[]): bool {
    const pid = fork();
    if (pid == FAILED) return this.search.complain("cannot fork");
    if (pid != 0) return waitFor(pid) == EXIT_SUCCESS;
    // The answers to later questions are not for the command to read.
    if (this.asks) dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    if (!this.changesDirectory || fchdir(this.fd) != FAILED) execOrExit(argv);
    warn("cannot change directory");
    _exit(EXIT_FAILURE);
    return false;
  }
}
