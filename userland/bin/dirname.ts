import { EXIT_SUCCESS } from "../libc/exit";
import { lineDelimiter } from "../libc/filter";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";
import { dirname } from "../libc/path";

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
