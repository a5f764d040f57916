import { formatInteger } from "../lib/libc/stdio/format";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer, NEWLINE } from "../lib/libc/string/bytes";
import { ByteFilter, withNumberAs } from "../lib/libutil/filters/filter";
import { isPrintableAscii } from "../lib/libutil/text/dump";
import { TAB } from "../lib/libutil/text/tabs";

const HELP = `usage: strings [-af] [-n LENGTH] [-t RADIX] [FILE...]

Prints the runs of printable ASCII in files.

  -n, --bytes=LENGTH     the shortest run to print, if not 4
  -t, --radix=RADIX      shows the offset of each, in d, o or x
  -f, --print-file-name  shows the name of its file
  -a, --all              searches the whole file, as it always does

Lacks: -e, for other encodings.
`;

export function main(args: string[]): i32 {
  const options = new Options(withNumberAs("-n", args), HELP);
  const radix = options.value("t");
  if (options.has("t") && !["d", "o", "x"].includes(radix)) options.usageError("the radix must be d, o or x");
  const shortest = integerArgument(options.value("n", "4"), "length", 1);
  return new Finder(shortest, radix, options.has("f")).run(options.files);
}

class Finder extends ByteFilter {
  private label: string = "";
  private offset: i64 = 0;
  /** The length of the current run. Its bytes are held until it is long enough. */
  private length: i64 = 0;
  private readonly held: ByteBuffer = new ByteBuffer();

  constructor(
    private readonly shortest: i64,
    private readonly radix: string,
    private readonly showsNames: bool,
  ) {
    super();
  }

  protected process(input: Input): void {
    if (this.showsNames) this.label = `${input.name == "-" ? "{standard input}" : input.name}: `;
    this.offset = 0;
    super.process(input);
    this.endRun();
  }

  protected accept(byte: i32): void {
    this.offset++;
    if (!isPrintableAscii(byte) && byte != TAB) return this.endRun();
    if (++this.length > this.shortest) return stdout.putByte(byte);
    this.held.push(byte);
    if (this.length < this.shortest) return;
    stdout.put(this.label);
    if (this.radix != "") stdout.put(formatInteger(`%7${this.radix} `, this.offset - this.length));
    stdout.write(this.held.address, this.held.length);
  }

  private endRun(): void {
    if (this.length >= this.shortest) stdout.putByte(NEWLINE);
    this.length = 0;
    this.held.clear();
  }
}
