import { getuid } from "../libc/credentials";
import { diex } from "../libc/err";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";
import { getsid } from "../libc/process";
import { REAL_ID, Report } from "../libc/procfs";
import { getpwuid } from "../libc/pwd";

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
