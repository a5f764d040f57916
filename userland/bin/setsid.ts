import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { execOrExit, getpgid, getpid, setsid, waitFor } from "../lib/libc/sys/process";
import { forkOrExit } from "../lib/libutil/process/wrapper";

const HELP = `usage: setsid [-fw] COMMAND [ARGUMENT...]

Runs a command in a new session, which has no terminal.

  -f, --fork  always in a new process; otherwise only if this one leads a group
  -w, --wait  waits for that process

Lacks: -c.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const command = options.expectOperands(1);
  const child = options.has("f") || getpgid(0) == getpid() ? forkOrExit() : 0;
  if (child != 0) return options.has("w") ? waitFor(child) : EXIT_SUCCESS;
  if (setsid() == FAILED) die("cannot start a session");
  execOrExit(command);
  return unreachable();
}
