import { findUser, getgrouplist, setIdentity } from "../libc/account";
import { getgid, getuid } from "../libc/credentials";
import { getenv } from "../libc/environment";
import { die, quoted } from "../libc/err";
import { FAILED } from "../libc/errno";
import { setFailureStatus } from "../libc/exit";
import { Options } from "../libc/getopt";
import { chdir, chroot } from "../libc/names";
import { groupArgument, userArgument } from "../libc/owner";
import { execOrExit, SHELL_PATH } from "../libc/process";
import { EXIT_WRAPPER_FAILED } from "../libc/wrapper";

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
