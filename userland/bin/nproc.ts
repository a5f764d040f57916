import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";

const HELP = `usage: nproc [--all]

Prints the number of processors, which is 1: one process runs at a time.

      --all  makes no difference

Lacks: --ignore.
`;

export function main(args: string[]): i32 {
  new Options(args, HELP).expectOperands(0, 0);
  stdout.put("1\n");
  return EXIT_SUCCESS;
}
