import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { warn } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { BAD_NUMBER, parseInteger } from "../lib/libc/stdlib/number";
import { execOrExit, getpriority, setpriority } from "../lib/libc/sys/process";
import { clampNice, niceArgument } from "../lib/libutil/process/niceness";
import { EXIT_WRAPPER_FAILED } from "../lib/libutil/process/wrapper";

const HELP = `usage: nice [-n INCREMENT] [COMMAND [ARGUMENT...]]

Runs a command with a smaller share of the processor, or prints the nice value.

  -n, --adjustment=INCREMENT  adds this in place of 10; so does -INCREMENT
`;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  if (args.length > 0 && args[0].startsWith("-") && parseInteger(args[0].substring(1)) != BAD_NUMBER) {
    args[0] = "-n" + args[0].substring(1);
  }
  const options = new Options(args, HELP, true);
  const increment = niceArgument(options.value("n", "10"));
  const command = options.expectOperands(options.has("n") ? 1 : 0);
  if (command.length > 0) {
    if (setpriority(0, clampNice(increment + getpriority(0))) == FAILED) warn("cannot set niceness");
    execOrExit(command);
  }
  stdout.putLine(getpriority(0).toString());
  return EXIT_SUCCESS;
}
