import { NAMES, SUMMARIES } from "../generated/summaries";
import { diex, quoted } from "../libc/err";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";
import { execOrExit } from "../libc/process";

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
