import { die, quoted } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { unlink } from "../libc/names";

const HELP = `usage: unlink FILE

Removes one name, by the system call and nothing more.
`;

export function main(args: string[]): i32 {
  const path = new Options(args, HELP).expectOperands(1, 1)[0];
  if (unlink(path) == FAILED) die(`cannot unlink ${quoted(path)}`);
  return EXIT_SUCCESS;
}
