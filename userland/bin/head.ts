import { Input } from "../lib/libc/stdio/input";
import { Options } from "../lib/libc/stdlib/getopt";
import { Excerpt, modernize } from "../lib/libutil/filters/excerpt";
import { Filter } from "../lib/libutil/filters/filter";

const HELP = `usage: head [-qvz] [-n [-]LINES | -c [-]BYTES | -LINES] [FILE...]

Prints the start of files.

  -n, --lines=COUNT      this many lines, not 10; with -, all but the last COUNT
  -c, --bytes=COUNT      the same, in bytes
  -q, --quiet, --silent  never prints the names of files
  -v, --verbose          always prints them
  -z, --zero-terminated  lines end with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(modernize(args, "-"), HELP);
  return new Head(new Excerpt(options)).run(options.files);
}

class Head extends Filter {
  constructor(private readonly excerpt: Excerpt) {
    super();
  }

  protected process(input: Input): void {
    this.excerpt.announce(input.name);
    if (this.excerpt.sign == "-") this.excerpt.printAllButLast(input);
    else this.excerpt.printFirst(input);
  }
}
