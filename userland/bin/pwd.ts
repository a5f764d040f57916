import { getenv } from "../libc/environment";
import { die, warnx } from "../libc/err";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { getcwd } from "../libc/names";
import { stdout } from "../libc/output";
import { isDotOrDotDot } from "../libc/path";
import { stat } from "../libc/stat";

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

/** `claimed`, if it is an absolute path to the working directory with no . or .. in it; else the real one. */
export function workingDirectory(claimed: string | null): string | null {
  if (claimed !== null && claimed.startsWith("/")) {
    const there = stat(claimed);
    const hasDots = claimed.split("/").some((name: string): bool => isDotOrDotDot(name));
    if (there && !hasDots && there.isSameFile(stat("."))) return claimed;
  }
  return getcwd();
}
