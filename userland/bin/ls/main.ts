import { AT_FDCWD, AT_SYMLINK_NOFOLLOW, O_RDONLY } from "../../../abi/fcntl";
import { FileType } from "../../../abi/stat";
import { FAILED } from "../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../../lib/libc/crt/exit";
import { dirread, readEntries } from "../../lib/libc/fs/dirent";
import { fnmatch, FNM_PERIOD } from "../../lib/libc/fs/fnmatch";
import { openDeep } from "../../lib/libc/fs/fts";
import { isDotOrDotDot, joinPath } from "../../lib/libc/fs/path";
import { quoted, shown, warn, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { close } from "../../lib/libc/sys/files";
import { readlinkat } from "../../lib/libc/sys/names";
import { fstat, fstatat, lstat, stat, Stat } from "../../lib/libc/sys/stat";
import { Formatter } from "./format";
import { Item, sortItems } from "./item";

const HELP = `usage: ls [-1AaBbCcdFfGgHhikLlmnopqRrSstUuvXx] [-I PATTERN] [-w COLUMNS] [FILE...]

Lists files, and the contents of directories.

  -a, --all                       includes names that start with a dot
  -A, --almost-all                the same, but not . and ..
  -I, --ignore=PATTERN            leaves out names that match
  -B, --ignore-backups            leaves out names that end with ~
  -d, --directory                 lists a directory itself
  -R, --recursive                 lists subdirectories too
  -H, --dereference-command-line  follows symbolic links that are operands
  -L, --dereference               follows all symbolic links

  -l                              the long format
  -g                              the long format without the owner
  -o                              the long format without the group
  -n, --numeric-uid-gid           the long format with numbers for both
      --full-time                 the long format with times in full
      --time-style=STYLE          full-iso, long-iso, iso, locale or +FORMAT
  -G, --no-group                  leaves the group out of the long format
  -1                              one name on a line
  -C                              columns, sorted down
  -x                              columns, sorted across
  -m                              names with commas between
  -w, --width=COLUMNS             the width to fill

  -i, --inode                     shows inode numbers
  -s, --size                      shows the space used
  -k, --kibibytes                 in KiB, which is the default
  -h, --human-readable            sizes such as 1.5K
  -F, --classify                  adds one of */@|= for the kind of file
  -p                              adds / to a directory
      --color[=WHEN]              colours names: always, auto or never
  -q, --hide-control-chars        shows an unprintable character as ?
  -b, --escape                    shows it as an octal escape

  -t                              sorts by time, newest first
  -c                              uses the time of the last change of status
  -u                              uses the time of the last access
  -S                              sorts by size, largest first
  -v                              sorts numbers in names by value
  -X                              sorts by extension
  -U                              does not sort
  -f                              does not sort, and implies -a
  -r, --reverse                   reverses the order
      --sort=WORD                 sorts by name, size, time, version, extension or none
      --time=WORD                 uses the atime, ctime or mtime
      --group-directories-first   lists directories before other files

Lacks: -Q, --quoting-style, --block-size.
`;

/** For an operand that cannot be listed. Trouble further down is only EXIT_FAILURE. */
const EXIT_TROUBLE = 2;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const options = new Options(args, HELP);
  const lister = new Lister(options, new Formatter(options));
  lister.listOperands(options.operands.length > 0 ? options.operands : ["."]);
  return lister.status;
}

/** A directory that is waiting to be listed. */
class Pending {
  identity: Stat | null = null;

  constructor(
    readonly path: string,
    readonly parent: Pending | null,
  ) {}

  get isOwnAncestor(): bool {
    let above = this.parent;
    while (above && !above.identity!.isSameFile(this.identity)) above = above.parent;
    return above != null;
  }
}

class Lister {
  status: i32 = EXIT_SUCCESS;
  /** The next is last. */
  private readonly pending: Pending[] = [];
  private readonly ignored: string[];
  private readonly looksThroughLinks: bool;
  private hasPrinted: bool = false;

  constructor(
    private readonly options: Options,
    private readonly formatter: Formatter,
  ) {
    this.ignored = options.values("I").concat(options.has("B") ? ["*~", ".*~"] : []);
    this.looksThroughLinks =
      formatter.isLong || formatter.palette != null || options.has("group-directories-first");
  }

