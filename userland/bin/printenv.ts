import { getenv } from "../lib/libc/crt/environment";
import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE } from "../lib/libc/string/bytes";
import { printEnvironment } from "../lib/libutil/process/printenv";

const HELP = `usage: printenv [-0] [NAME...]

Prints the values of environment variables, or the whole environment.

  -0, --null  ends each with NUL
`;

const EXIT_TROUBLE = 2;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const options = new Options(args, HELP, true);
  const terminator = options.has("0") ? 0 : NEWLINE;
  const names = options.operands;
  if (names.length == 0) printEnvironment(terminator);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < names.length; i++) {
    const value = getenv(names[i]);
    if (value === null || names[i].includes("=")) {
      status = EXIT_FAILURE;
    } else {
      stdout.put(value);
      stdout.putByte(terminator);
    }
  }
  return status;
}
