import { getenv } from "../lib/libc/crt/environment";
import { FAILED } from "../lib/libc/crt/errno";
import { setFailureStatus } from "../lib/libc/crt/exit";
import { die, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { getgid, getuid } from "../lib/libc/sys/credentials";
import { chdir, chroot } from "../lib/libc/sys/names";
import { execOrExit, SHELL_PATH } from "../lib/libc/sys/process";
import { groupArgument, userArgument } from "../lib/libutil/files/owner";
import { findUser, getgrouplist, setIdentity } from "../lib/libutil/process/account";
import { EXIT_WRAPPER_FAILED } from "../lib/libutil/process/wrapper";

const HELP = `usage: chroot [--userspec=USER[:GROUP]] DIRECTORY [COMMAND [ARGUMENT...]]

Runs a command, by default a shell, with another directory as its root.

      --userspec=USER  and as this user, who is looked up outside

Lacks: --groups and --skip-chdir.
`;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  const options = new Options(args, HELP, true);
  const operands = options.expectOperands(1);
  const names = (options.value("userspec") + ":").split(":");
  const user = findUser(names[0]);
  const uid = names[0] == "" ? getuid() : userArgument(names[0]);
  const gid = names[1] != "" ? groupArgument(names[1]) : user ? user.gid : getgid();
  const groups = user && names[1] == "" ? getgrouplist(user) : [gid];

  if (chroot(operands[0]) == FAILED || chdir("/") == FAILED)
    die(`cannot change root directory to ${quoted(operands[0])}`);
  if (options.has("userspec") && setIdentity(uid, gid, groups) == FAILED) die("cannot change user");
  const shell = getenv("SHELL");
  execOrExit(operands.length > 1 ? operands.slice(1) : [shell ? shell : SHELL_PATH, "-i"]);
  return unreachable();
}