  /** Files come first, all together, and then each directory. */
  listOperands(paths: string[]): void {
    const files = new Array<Item>();
    const directories = new Array<Item>();
    for (let i = 0; i < paths.length; i++) {
      const item = this.examineOperand(paths[i]);
      if (item) (item.type == FileType.Directory && !this.options.has("d") ? directories : files).push(item);
    }
    sortItems(files, this.options, this.formatter.isLong);
    sortItems(directories, this.options, this.formatter.isLong);
    this.formatter.print(files);
    this.hasPrinted = files.length > 0;

    for (let i = directories.length - 1; i >= 0; i--)
      this.pending.push(new Pending(directories[i].name, null));
    while (this.pending.length > 0)
      this.listDirectory(this.pending.pop(), paths.length > 1 || this.options.has("R"));
  }

  private examineOperand(path: string): Item | null {
    const follows = this.options.last("HL") != "";
    let found = follows ? stat(path) : lstat(path);
    if (!found) {
      this.complain(`cannot access ${quoted(path)}`, EXIT_TROUBLE);
      return null;
    }
    // A link to a directory stands for it, unless the link itself is what would be described.
    if (found.isSymlink && !this.formatter.isLong && this.options.last("dF") == "") {
      const target = stat(path);
      if (target && target.isDirectory) found = target;
    }
    return this.withTarget(new Item(path, found.type, found), AT_FDCWD);
  }

  private listDirectory(directory: Pending, withHeading: bool): void {
    const path = directory.path;
    const fd = openDeep(path, O_RDONLY);
    if (fd == FAILED) {
      this.complain(`cannot open directory ${quoted(path)}`, directory.parent ? EXIT_FAILURE : EXIT_TROUBLE);
      return;
    }
    directory.identity = fstat(fd);
    if (directory.isOwnAncestor) {
      warnx(`${shown(path)}: not listing already-listed directory`);
      this.status = EXIT_TROUBLE;
    } else {
      if (withHeading) stdout.put(`${this.hasPrinted ? "\n" : ""}${this.formatter.name(path)}:\n`);
      this.hasPrinted = true;
      this.listItems(directory, this.readItems(fd, path));
    }
    close(fd);
  }

  private listItems(directory: Pending, items: Item[]): void {
    sortItems(items, this.options, this.formatter.isLong);
    this.formatter.printTotal(items);
    this.formatter.print(items);
    for (let i = items.length - 1; i >= 0 && this.options.has("R"); i--) {
      if (items[i].type != FileType.Directory || isDotOrDotDot(items[i].name)) continue;
      this.pending.push(new Pending(joinPath(directory.path, items[i].name), directory));
    }
  }

  /** With dirread where attributes are wanted, which saves a stat for each name; otherwise with getdents. */
  private readItems(fd: i32, path: string): Item[] {
    const follows = this.options.last("HL") == "L";
    const needsStat =
      this.looksThroughLinks ||
      follows ||
      this.options.last("isFStcu") != "" ||
      this.options.has("sort") ||
      this.options.has("time");
    let entries = needsStat ? dirread(fd) : readEntries(fd, true);
    if (!entries && needsStat) entries = readEntries(fd, true);
    const items = new Array<Item>();
    if (!entries) this.complain(`reading directory ${quoted(path)}`, EXIT_TROUBLE);

    for (let i = 0; entries && i < entries.length; i++) {
      const entry = entries[i];
      if (this.isHidden(entry.name)) continue;
      const item = new Item(entry.name, entry.type, entry.stat);
      if (needsStat && (!entry.stat || (follows && entry.type == FileType.Symlink))) {
        item.stat = fstatat(fd, entry.name, follows ? 0 : AT_SYMLINK_NOFOLLOW);
        if (item.stat) item.type = item.stat!.type;
        else this.complain(`cannot access ${quoted(joinPath(path, entry.name))}`, EXIT_FAILURE);
      }
      items.push(this.withTarget(item, fd));
    }
    return items;
  }

  private isHidden(name: string): bool {
    for (let i = 0; i < this.ignored.length; i++) if (fnmatch(this.ignored[i], name, FNM_PERIOD)) return true;
    if (!name.startsWith(".")) return false;
    const shows = this.options.last("aAf");
    return shows == "" || (shows == "A" && isDotOrDotDot(name));
  }

  private withTarget(item: Item, dirfd: i32): Item {
    if (item.type != FileType.Symlink || !item.stat || !this.looksThroughLinks) return item;
    if (this.formatter.isLong) item.target = readlinkat(dirfd, item.name);
    item.targetStat = fstatat(dirfd, item.name, 0);
    return item;
  }

  private complain(message: string, status: i32): void {
    warn(message);
    this.status = max(this.status, status);
  }
}
