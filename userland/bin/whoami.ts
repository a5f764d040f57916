import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { getpwuid } from "../lib/libc/etc/pwd";
import { diex } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { geteuid } from "../lib/libc/sys/credentials";

const HELP = `usage: whoami

Prints the name of the effective user.
`;

export function main(args: string[]): i32 {
  new Options(args, HELP).expectOperands(0, 0);
  const user = getpwuid(geteuid());
  if (user) stdout.putLine(user.name);
  else diex(`cannot find name for user ID ${geteuid()}`);
  return EXIT_SUCCESS;
}
