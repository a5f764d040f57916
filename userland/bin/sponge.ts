import { O_APPEND, O_CREAT, O_TRUNC, O_WRONLY } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, shown } from "../lib/libc/stdio/err";
import { readRest } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { close, open, writeAll } from "../lib/libc/sys/files";
import { closeOrExit, openOrExit } from "../lib/libutil/filters/filter";

const HELP = `usage: sponge [-a] [FILE]

Reads all of standard input, and only then writes it to a file.

  -a  adds to the file

Lacks: an atomic replacement; the file is rewritten in place.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(0, 1);
  const input = openOrExit("-");
  const contents = readRest(input);
  closeOrExit(input);
  if (paths.length == 0) {
    stdout.write(contents.address, contents.length);
    return EXIT_SUCCESS;
  }
  const fd = open(paths[0], O_WRONLY | O_CREAT | (options.has("a") ? O_APPEND : O_TRUNC));
  if (fd == FAILED || writeAll(fd, contents.address, contents.length) == FAILED || close(fd) == FAILED) {
    die(shown(paths[0]));
  }
  return EXIT_SUCCESS;
}
