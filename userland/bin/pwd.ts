import { getenv } from "../lib/libc/crt/environment";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { workingDirectory } from "../lib/libutil/files/workdir";

const HELP = `usage: pwd [-LP]

Prints the working directory.

  -L, --logical   prints $PWD if that leads to it, even through symbolic links
  -P, --physical  prints the path with no symbolic links, which is the default
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.operands.length > 0) warnx("ignoring non-option arguments");
  const path = workingDirectory(options.last("LP") == "L" ? getenv("PWD") : null);
  if (path === null) die("cannot find the working directory");
  stdout.putLine(path!);
  return EXIT_SUCCESS;
}
