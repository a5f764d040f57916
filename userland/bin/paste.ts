import { EXIT_FAILURE } from "../lib/libc/crt/exit";
import { diex } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { Dialect, putEscape } from "../lib/libc/string/escape";
import { Filter, lineDelimiter, openOrExit } from "../lib/libutil/filters/filter";

const HELP = `usage: paste [-sz] [-d LIST] [FILE...]

Sets the lines of files side by side.

  -d, --delimiters=LIST  what separates them, by turns, if not a tab; \\0 is nothing
  -s, --serial           makes one line of each file
  -z, --zero-terminated  lines end with NUL

Lacks: delimiters of several bytes, as GNU's does.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paster = new Paster(parseSeparators(options.value("d", "\t")), lineDelimiter(options));
  return options.has("s") ? paster.run(options.files) : paster.runInParallel(options.files);
}

function parseSeparators(list: string): string[] {
  const separators = new Array<string>();
  for (let i = 0; i < list.length;) {
    const separator = new ByteBuffer();
    if (list.charAt(i) != "\\") separator.push(list.charCodeAt(i++));
    else if (i + 1 == list.length) diex("the list of delimiters ends with a backslash");
    else if (list.charAt(i + 1) == "0") i += 2;
    else i = putEscape(separator, list, i, Dialect.Tr);
    separators.push(separator.toString());
  }
  return list == "" ? [""] : separators;
}

class Paster extends Filter {
  constructor(
    private readonly separators: string[],
    private readonly delimiter: u8,
  ) {
    super();
  }

  runInParallel(paths: string[]): i32 {
    // Every "-" is the same Input, so that they take its lines in turn.
    const standardInput = openOrExit("-");
    const inputs = new Array<Input>();
    for (let i = 0; i < paths.length; i++)
      inputs.push(paths[i] == "-" ? standardInput : openOrExit(paths[i]));

    const row = new ByteBuffer();
    while (this.readRow(inputs, row.clear())) stdout.write(row.address, row.length);
    for (let i = 0; i < inputs.length; i++) if (!inputs[i].close()) this.status = EXIT_FAILURE;
    return this.status;
  }

  protected process(input: Input): void {
    for (let turn = -1; input.nextLine(this.delimiter); turn = (turn + 1) % this.separators.length) {
      if (turn >= 0) stdout.put(this.separators[turn]);
      stdout.write(input.address, input.length);
    }
    stdout.putByte(this.delimiter);
  }

  /** False if every input has ended. */
  private readRow(inputs: Input[], row: ByteBuffer): bool {
    let anyHadLine = false;
    for (let i = 0; i < inputs.length; i++) {
      if (i > 0) row.put(this.separators[(i - 1) % this.separators.length]);
      if (!inputs[i].nextLine(this.delimiter)) continue;
      row.append(inputs[i].address, inputs[i].length);
      anyHadLine = true;
    }
    row.push(this.delimiter);
    return anyHadLine;
  }
}
