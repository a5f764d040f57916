import { EXIT_FAILURE } from "../../lib/libc/crt/exit";
import { followFlags, FTS_NOSTAT, Visit, Walk } from "../../lib/libc/fs/fts";
import { quoted, warnx } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { Expression, Search } from "./expression";
import { Parser } from "./parser";

const HELP = `usage: find [-H | -L | -P] [PATH...] [EXPRESSION]

Walks trees, and acts on the files that match an expression.

  -H  follows symbolic links that are operands
  -L  follows all symbolic links
  -P  follows none, which is the default

Operators, tightest first: ( ), ! or -not, -a or -and or nothing, -o or -or, and a comma.
Settings: -depth, -xdev, -follow, -maxdepth N, -mindepth N, -daystart, -regextype TYPE.
Names: -name, -path, -lname and -regex PATTERN, and -iname, -ipath, -ilname and -iregex.
Kinds: -type and -xtype [bcdflps], -empty, -samefile FILE, -true, -false.
Access: -perm [-/]MODE, -readable, -writable, -executable, -user NAME, -group NAME, -nouser, -nogroup.
Numbers, as N, +N or -N: -size N[cwbkMG], -links, -inum, -uid, -gid, -[acm]time (days), -[acm]min.
Times: -newer, -anewer, -cnewer and -newer[acm][acm] FILE, -newer[acm]t DATE.
Actions: -print, -print0, -printf FORMAT, -ls, the same into a FILE with -fprint and so on,
and -delete, -prune, -quit, -ok and -okdir COMMAND ;, -exec and -execdir COMMAND ; or COMMAND {} +.
With no action but -prune or -quit, what matches is printed.

Lacks: -fstype, -used, -files0-from.
`;

export function main(args: string[]): i32 {
  let start = 0;
  while (
    start < args.length &&
    ["-H", "-L", "-P", "-HL", "-LH", "--", "--help", "--version"].includes(args[start])
  )
    start++;
  const options = new Options(args.slice(0, start), HELP);
  let end = start;
  while (end < args.length && !startsExpression(args[end])) end++;

  const search = new Search(followFlags(options.last("HLP")));
  const expression = new Parser(args.slice(end), search, options).parse();
  const paths = end > start ? args.slice(start, end) : ["."];
  for (let i = 0; i < paths.length && !search.hasQuit; i++) searchTree(paths[i], expression, search);
  expression.finish();
  return search.status;
}

function startsExpression(arg: string): bool {
  return (arg.startsWith("-") && arg != "-") || arg == "(" || arg == "!";
}

function searchTree(path: string, expression: Expression, search: Search): void {
  const walk = new Walk(path, search.walkFlags | FTS_NOSTAT);
  for (let node = walk.next(); node; node = walk.next()) {
    const visit = node.visit;
    const isAtBottom = node.depth >= search.maxDepth;
    if (visit == Visit.Failed || visit == Visit.Unreadable) search.complain(quoted(node.path));
    if (visit == Visit.Cycle) {
      warnx(`file system loop detected at ${quoted(node.path)}`);
      search.status = EXIT_FAILURE;
    }
    if (visit == Visit.Failed || visit == Visit.Cycle) continue;

    const isDue =
      visit == Visit.Enter ? !search.isDepthFirst || isAtBottom : visit == Visit.File || search.isDepthFirst;
    search.prunes = false;
    if (isDue && node.depth >= search.minDepth) expression.evaluate(node);
    if (search.hasQuit) break;
    if (isAtBottom || search.prunes) walk.skip();
  }
  walk.stop();
}
