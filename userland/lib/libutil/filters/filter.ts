/** What the text filters have in common. */
import { STDOUT_FILENO } from "../../../../abi/fcntl";
import { FAILED } from "../../libc/crt/errno";
import { exit, EXIT_FAILURE, EXIT_SUCCESS, failureStatus } from "../../libc/crt/exit";
import { die, shown } from "../../libc/stdio/err";
import { Input } from "../../libc/stdio/input";
import { stdout } from "../../libc/stdio/output";
import { Options } from "../../libc/stdlib/getopt";
import { isDigit, NEWLINE } from "../../libc/string/bytes";
import { creat, moveDescriptor } from "../../libc/sys/files";

/** A utility that does the same to each of its files, and goes on past those that it cannot read. */
export abstract class Filter {
  protected status: i32 = EXIT_SUCCESS;

  protected abstract process(input: Input): void;

  /** Returns the exit status. */
  run(files: string[]): i32 {
    for (let i = 0; i < files.length; i++) {
      const input = Input.open(files[i]);
      if (input) this.process(input);
      if (!input || !input.close()) this.status = EXIT_FAILURE;
    }
    return this.status;
  }
}

/** A filter that looks at one byte at a time, and so never holds a whole line. */
export abstract class ByteFilter extends Filter {
  protected abstract accept(byte: i32): void;

  protected process(input: Input): void {
    while (input.nextChunk()) for (let i = 0; i < input.length; i++) this.accept(load<u8>(input.address + i));
  }
}

/** For a file without which the utility cannot go on. */
export function openOrExit(path: string): Input {
  const input = Input.open(path);
  if (!input) exit(failureStatus);
  return input!;
}

export function closeOrExit(input: Input): void {
  if (!input.close()) exit(failureStatus);
}

/** From here on, standard output is the file at `path`. */
export function redirectOutput(path: string): void {
  stdout.flush();
  const fd = creat(path);
  if (fd == FAILED) die(shown(path));
  moveDescriptor(fd, STDOUT_FILENO);
}

/** What ends a line: NUL under -z. */
export function lineDelimiter(options: Options): u8 {
  return options.has("z") ? 0 : NEWLINE;
}

/** An empty delimiter stands for NUL, which no argument can hold. */
export function orNul(text: string): string {
  return text == "" ? "\0" : text;
}

/** Rewrites a first argument in the old style, such as -20, as `option` with that value. */
export function withNumberAs(option: string, args: string[]): string[] {
  if (args.length > 0 && args[0].startsWith("-") && isDigit(args[0].charCodeAt(1))) {
    args[0] = option + args[0].substring(1);
  }
  return args;
}
