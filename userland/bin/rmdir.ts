import { Errno } from "../../abi/errno";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { dirname, stripTrailingSlashes } from "../lib/libc/fs/path";
import { quoted, warn } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { rmdir } from "../lib/libc/sys/names";

const HELP = `usage: rmdir [-pv] DIRECTORY...

Removes empty directories.

  -p, --parents                   then removes each parent that the operand names
  -v, --verbose                   names each directory
      --ignore-fail-on-non-empty  passes over a directory that is not empty
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) if (!remove(paths[i], options)) status = EXIT_FAILURE;
  return status;
}

function remove(path: string, options: Options): bool {
  for (; ; path = dirname(path)) {
    if (options.has("v")) stdout.putLine(`rmdir: removing directory, ${quoted(path)}`);
    if (rmdir(path) == FAILED) break;
    if (!options.has("p") || !stripTrailingSlashes(path).includes("/")) return true;
  }
  const isIgnored = errno == Errno.ENOTEMPTY && options.has("ignore-fail-on-non-empty");
  return isIgnored || warn(`failed to remove ${quoted(path)}`);
}
