import { VERSION } from "../generated/version";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { gethostname } from "../lib/libc/etc/hostname";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";

const HELP = `usage: uname [-aimnoprsv]

Prints what system this is.

  -s, --kernel-name        its name, which is the default
  -n, --nodename           the machine's name
  -r, --kernel-release     the release
  -v, --kernel-version     the version of its system calls
  -m, --machine            the architecture
  -p, --processor          the same
  -i, --hardware-platform  the same
  -o, --operating-system   its name again
  -a, --all                the same as -snrvm
`;

const SYSTEM = "kwasi";
const INTERFACE = "kwasi_v1";
const ARCHITECTURE = "wasm32";
const LETTERS = "snrvmpio";

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  options.expectOperands(0, 0);
  const facts = [SYSTEM, gethostname(), VERSION, INTERFACE, ARCHITECTURE, ARCHITECTURE, ARCHITECTURE, SYSTEM];
  const chosen = new Array<string>();
  for (let i = 0; i < LETTERS.length; i++) {
    const letter = LETTERS.charAt(i);
    if (options.has(letter) || (options.has("a") && "snrvm".includes(letter))) chosen.push(facts[i]);
  }
  stdout.putLine(chosen.length > 0 ? chosen.join(" ") : SYSTEM);
  return EXIT_SUCCESS;
}
