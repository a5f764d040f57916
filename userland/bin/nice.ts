import { NICE_MAX, NICE_MIN } from "../../abi/process";
import { warn } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_SUCCESS, setFailureStatus } from "../libc/exit";
import { Options } from "../libc/getopt";
import { BAD_NUMBER, integerArgument, parseInteger } from "../libc/number";
import { stdout } from "../libc/output";
import { execOrExit, getpriority, setpriority } from "../libc/process";
import { EXIT_WRAPPER_FAILED } from "../libc/wrapper";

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

export function niceArgument(text: string): i64 {
  return integerArgument(text, "adjustment", i32.MIN_VALUE, i32.MAX_VALUE);
}

export function clampNice(value: i64): i32 {
  return i32(max<i64>(NICE_MIN, min<i64>(NICE_MAX, value)));
}
