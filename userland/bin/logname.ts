import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { getpwuid } from "../lib/libc/etc/pwd";
import { diex } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { getuid } from "../lib/libc/sys/credentials";
import { getsid } from "../lib/libc/sys/process";
import { REAL_ID, Report } from "../lib/libutil/process/procfs";

const HELP = `usage: logname

Prints the name of the user whose session this is.
`;

export function main(args: string[]): i32 {
  new Options(args, HELP).expectOperands(0, 0);
  const leader = Report.ofProcess(getsid(0));
  const user = getpwuid(leader ? leader.number("Uid", REAL_ID) : getuid());
  if (user) stdout.putLine(user.name);
  else diex("no login name");
  return EXIT_SUCCESS;
}
