import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { complainAsProgram } from "../lib/libutil/builtins/complain";
import { printf } from "../lib/libutil/builtins/printf";

const HELP = `usage: printf FORMAT [ARGUMENT...]

Prints its arguments as a format says, repeating the format until they are used up.

The conversions are C's, with %b for a string that has backslash escapes, %q for a string
quoted for the shell, and %N$ to choose an argument. Floating point has 64 bits.
`;

export function main(args: string[]): i32 {
  if (args.length != 1 || args[0] != "--help") return printf(args, complainAsProgram, null);
  stdout.put(HELP);
  return EXIT_SUCCESS;
}
