import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { existenceFor, realpath } from "../lib/libc/fs/realpath";
import { shown, warn } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { readlink } from "../lib/libc/sys/names";

const HELP = `usage: readlink [-efmnqvz] FILE...

Prints what symbolic links say, or where they lead.

  -f, --canonicalize           follows every link; all but the last name must exist
  -e, --canonicalize-existing  the same, and the last must too
  -m, --canonicalize-missing   the same, and nothing need exist
  -n, --no-newline             prints no newline after a single file
  -z, --zero                   ends each line with NUL
  -q, -s, --quiet, --silent    reports no failure, which is the default
  -v, --verbose                reports failures
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  const how = options.last("fem");
  const ending = options.has("n") && paths.length == 1 ? "" : options.has("z") ? "\0" : "\n";
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    const result = how == "" ? readlink(paths[i]) : realpath(paths[i], existenceFor(how));
    if (result !== null) stdout.put(result + ending);
    else {
      if (options.last("qv") == "v") warn(shown(paths[i]));
      status = EXIT_FAILURE;
    }
  }
  return status;
}
