import {
  O_APPEND,
  O_CLOEXEC,
  O_CREAT,
  O_RDONLY,
  O_WRONLY,
  STDERR_FILENO,
  STDIN_FILENO,
  STDOUT_FILENO,
} from "../../abi/fcntl";
import { Signal } from "../../abi/signal";
import { getenv } from "../lib/libc/crt/environment";
import { FAILED } from "../lib/libc/crt/errno";
import { setFailureStatus } from "../lib/libc/crt/exit";
import { joinPath } from "../lib/libc/fs/path";
import { die, quoted, warnx } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { dup2, open } from "../lib/libc/sys/files";
import { execOrExit } from "../lib/libc/sys/process";
import { ignoreSignal } from "../lib/libc/sys/signal";
import { isatty } from "../lib/libc/sys/terminal";
import { EXIT_WRAPPER_FAILED } from "../lib/libutil/process/wrapper";

const HELP = `usage: nohup COMMAND [ARGUMENT...]

Runs a command that outlives the terminal, with output for a terminal appended to nohup.out.
`;

const OUTPUT_NAME = "nohup.out";
const OUTPUT_FLAGS = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
const OUTPUT_MODE = 0o600;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  const command = new Options(args, HELP, true).expectOperands(1);
  if (isatty(STDIN_FILENO)) dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  if (isatty(STDOUT_FILENO)) redirectOutput();
  if (isatty(STDERR_FILENO)) dup2(STDOUT_FILENO, STDERR_FILENO);
  ignoreSignal(Signal.SIGHUP);
  execOrExit(command);
  return unreachable();
}

function redirectOutput(): void {
  let path = OUTPUT_NAME;
  let fd = open(path, OUTPUT_FLAGS, OUTPUT_MODE);
  const home = getenv("HOME");
  if (fd == FAILED && home !== null) {
    path = joinPath(home, OUTPUT_NAME);
    fd = open(path, OUTPUT_FLAGS, OUTPUT_MODE);
  }
  if (fd == FAILED) die(`cannot open ${quoted(path)}`);
  warnx(`appending output to ${quoted(path)}`);
  dup2(fd, STDOUT_FILENO);
}
