import { diex, quoted } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { NEWLINE } from "../lib/libc/string/bytes";
import { Regex, regexError } from "../lib/libregex/regex";
import { Filter } from "../lib/libutil/filters/filter";

const HELP = `usage: nl [OPTION...] [FILE...]

Numbers lines.

  -b, --body-numbering=STYLE    which: a for all, t for those with text (the default), n for none,
                                or pPATTERN for those that match
  -h, --header-numbering=STYLE  the same for a header; n by default
  -f, --footer-numbering=STYLE  the same for a footer; n by default
  -d, --section-delimiter=TEXT  a line of TEXT (\\:) thrice begins a header, twice a body, once a footer
  -p, --no-renumber             does not start again in each section
  -v, --starting-line-number=NUMBER  the first number
  -i, --line-increment=NUMBER   the step between numbers
  -l, --join-blank-lines=COUNT  in style a, numbers only one of each COUNT empty lines in a row
  -n, --number-format=FORMAT    ln for flush left, rn for flush right, or rz for leading zeros
  -w, --number-width=COLUMNS    6 by default
  -s, --number-separator=TEXT   what follows a number; a tab by default
`;

const WIDTH_MAX = 1 << 20;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  return new Numberer(options).run(options.files);
}

/** One of the three parts of a page. */
class Section {
  regex: Regex | null = null;

  constructor(
    /** The line that begins it. */
    readonly marker: string,
    readonly style: string,
  ) {
    if (style.startsWith("p")) {
      this.regex = Regex.compile(style.substring(1));
      if (!this.regex) diex(regexError);
    } else if (!["a", "t", "n"].includes(style)) {
      diex(`invalid numbering style: ${quoted(style)}`);
    }
  }
}

class Numberer extends Filter {
  private readonly sections: Section[];
  private section: Section;
  private readonly format: string;
  private readonly separator: string;
  private readonly padding: string;
  private readonly width: i32;
  private readonly first: i64;
  private readonly step: i64;
  private readonly blanksToJoin: i64;
  private readonly renumbers: bool;
  private number: i64 = 0;
  private hasOverflowed: bool = false;
  private blanks: i64 = 0;

  constructor(options: Options) {
    super();
    let mark = options.value("d", "\\:");
    if (mark.length == 1) mark += ":";
    const body = new Section(mark.repeat(2), options.value("b", "t"));
    this.sections = [
      new Section(mark.repeat(3), options.value("h", "n")),
      body,
      new Section(mark, options.value("f", "n")),
    ];
    this.section = body;
    const separator = options.value("s", "\t");
    const width = i32(integerArgument(options.value("w", "6"), "line number field width", 1, WIDTH_MAX));
    this.format = options.value("n", "rn");
    this.separator = separator;
    this.padding = " ".repeat(width + separator.length);
    this.width = width;
    this.first = integerArgument(options.value("v", "1"), "starting line number", -i64.MAX_VALUE);
    this.step = integerArgument(options.value("i", "1"), "line number increment", -i64.MAX_VALUE);
    this.blanksToJoin = integerArgument(options.value("l", "1"), "number of blank lines", 1);
    this.renumbers = !options.has("p");
    this.number = this.first;
    if (!["ln", "rn", "rz"].includes(this.format))
      diex(`invalid line numbering format: ${quoted(this.format)}`);
  }

  protected process(input: Input): void {
    while (input.nextLine()) {
      if (!this.beginsSection(input)) {
        stdout.put(this.isNumbered(input) ? this.nextNumber() : this.padding);
        stdout.write(input.address, input.length);
      }
      stdout.putByte(NEWLINE);
    }
  }

  private beginsSection(line: Input): bool {
    for (let i = 0; i < this.sections.length; i++) {
      const section = this.sections[i];
      if (line.length == 0 || line.length != section.marker.length || line.text != section.marker) continue;
      this.section = section;
      if (this.renumbers) {
        this.number = this.first;
        this.hasOverflowed = false;
      }
      return true;
    }
    return false;
  }

  private isNumbered(line: Input): bool {
    const section = this.section;
    const regex = section.regex;
    if (regex) return regex.test(line.address, line.length);
    if (section.style != "a") return section.style == "t" && line.length > 0;
    if (line.length == 0 && ++this.blanks < this.blanksToJoin) return false;
    this.blanks = 0;
    return true;
  }

  private nextNumber(): string {
    if (this.hasOverflowed) diex("line number overflow");
    const number = this.number;
    this.number += this.step;
    this.hasOverflowed = this.number < number != this.step < 0;
    const digits = number.toString();
    if (this.format == "ln") return digits.padEnd(this.width) + this.separator;
    if (this.format == "rn") return digits.padStart(this.width) + this.separator;
    const sign = number < 0 ? "-" : "";
    return sign + digits.substring(sign.length).padStart(this.width - sign.length, "0") + this.separator;
  }
}
