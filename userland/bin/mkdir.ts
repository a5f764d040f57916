import { ACCESSPERMS } from "../../abi/stat";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { diex, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { umask } from "../lib/libc/sys/stat";
import { applyMode, BAD_MODE } from "../lib/libutil/files/mode";
import { DirectoryMaker } from "../lib/libutil/files/parents";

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
  const maker = new DirectoryMaker(parentMode, options.has("v") ? "created" : "");

  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    const made = options.has("p") ? maker.makeAll(paths[i], mode) : maker.make(paths[i], mode);
    if (!made) status = EXIT_FAILURE;
  }
  return status;
}
