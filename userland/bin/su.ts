import { environ, getenv, setenv } from "../lib/libc/crt/environment";
import { FAILED } from "../lib/libc/crt/errno";
import { getpwnam, Passwd } from "../lib/libc/etc/pwd";
import { basename } from "../lib/libc/fs/path";
import { die, diex, quoted, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { geteuid } from "../lib/libc/sys/credentials";
import { chdir } from "../lib/libc/sys/names";
import { DEFAULT_PATH, execv } from "../lib/libc/sys/process";
import { becomeUser, setUserVariables } from "../lib/libutil/process/account";

const HELP = `usage: su [-lm] [-c COMMAND] [-s SHELL] [-] [USER [ARGUMENT...]]

Lets root run a shell as another user.

  -c, --command=COMMAND           has the shell run this
  -l, --login                     starts afresh in the user's home, as a lone - does
  -m, -p, --preserve-environment  leaves HOME, SHELL, USER and LOGNAME alone
  -s, --shell=SHELL               in place of the user's own

Lacks: passwords, so nobody but root may use it.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.operands;
  const hasDash = operands.length > 0 && operands[0] == "-";
  if (hasDash) operands.shift();
  const name = operands.length > 0 ? operands.shift() : "root";
  const user = getpwnam(name);
  if (!user) diex(`user ${quoted(name)} does not exist`);
  if (geteuid() != 0) diex("only root may change user, since this system has no passwords");
  if (becomeUser(user!) == FAILED) die(`cannot become ${quoted(name)}`);

  const isLogin = hasDash || options.has("l");
  if (isLogin) startAfresh(user!);
  if (isLogin || !options.has("m")) setUserVariables(user!);
  const shell = options.value("s", user!.shell);
  const argv = isLogin ? [basename(shell), "-l"] : [basename(shell)];
  execv(shell, argv.concat(options.has("c") ? ["-c", options.value("c")].concat(operands) : operands));
  die(`cannot run ${quoted(shell)}`);
  return unreachable();
}

function startAfresh(user: Passwd): void {
  const terminalType = getenv("TERM");
  environ().length = 0;
  if (terminalType !== null) setenv("TERM", terminalType);
  setenv("PATH", DEFAULT_PATH);
  if (chdir(user.home) == FAILED) warn(`cannot change directory to ${quoted(user.home)}`);
}
