import { NAMES, SUMMARIES } from "../generated/summaries";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { diex, quoted } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { execOrExit } from "../lib/libc/sys/process";

const HELP = `usage: help [PROGRAM]

Lists the bundled programs, or explains one.
`;

const NAME_WIDTH = 15;

export function main(args: string[]): i32 {
  const operands = new Options(args, HELP).expectOperands(0, 1);
  if (operands.length > 0) explain(operands[0]);
  for (let i = 0; i < NAMES.length; i++) stdout.put(`${NAMES[i].padEnd(NAME_WIDTH)}${SUMMARIES[i]}\n`);
  return EXIT_SUCCESS;
}

function explain(name: string): void {
  if (!NAMES.includes(name)) diex(`${quoted(name)} is not a bundled program; for a built-in, see 'help sh'`);
  // To test, --help is just a string.
  execOrExit([name == "test" ? "/bin/[" : `/bin/${name}`, "--help"]);
}
