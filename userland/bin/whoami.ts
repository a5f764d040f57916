import { geteuid } from "../libc/credentials";
import { diex } from "../libc/err";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";
import { getpwuid } from "../libc/pwd";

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
