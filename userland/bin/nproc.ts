import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";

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
