import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { FTS_COMFOLLOW, Visit, Walk, WalkNode } from "../lib/libc/fs/fts";
import { diex, quoted, warn, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { fchmodat, getumask } from "../lib/libc/sys/stat";
import { applyMode, BAD_MODE, octalMode, strmode } from "../lib/libutil/files/mode";
import { referenceFile } from "../lib/libutil/files/owner";

const HELP = `usage: chmod [-cfRv] MODE FILE...

Changes the modes of files.

  -R, --recursive        changes all that is in a directory too, but follows no link in it
  -c, --changes          names each file whose mode changes
  -v, --verbose          names every file
  -f, --silent, --quiet  does not report files that cannot be changed
      --reference=FILE   takes the mode from FILE, in place of MODE

MODE is octal, or clauses such as u+x, go-w, a=rX and g=u with commas between.
`;

/** After a dash, these begin a mode and not an option. */
const MODE_STARTS = "rwxXstugoa,+=01234567";

export function main(args: string[]): i32 {
  const dashed = takeDashedModes(args);
  const options = new Options(args, HELP);
  const paths = options.expectOperands(dashed != "" || options.has("reference") ? 1 : 2);
  const mode = options.has("reference")
    ? "=" + octalMode(referenceFile(options).mode)
    : dashed != ""
      ? dashed
      : paths.shift();
  if (applyMode(mode, 0, false, 0) == BAD_MODE) diex(`invalid mode: ${quoted(mode)}`);

  const mask = getumask();
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    const walk = new Walk(paths[i], FTS_COMFOLLOW);
    for (let node = walk.next(); node; node = walk.next()) {
      if (node.visit != Visit.Leave && !change(node, mode, mask, dashed != "", options))
        status = EXIT_FAILURE;
      if (!options.has("R")) walk.skip();
    }
  }
  return status;
}

/** Removes arguments such as -x, and returns them as one mode. */
function takeDashedModes(args: string[]): string {
  const modes = new Array<string>();
  for (let i = 0; i < args.length && args[i] != "--"; i++) {
    const arg = args[i];
    if (arg.length > 1 && arg.startsWith("-") && MODE_STARTS.includes(arg.charAt(1)))
      modes.push(args.splice(i--, 1)[0]);
  }
  return modes.join(",");
}

function change(node: WalkNode, text: string, mask: i32, isDashed: bool, options: Options): bool {
  const isQuiet = options.has("f");
  if (node.visit == Visit.Failed || node.visit == Visit.Unreadable)
    return !isQuiet && warn(`cannot access ${quoted(node.path)}`);
  const old = node.stat;
  if (old.isSymlink)
    return (
      node.parent != null || (!isQuiet && warnx(`cannot operate on dangling symlink ${quoted(node.path)}`))
    );

  const mode = applyMode(text, old.mode, old.isDirectory, mask);
  if (fchmodat(node.dirfd, node.name, mode) == FAILED)
    return !isQuiet && warn(`changing permissions of ${quoted(node.path)}`);
  if (options.last("cv") == "v" || (options.has("c") && mode != old.mode)) {
    const news = mode == old.mode ? "retained as" : `changed from ${describe(old.mode)} to`;
    stdout.putLine(`mode of ${quoted(node.path)} ${news} ${describe(mode)}`);
  }
  // Whoever types "chmod -w" seldom expects the umask to leave some w behind.
  const expected = applyMode(text, old.mode, old.isDirectory, 0);
  if (!isDashed || !(mode & ~expected)) return true;
  return warnx(`${quoted(node.path)}: new permissions are ${letters(mode)}, not ${letters(expected)}`);
}

function letters(mode: i32): string {
  return strmode(0, mode).substring(1);
}

function describe(mode: i32): string {
  return `${octalMode(mode).padStart(4, "0")} (${letters(mode)})`;
}
