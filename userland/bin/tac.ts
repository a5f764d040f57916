import { Input, readRest } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { memcmp, memrchr } from "../lib/libc/string/memory";
import { Filter, orNul } from "../lib/libutil/filters/filter";

const HELP = `usage: tac [-b] [-s SEPARATOR] [FILE...]

Prints the lines of each file, last first.

  -s, --separator=TEXT  what ends a line, if not a newline
  -b, --before          the separator starts each line

Lacks: -r.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const separator = new ByteBuffer().put(orNul(options.value("s", "\n")));
  return new Tac(separator, options.has("b")).run(options.files);
}

class Tac extends Filter {
  constructor(
    private readonly separator: ByteBuffer,
    private readonly startsLines: bool,
  ) {
    super();
  }

  protected process(input: Input): void {
    const text = readRest(input);
    let end = text.length;
    for (let at = this.findLast(text, end); at >= 0; at = this.findLast(text, at)) {
      const start = this.startsLines ? at : at + this.separator.length;
      stdout.write(text.address + start, end - start);
      end = start;
    }
    stdout.write(text.address, end);
  }

  /** Where the last separator within the first `length` bytes starts, or -1. */
  private findLast(text: ByteBuffer, length: i32): i32 {
    const separator = this.separator;
    let at = max(length - separator.length + 1, 0);
    do at = memrchr(text.address, at, load<u8>(separator.address));
    while (at >= 0 && memcmp(text.address + at, separator.address, separator.length) != 0);
    return at;
  }
}
