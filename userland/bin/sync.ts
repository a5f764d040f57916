import { O_NONBLOCK, O_RDONLY, O_WRONLY } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, quoted, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { close, fsync, open } from "../lib/libc/sys/files";
import { sync } from "../lib/libc/sys/mount";

const HELP = `usage: sync [-df] [FILE...]

Writes out what is cached, for some files or for all.

  -d, --data         needs only the files' data written
  -f, --file-system  writes out their file systems, and all the others
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(options.has("d") ? 1 : 0);
  if ((paths.length == 0 || options.has("f")) && sync() == FAILED) die("error syncing");
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) if (!syncFile(paths[i])) status = EXIT_FAILURE;
  return status;
}

function syncFile(path: string): bool {
  let fd = open(path, O_RDONLY | O_NONBLOCK);
  if (fd == FAILED) fd = open(path, O_WRONLY | O_NONBLOCK);
  if (fd == FAILED) return warn(`error opening ${quoted(path)}`);
  const result = fsync(fd);
  close(fd);
  return result != FAILED || warn(`error syncing ${quoted(path)}`);
}
