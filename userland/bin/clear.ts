import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";

const HELP = `usage: clear [-x]

Clears the screen of an ANSI terminal.

  -x  keeps what has scrolled off it
`;

const CURSOR_HOME = "\x1b[H";
const ERASE_SCREEN = "\x1b[2J";
const ERASE_SCROLLBACK = "\x1b[3J";

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  options.expectOperands(0, 0);
  stdout.put(CURSOR_HOME + ERASE_SCREEN + (options.has("x") ? "" : ERASE_SCROLLBACK));
  return EXIT_SUCCESS;
}
