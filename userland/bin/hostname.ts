import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { gethostname, HOST_NAME_MAX, HOSTNAME_PATH } from "../lib/libc/etc/hostname";
import { die, diex, quoted } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { digitValue } from "../lib/libc/stdlib/number";
import { geteuid } from "../lib/libc/sys/credentials";
import { close, creat, writeString } from "../lib/libc/sys/files";

const HELP = `usage: hostname [-dfs] [NAME]

Prints the machine's name, or sets it in /etc/hostname.

  -s, --short         only up to the first dot
  -d, --domain        only what follows it
  -f, --fqdn, --long  the whole name, which is the default

Lacks: the options for addresses, as there is no network.
`;

const LETTERS_AND_DIGITS = 36;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, options.given.length > 0 ? 0 : 1);
  if (operands.length > 0) {
    setName(operands[0]);
    return EXIT_SUCCESS;
  }
  const name = gethostname();
  const dot = (name + ".").indexOf(".");
  const part = options.last("sdf");
  stdout.putLine(part == "s" ? name.substring(0, dot) : part == "d" ? name.substring(dot + 1) : name);
  return EXIT_SUCCESS;
}

function setName(name: string): void {
  if (geteuid() != 0) diex("you must be root to change the host name");
  let i = 0;
  while (
    i < name.length &&
    (digitValue(name.charCodeAt(i)) < LETTERS_AND_DIGITS || (i > 0 && "-.".includes(name.charAt(i))))
  )
    i++;
  if (i == 0 || i < name.length || i > HOST_NAME_MAX) diex(`invalid host name ${quoted(name)}`);
  const fd = creat(HOSTNAME_PATH);
  if (fd == FAILED || writeString(fd, name + "\n") == FAILED || close(fd) == FAILED) die(HOSTNAME_PATH);
}
