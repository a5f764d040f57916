import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { echo } from "../lib/libutil/builtins/echo";

const HELP = `usage: echo [-neE] [WORD...]

Prints its arguments on one line.

  -n  leaves out the newline
  -e  replaces backslash escapes, as the %b of printf does
  -E  does not, which is the default
`;

export function main(args: string[]): i32 {
  if (args.length == 1 && args[0] == "--help") stdout.put(HELP);
  else echo(args, false);
  return EXIT_SUCCESS;
}
