import { quoted, warn } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { creationMode } from "../libc/mode";
import { mkfifo } from "../libc/names";

const HELP = `usage: mkfifo [-m MODE] FILE...

Makes named pipes.

  -m, --mode=MODE  sets the mode, as chmod would from a=rw
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  const mode = creationMode(options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    if (mkfifo(paths[i], mode) != FAILED) continue;
    warn(`cannot create fifo ${quoted(paths[i])}`);
    status = EXIT_FAILURE;
  }
  return status;
}
