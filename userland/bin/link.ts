import { AT_FDCWD } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { linkat } from "../lib/libc/sys/names";

const HELP = `usage: link FILE NAME

Gives a file another name, by the system call and nothing more.
`;

export function main(args: string[]): i32 {
  const paths = new Options(args, HELP).expectOperands(2, 2);
  if (linkat(AT_FDCWD, paths[0], AT_FDCWD, paths[1], 0) == FAILED) {
    die(`cannot create link ${quoted(paths[1])} to ${quoted(paths[0])}`);
  }
  return EXIT_SUCCESS;
}
