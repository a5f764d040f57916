import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { quoted, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { mkfifo } from "../lib/libc/sys/names";
import { creationMode } from "../lib/libutil/files/mode";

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
