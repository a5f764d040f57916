import { O_APPEND, O_CREAT, O_TRUNC, O_WRONLY } from "../../abi/fcntl";
import { die, shown } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_SUCCESS } from "../libc/exit";
import { close, open, writeAll } from "../libc/files";
import { closeOrExit, openOrExit } from "../libc/filter";
import { Options } from "../libc/getopt";
import { readRest } from "../libc/input";
import { stdout } from "../libc/output";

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
