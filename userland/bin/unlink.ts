import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { unlink } from "../lib/libc/sys/names";

const HELP = `usage: unlink FILE

Removes one name, by the system call and nothing more.
`;

export function main(args: string[]): i32 {
  const path = new Options(args, HELP).expectOperands(1, 1)[0];
  if (unlink(path) == FAILED) die(`cannot unlink ${quoted(path)}`);
  return EXIT_SUCCESS;
}
