import { AT_FDCWD, AT_SYMLINK_FOLLOW } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { WalkNode } from "../lib/libc/fs/fts";
import { basename, dirname } from "../lib/libc/fs/path";
import { Existence, realpath, relativePath } from "../lib/libc/fs/realpath";
import { diex, quoted, warn, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { randomName } from "../lib/libc/stdio/temporary";
import { Options } from "../lib/libc/stdlib/getopt";
import { linkat, rename, symlinkat, unlink } from "../lib/libc/sys/names";
import { lstat, stat, Stat } from "../lib/libc/sys/stat";
import { templateBeside } from "../lib/libutil/files/copy";
import { backUp, confirm, Targets, wantsBackup } from "../lib/libutil/files/target";

const HELP = `usage: ln [-bfiLnPrsTv] SOURCE [TARGET]
       ln [-bfiLnPrsv] SOURCE... DIRECTORY

Makes links to files.

  -s, --symbolic                    makes symbolic links instead of hard ones
  -r, --relative                    makes them lead from where they are to SOURCE
  -L, --logical                     links to the file that a symbolic link leads to
  -P, --physical                    links to the symbolic link itself, which is the default
  -f, --force                       replaces a target that exists
  -i, --interactive                 asks whether to
  -b                                keeps such a target, as NAME~
      --backup[=METHOD]             the same: simple, numbered, existing or none
  -S, --suffix=SUFFIX               the same, with SUFFIX for ~
  -n, -h, --no-dereference          does not take a link to a directory for the directory
  -t, --target-directory=DIRECTORY  makes every link there
  -T, --no-target-directory         never links into TARGET
  -v, --verbose                     names each link made
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.has("r") && !options.has("s")) diex("cannot do --relative without --symbolic");
  if (options.operands.length == 1 && options.last("tT") == "") options.operands.push(".");
  const targets = new Targets(options, !options.has("n"));
  let status = EXIT_SUCCESS;
  for (let i = 0; i < targets.sources.length; i++) {
    if (!link(targets.sources[i], targets.destinationOf(targets.sources[i]), options)) status = EXIT_FAILURE;
  }
  return status;
}

function link(source: string, path: string, options: Options): bool {
  const isSymbolic = options.has("s");
  if (!isSymbolic) {
    const file = options.last("LP") == "L" ? stat(source) : lstat(source);
    if (!file) return warn(`failed to access ${quoted(source)}`);
    if (file.isDirectory) return warnx(`${quoted(source)}: hard link not allowed for directory`);
  }
  const existing: Stat | null = options.last("fi") != "" || wantsBackup(options) ? lstat(path) : null;
  if (existing) {
    if (existing.isDirectory) return warnx(`${quoted(path)}: cannot overwrite directory`);
    if (isSameName(source, path) && !(isSymbolic && existing.isSymlink)) {
      return warnx(`${quoted(source)} and ${quoted(path)} are the same file`);
    }
    if (options.last("fi") == "i" && !confirm(`replace ${quoted(path)}`)) return true;
    if (wantsBackup(options) && backUp(options, new WalkNode(null, path)) == "") return false;
  }
  if (options.has("r")) source = relativeTo(source, dirname(path));
  if (!(existing ? replace(source, path, options) : create(source, path, path, options))) return false;
  if (options.has("v")) stdout.putLine(`${quoted(path)} ${isSymbolic ? "->" : "=>"} ${quoted(source)}`);
  return true;
}

function create(source: string, path: string, shownAs: string, options: Options): bool {
  const flags = options.last("LP") == "L" ? AT_SYMLINK_FOLLOW : 0;
  const result = options.has("s")
    ? symlinkat(source, AT_FDCWD, path)
    : linkat(AT_FDCWD, source, AT_FDCWD, path, flags);
  return (
    result != FAILED ||
    warn(`failed to create ${options.has("s") ? "symbolic" : "hard"} link ${quoted(shownAs)}`)
  );
}

/** By a rename, so that there is no moment at which the name is missing. */
function replace(source: string, path: string, options: Options): bool {
  const temporary = randomName(templateBeside(path));
  if (!create(source, temporary, path, options)) return false;
  const replaced = rename(temporary, path) != FAILED || warn(`cannot replace ${quoted(path)}`);
  // A rename between two names of one file leaves both.
  unlink(temporary);
  return replaced;
}

function isSameName(left: string, right: string): bool {
  const directory = stat(dirname(left));
  return basename(left) == basename(right) && directory != null && directory.isSameFile(stat(dirname(right)));
}

function relativeTo(path: string, directory: string): string {
  const to = realpath(path, Existence.None);
  const from = realpath(directory, Existence.None);
  return to !== null && from !== null ? relativePath(from, to) : path;
}
