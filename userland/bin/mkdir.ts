import { Errno } from "../../abi/errno";
import { ACCESSPERMS, S_ISGID, S_ISUID } from "../../abi/stat";
import { diex, quoted, warn } from "../libc/err";
import { errno, fail, FAILED } from "../libc/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { applyMode, BAD_MODE } from "../libc/mode";
import { mkdir } from "../libc/names";
import { stdout } from "../libc/output";
import { stripTrailingSlashes } from "../libc/path";
import { chmod, stat, umask } from "../libc/stat";

const HELP = `usage: mkdir [-pv] [-m MODE] DIRECTORY...

Makes directories.

  -m, --mode=MODE  sets the mode, as chmod would from a=rwx
  -p, --parents    makes missing parents, and accepts a directory that exists
  -v, --verbose    names each directory made
`;

/** What a parent needs, whatever the umask, for its child to be made in it. */
const OWNER_WRITE_AND_SEARCH = 0o300;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  // With the umask applied here, each directory has its final mode from the start.
  const mask = umask(0);
  const mode = options.has("m")
    ? applyMode(options.value("m"), ACCESSPERMS, true, mask)
    : ACCESSPERMS & ~mask;
  if (mode == BAD_MODE) diex(`invalid mode ${quoted(options.value("m"))}`);
  const parentMode = (OWNER_WRITE_AND_SEARCH | ~mask) & ACCESSPERMS;

  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    const hasParents = !options.has("p") || makeParents(paths[i], parentMode, options);
    if (!hasParents || !make(paths[i], mode, options, Errno.EEXIST)) status = EXIT_FAILURE;
  }
  return status;
}

function makeParents(path: string, mode: i32, options: Options): bool {
  const stripped = stripTrailingSlashes(path);
  for (let end = stripped.indexOf("/", 1); end > 0; end = stripped.indexOf("/", end + 1)) {
    if (!make(stripped.substring(0, end), mode, options, Errno.ENOTDIR)) return false;
  }
  return true;
}

/** `ifOccupied` is the error to give under -p for a name that exists and is no directory. */
function make(path: string, mode: i32, options: Options, ifOccupied: Errno): bool {
  if (mkdir(path, mode) == FAILED) {
    if (errno == Errno.EEXIST && options.has("p")) {
      const existing = stat(path);
      if (existing && existing.isDirectory) return true;
      fail(existing ? ifOccupied : Errno.EEXIST);
    }
    return warn(`cannot create directory ${quoted(path)}`);
  }
  if (options.has("v")) stdout.putLine(`mkdir: created directory ${quoted(path)}`);
  // The system call drops the set-id bits.
  return (
    !(mode & (S_ISUID | S_ISGID)) ||
    chmod(path, mode) != FAILED ||
    warn(`cannot set the mode of ${quoted(path)}`)
  );
}
