/** What cp, mv, ln and install share: where each source is to go, and what becomes of a file in the way. */
import { Errno } from "../../../../abi/errno";
import { AT_SYMLINK_NOFOLLOW } from "../../../../abi/fcntl";
import { fail, FAILED } from "../../libc/crt/errno";
import { listDirectory } from "../../libc/fs/dirent";
import { WalkNode } from "../../libc/fs/fts";
import { basename, dirname, joinPath } from "../../libc/fs/path";
import { die, diex, programName, quoted, tell, warn } from "../../libc/stdio/err";
import { readYes } from "../../libc/stdio/input";
import { decimalValue } from "../../libc/stdlib/digits";
import { Options } from "../../libc/stdlib/getopt";
import { renameat } from "../../libc/sys/names";
import { fstatat, lstat, stat, Stat } from "../../libc/sys/stat";

/** The operands, as SOURCE TARGET or SOURCE... DIRECTORY, with the options -t and -T. */
export class Targets {
  readonly sources: string[];
  readonly target: string;
  readonly isDirectory: bool;

  /** Exits if they make no sense. Unless it `follows`, a symbolic link to a directory is a plain target. */
  constructor(options: Options, follows: bool = true) {
    const isNamed = options.has("t");
    const isPlain = options.has("T");
    if (isNamed && isPlain) diex("cannot combine --target-directory (-t) and --no-target-directory (-T)");
    const sources = options.expectOperands(isNamed ? 1 : 2, isPlain ? 2 : i32.MAX_VALUE).slice();
    const target = isNamed ? options.value("t") : sources.pop();
    const found = follows || isNamed ? stat(target) : lstat(target);
    this.sources = sources;
    this.target = target;
    this.isDirectory = !isPlain && found != null && found.isDirectory;
    if (found) fail(Errno.ENOTDIR);
    if (!this.isDirectory && (isNamed || sources.length > 1)) die(`target ${quoted(target)}`);
  }

  destinationOf(source: string): string {
    if (!this.isDirectory) return this.target;
    const name = basename(source);
    return joinPath(this.target, name == ".." || name == "/" ? "." : name);
  }
}

export function confirm(question: string): bool {
  tell(`${programName}: ${question}? `);
  return readYes();
}

/** Whether -u, or the user if it `asks`, says to leave `existing` as it is. */
export function isSpared(options: Options, asks: bool, source: Stat, existing: Stat, path: string): bool {
  if (options.has("u") && !source.isDirectory && existing.mtime >= source.mtime) return true;
  return asks && !confirm(`overwrite ${quoted(path)}`);
}

export function wantsBackup(options: Options): bool {
  const method = options.value("backup");
  return (
    (options.has("b") || options.has("backup") || options.has("S")) && method != "none" && method != "off"
  );
}

/** Renames a file to NAME~ or NAME.~N~, as --backup and -S say, and returns that name. Reports a failure, and returns "". */
export function backUp(options: Options, file: WalkNode): string {
  const method = options.value("backup");
  const isSimple = method == "simple" || method == "never";
  const isNumbered = method == "numbered" || method == "t";
  if (!isSimple && !isNumbered && method != "" && method != "existing" && method != "nil") {
    diex(`invalid backup type ${quoted(method)}`);
  }
  const number = isSimple ? 1 : nextBackupNumber(file);
  const suffix = isNumbered || number > 1 ? `.~${number}~` : options.value("S", "~");
  if (renameat(file.dirfd, file.name, file.dirfd, file.name + suffix) != FAILED) return file.name + suffix;
  warn(`cannot backup ${quoted(file.path)}`);
  return "";
}

/** One more than the highest there is, so that the newest backup is the last even after old ones are removed. */
function nextBackupNumber(file: WalkNode): i64 {
  const prefix = basename(file.name) + ".~";
  const entries = listDirectory(file.dirfd, dirname(file.name));
  let number: i64 = 1;
  for (let i = 0; entries && i < entries.length; i++) {
    const name = entries[i].name;
    if (!name.startsWith(prefix) || !name.endsWith("~")) continue;
    number = max(number, decimalValue(name.slice(prefix.length, -1)) + 1);
  }
  // A directory that cannot be read may have backups too.
  while (fstatat(file.dirfd, `${file.name}.~${number}~`, AT_SYMLINK_NOFOLLOW)) number++;
  return number;
}
