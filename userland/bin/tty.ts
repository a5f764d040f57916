import { STDIN_FILENO } from "../../abi/fcntl";
import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ttyname } from "../lib/libc/sys/terminal";

const HELP = `usage: tty [-s]

Prints the name of the terminal that is standard input.

  -s, --silent, --quiet  only gives the status
`;

const EXIT_TROUBLE = 2;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const options = new Options(args, HELP);
  options.expectOperands(0, 0);
  const name = ttyname(STDIN_FILENO);
  if (!options.has("s")) stdout.putLine(name !== null ? name : "not a tty");
  return name !== null ? EXIT_SUCCESS : EXIT_FAILURE;
}
