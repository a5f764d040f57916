import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { dirname } from "../lib/libc/fs/path";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { lineDelimiter } from "../lib/libutil/filters/filter";

const HELP = `usage: dirname [-z] PATH...

Prints a path without its last component.

  -z, --zero  ends each path with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  for (let i = 0; i < paths.length; i++) {
    stdout.put(dirname(paths[i]));
    stdout.putByte(lineDelimiter(options));
  }
  return EXIT_SUCCESS;
}
