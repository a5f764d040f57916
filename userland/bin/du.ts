import { S_BLKSIZE } from "../../abi/stat";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { fnmatch } from "../lib/libc/fs/fnmatch";
import { followFlags, FTS_LOGICAL, Visit, Walk, WalkNode } from "../lib/libc/fs/fts";
import { quoted, warn } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument, sizeArgument } from "../lib/libc/stdlib/number";
import { isDigit } from "../lib/libc/string/bytes";
import { Stat } from "../lib/libc/sys/stat";
import { identity } from "../lib/libutil/files/copytree";
import { divideUp, humanSize, KIBIBYTE } from "../lib/libutil/files/size";

const HELP = `usage: du [-0abcHhkLlmPSsx] [-B SIZE] [-d DEPTH] [-t SIZE] [FILE...]

Shows how much space files and directories take.

  -a, --all                   lists files too
  -s, --summarize             lists only the operands
  -d, --max-depth=DEPTH       lists nothing deeper than DEPTH
  -t, --threshold=SIZE        lists nothing smaller than SIZE, or larger than -SIZE
  -c, --total                 adds a total
  -S, --separate-dirs         leaves subdirectories out of a directory's size
  -0, --null                  ends each line with NUL

  -k                          counts in KiB, which is the default
  -m                          counts in MiB
  -B, --block-size=SIZE       counts in units of SIZE
  -h, --human-readable        sizes such as 1.5K
      --apparent-size         counts the lengths of files, not their blocks
  -b, --bytes                 the same, in bytes
      --inodes                counts files

  -l, --count-links           counts a file once for each of its names
  -x, --one-file-system       leaves out other file systems
      --exclude=PATTERN       leaves out what matches
  -H, -D, --dereference-args  follows symbolic links that are operands
  -L, --dereference           follows all symbolic links
  -P, --no-dereference        follows none, which is the default

Lacks: --si, --time.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.has("s") && (options.has("a") || options.value("d", "0") != "0")) {
    options.usageError("cannot both summarize and show more entries");
  }
  const survey = new Survey(options);
  const paths = options.operands.length > 0 ? options.operands : ["."];
  for (let i = 0; i < paths.length; i++) survey.measure(paths[i]);
  if (options.has("c")) survey.print(survey.total, "total");
  return survey.status;
}

/** A directory's size so far is kept in its node's `number`. */
class Survey {
  status: i32 = EXIT_SUCCESS;
  total: i64 = 0;
  private readonly seen: Set<string> = new Set<string>();
  private readonly walkFlags: i32;
  private readonly maxDepth: i64;
  private readonly threshold: i64;
  private readonly exclusions: string[];
  /** The option that chose the unit. */
  private readonly style: string;
  private readonly unit: i64;

  constructor(private readonly options: Options) {
    this.walkFlags = followFlags(options.last("HLP"));
    this.maxDepth = options.has("d")
      ? integerArgument(options.value("d"), "maximum depth")
      : options.has("s")
        ? 0
        : i64.MAX_VALUE;
    const threshold = options.value("t", "0");
    this.threshold = threshold.startsWith("-")
      ? -sizeArgument(threshold.substring(1), "threshold", 1)
      : sizeArgument(threshold, "threshold");
    this.exclusions = options.values("exclude");
    const style = options.last("kmBhb");
    this.style = style;
    if (style == "b" || options.has("inodes")) this.unit = 1;
    else if (style == "B") this.unit = sizeArgument(options.value("B"), "block size", 1);
    else this.unit = style == "m" ? KIBIBYTE * KIBIBYTE : KIBIBYTE;
  }

  measure(path: string): void {
    const walk = new Walk(path, this.walkFlags);
    for (let node = walk.next(); node; node = walk.next()) {
      if (node.visit == Visit.Failed || node.visit == Visit.Unreadable) {
        warn(`cannot ${node.visit == Visit.Failed ? "access" : "read directory"} ${quoted(node.path)}`);
        this.status = EXIT_FAILURE;
      }
      if (node.visit == Visit.File || node.visit == Visit.Enter) {
        if (this.counts(node)) this.start(node);
        else walk.skip();
      } else if (node.visit == Visit.Leave || node.visit == Visit.Unreadable) this.finish(node);
    }
  }

  print(size: i64, name: string): void {
    // A unit with no number, as in -BM, is shown.
    const given = this.options.value("B");
    const suffix = this.style == "B" && !isDigit(given.charCodeAt(0)) ? given : "";
    const text = this.style == "h" ? humanSize(size) : divideUp(size, this.unit).toString() + suffix;
    stdout.put(`${text}\t${name}${this.options.has("0") ? "\0" : "\n"}`);
  }

  private counts(node: WalkNode): bool {
    const stat = node.stat;
    const parent = node.parent;
    if (parent && this.options.has("x") && stat.dev != parent.stat.dev) return false;
    for (let i = 0; i < this.exclusions.length; i++)
      if (matchesTail(this.exclusions[i], node.path)) return false;

    const mayRecur =
      this.options.operands.length > 1 ||
      this.walkFlags == FTS_LOGICAL ||
      (stat.nlink > 1 && !stat.isDirectory);
    if (!mayRecur || this.options.has("l")) return true;
    const count = this.seen.size;
    return this.seen.add(identity(stat)).size > count;
  }

  private start(node: WalkNode): void {
    node.number = this.sizeOf(node.stat);
    this.total += node.number;
    if (node.visit == Visit.File) this.finish(node);
  }

  private finish(node: WalkNode): void {
    const size = node.number;
    const parent = node.parent;
    const isDirectory = node.stat.isDirectory;
    if (parent && !(isDirectory && this.options.has("S"))) parent.number += size;
    const isListed = node.depth <= this.maxDepth && (isDirectory || !parent || this.options.has("a"));
    if (isListed && (this.threshold < 0 ? size <= -this.threshold : size >= this.threshold))
      this.print(size, node.path);
  }

  private sizeOf(stat: Stat): i64 {
    if (this.options.has("inodes")) return 1;
    return this.options.has("b") || this.options.has("apparent-size") ? stat.size : stat.blocks * S_BLKSIZE;
  }
}

/** Whether `pattern` matches the path, or what follows any slash in it. */
function matchesTail(pattern: string, path: string): bool {
  return fnmatch(pattern, path) || fnmatch("*/" + pattern, path);
}
