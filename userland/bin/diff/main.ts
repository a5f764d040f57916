import { Errno } from "../../../abi/errno";
import { FileType } from "../../../abi/stat";
import { errno } from "../../lib/libc/crt/errno";
import { setFailureStatus } from "../../lib/libc/crt/exit";
import { alphasort, Dirent, scandir } from "../../lib/libc/fs/dirent";
import { fnmatch, hasWildcards } from "../../lib/libc/fs/fnmatch";
import { basename, isDotOrDotDot, joinPath } from "../../lib/libc/fs/path";
import { shown, warn, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { Stat } from "../../lib/libc/sys/stat";
import { compareFiles, DIFFERENT, File, SAME, TROUBLE } from "./files";
import { Settings } from "./settings";

const HELP = `usage: diff [-c | -C N | -u | -U N | -e | -f | -y | -q] [-aBbdiNprswZ] [-x PATTERN] OLD NEW

Compares files or directories line by line.

  -u                              prints a unified diff, with 3 lines of context
  -U N                            the same, with N lines
      --unified[=N]               either of those
  -c                              prints a context diff, with 3 lines of context
  -C N                            the same, with N lines
      --context[=N]               either of those
  -e, --ed                        prints a script for ed
  -f, --forward-ed                prints much the same, from first to last
  -y, --side-by-side              prints two columns
  -W, --width=N                   makes them N wide in all, and not 130
      --suppress-common-lines     leaves out of them the lines that are the same
      --normal                    prints a normal diff, as it does by default
  -q, --brief                     says only whether files differ
  -s, --report-identical-files    says so when they do not
  -p, --show-c-function           names the C function that each change is in
  -L, --label=LABEL               stands for the name of OLD, and a second for NEW
      --color[=WHEN]              colors the output: auto, always or never
  -r, --recursive                 compares subdirectories too
  -N, --new-file                  takes an absent file to be empty
  -x, --exclude=PATTERN           passes over the names that match
  -X, --exclude-from=FILE         reads such patterns from FILE
  -i, --ignore-case               overlooks the case of ASCII letters
  -Z, --ignore-trailing-space     overlooks white space at the end of a line
  -b, --ignore-space-change       overlooks the amount of white space
  -w, --ignore-all-space          overlooks all white space
  -B, --ignore-blank-lines        overlooks changes whose lines are all empty
  -I, --ignore-matching-lines=RE  overlooks changes whose lines all match RE
      --strip-trailing-cr         reads CRLF as a newline
  -a, --text                      takes every file to be text
  -d, --minimal                   finds the fewest changes, however long that takes

Lacks: -t and --no-dereference.
`;

export function main(args: string[]): i32 {
  setFailureStatus(TROUBLE);
  const options = new Options(args, HELP);
  const operands = options.expectOperands(2, 2);
  if (options.values("L").length > 2) options.usageError("too many labels");
  return new Comparison(new Settings(options), commandLine(args, operands)).comparePaths(
    operands[0],
    operands[1],
  );
}

/** The command without its operands. Among directories, it introduces each pair of files that differ. */
function commandLine(args: string[], operands: string[]): string {
  const words = args.slice(0);
  for (let i = operands.length - 1; i >= 0; i--) words.splice(words.lastIndexOf(operands[i]), 1);
  let command = "diff";
  for (let i = 0; i < words.length; i++) {
    const needsQuotes = hasWildcards(words[i]) || words[i].includes(" ") || words[i].includes("=");
    command += needsQuotes ? ` '${words[i]}'` : ` ${words[i]}`;
  }
  return command;
}

class Comparison {
  /** The directories being compared, in pairs. PATH_MAX bounds their number, and so the recursion. */
  private readonly ancestors: File[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly command: string,
  ) {}

  comparePaths(oldPath: string, newPath: string): i32 {
    const old = this.examine(oldPath, 0);
    const fresh = this.examine(newPath, 1);
    if (!old || !fresh) return TROUBLE;
    if (!old.stat && !fresh.stat) return trouble(oldPath);
    const isOperand = this.ancestors.length == 0;
    if ((old.isDirectory || !old.stat) && (fresh.isDirectory || !fresh.stat)) {
      if (isOperand || this.settings.options.has("r")) return this.compareDirectories(old, fresh);
      stdout.putLine(`Common subdirectories: ${oldPath} and ${newPath}`);
      return SAME;
    }
    if (isOperand && (old.isDirectory || fresh.isDirectory)) return this.compareWithNamesake(old, fresh);
    if (isOperand || !old.stat || !fresh.stat || (old.stat!.isRegular && fresh.stat!.isRegular)) {
      return compareFiles(old, fresh, this.settings, isOperand ? "" : this.command);
    }
    return reportKinds(old, fresh);
  }

  private examine(path: string, side: i32): File | null {
    const labels = this.settings.options.values("L");
    const file = new File(path, side < labels.length ? labels[side] : null);
    if (file.stat || (errno == Errno.ENOENT && this.settings.options.has("N"))) return file;
    trouble(path);
    return null;
  }

  /** A file is compared with the one of its name in a directory. */
  private compareWithNamesake(old: File, fresh: File): i32 {
    const path = old.isDirectory ? fresh.path : old.path;
    if (path == "-") this.settings.options.usageError("cannot compare '-' to a directory");
    const namesake = this.examine(
      joinPath(old.isDirectory ? old.path : fresh.path, basename(path)),
      i32(fresh.isDirectory),
    );
    if (!namesake) return TROUBLE;
    if (old.isDirectory) old = namesake;
    else fresh = namesake;
    return namesake.isDirectory ? reportKinds(old, fresh) : compareFiles(old, fresh, this.settings, "");
  }

  private compareDirectories(old: File, fresh: File): i32 {
    if (this.isLoop(old, 0) && this.isLoop(fresh, 1)) {
      warnx(`${shown(old.path)}: recursive directory loop`);
      return TROUBLE;
    }
    const oldNames = this.list(old);
    const newNames = this.list(fresh);
    if (!oldNames || !newNames) return TROUBLE;
    this.ancestors.push(old);
    this.ancestors.push(fresh);
    let status = SAME;
    for (let x = 0, y = 0; x < oldNames.length || y < newNames.length;) {
      const isInOld = y == newNames.length || (x < oldNames.length && oldNames[x] <= newNames[y]);
      const name = isInOld ? oldNames[x++] : newNames[y];
      const isInNew = y < newNames.length && newNames[y] == name;
      if (isInNew) y++;
      const isPair = isInOld == isInNew || this.settings.options.has("N");
      if (!isPair) stdout.putLine(`Only in ${isInOld ? old.path : fresh.path}: ${name}`);
      status = max(
        status,
        isPair ? this.comparePaths(joinPath(old.path, name), joinPath(fresh.path, name)) : DIFFERENT,
      );
    }
    this.ancestors.length -= 2;
    return status;
  }

  private isLoop(directory: File, side: i32): bool {
    const stat = directory.stat;
    let found = stat == null;
    for (let i = side; i < this.ancestors.length && !found; i += 2)
      found = stat!.isSameFile(this.ancestors[i].stat);
    return found;
  }

  private list(directory: File): string[] | null {
    const names = new Array<string>();
    if (!directory.stat) return names;
    const entries = scandir(directory.path, (entry: Dirent): bool => !isDotOrDotDot(entry.name), alphasort);
    if (!entries) {
      trouble(directory.path);
      return null;
    }
    for (let i = 0; i < entries.length; i++)
      if (!this.isExcluded(entries[i].name)) names.push(entries[i].name);
    return names;
  }

  private isExcluded(name: string): bool {
    const patterns = this.settings.excluded;
    for (let i = 0; i < patterns.length; i++) if (fnmatch(patterns[i], name)) return true;
    return false;
  }
}

function trouble(path: string): i32 {
  warn(shown(path));
  return TROUBLE;
}

/** For two files whose contents cannot be compared. Both exist. */
function reportKinds(old: File, fresh: File): i32 {
  stdout.putLine(
    `File ${old.path} is a ${kindOf(old.stat!)} while file ${fresh.path} is a ${kindOf(fresh.stat!)}`,
  );
  return DIFFERENT;
}

function kindOf(stat: Stat): string {
  if (stat.isRegular) return stat.size == 0 ? "regular empty file" : "regular file";
  return stat.isDirectory ? "directory" : stat.type == FileType.Fifo ? "fifo" : "special file";
}
