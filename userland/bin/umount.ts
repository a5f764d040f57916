import { quoted, warn } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { unmount } from "../libc/mount";

const HELP = `usage: umount DIRECTORY...

Unmounts file systems that are not in use.

Lacks: -a, -f and -l.
`;

export function main(args: string[]): i32 {
  const paths = new Options(args, HELP).expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    if (unmount(paths[i]) != FAILED) continue;
    warn(`cannot unmount ${quoted(paths[i])}`);
    status = EXIT_FAILURE;
  }
  return status;
}
