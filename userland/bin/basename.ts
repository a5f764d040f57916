import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { basename } from "../lib/libc/fs/path";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { lineDelimiter } from "../lib/libutil/filters/filter";

const HELP = `usage: basename [-z] PATH [SUFFIX]
       basename [-z] -a | -s SUFFIX PATH...

Prints the last component of a path.

  -a, --multiple       takes every operand as a path
  -s, --suffix=SUFFIX  the same, and removes SUFFIX from each
  -z, --zero           ends each name with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const allArePaths = options.last("as") != "";
  const paths = options.expectOperands(1, allArePaths ? i32.MAX_VALUE : 2);
  const suffix = !allArePaths && paths.length == 2 ? paths.pop() : options.value("s");
  for (let i = 0; i < paths.length; i++) {
    const name = basename(paths[i]);
    stdout.put(
      name != suffix && name.endsWith(suffix) ? name.substring(0, name.length - suffix.length) : name,
    );
    stdout.putByte(lineDelimiter(options));
  }
  return EXIT_SUCCESS;
}
