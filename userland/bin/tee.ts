import { O_APPEND, O_CREAT, O_TRUNC, O_WRONLY, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl";
import { Signal } from "../../abi/signal";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { shown, warn } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { Options } from "../lib/libc/stdlib/getopt";
import { open, writeAll } from "../lib/libc/sys/files";
import { ignoreSignal } from "../lib/libc/sys/signal";

const HELP = `usage: tee [-ai] [FILE...]

Copies standard input to standard output and to files.

  -a, --append             adds to the files
  -i, --ignore-interrupts  ignores SIGINT
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.has("i")) ignoreSignal(Signal.SIGINT);
  const paths = options.operands;
  const names = ["standard output"];
  const descriptors: i32[] = [STDOUT_FILENO];
  for (let i = 0; i < paths.length; i++) {
    const fd = open(paths[i], O_WRONLY | O_CREAT | (options.has("a") ? O_APPEND : O_TRUNC));
    if (fd == FAILED) warn(shown(paths[i]));
    names.push(paths[i]);
    descriptors.push(fd);
  }

  const input = new Input(STDIN_FILENO, "standard input");
  let anyWorks = true;
  while (anyWorks && input.nextChunk()) anyWorks = writeToEach(descriptors, names, input);
  return input.close() && !descriptors.includes(FAILED) ? EXIT_SUCCESS : EXIT_FAILURE;
}

/** A descriptor that fails is reported, and becomes FAILED. Returns whether any is left. */
function writeToEach(descriptors: i32[], names: string[], chunk: Input): bool {
  let anyWorks = false;
  for (let i = 0; i < descriptors.length; i++) {
    if (descriptors[i] == FAILED) continue;
    if (writeAll(descriptors[i], chunk.address, chunk.length) != FAILED) {
      anyWorks = true;
    } else {
      warn(shown(names[i]));
      descriptors[i] = FAILED;
    }
  }
  return anyWorks;
}
