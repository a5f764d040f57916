/** What grep's options ask for. */
import { STDOUT_FILENO } from "../../../../abi/fcntl";
import { getenv } from "../../libc/crt/environment";
import { Options } from "../../libc/stdlib/getopt";
import { integerArgument } from "../../libc/stdlib/number";
import { NEWLINE } from "../../libc/string/bytes";
import { isatty } from "../../libc/sys/terminal";

export enum Report {
  Lines,
  Count,
  FilesWith,
  FilesWithout,
  Nothing,
}

export enum Binary {
  /** Say that the file matches, and show none of it. */
  Hide,
  AsText,
  Skip,
}

const NO_CONTEXT = -1;

export class Settings {
  report: Report = Report.Lines;
  binary: Binary = Binary.Hide;
  /** "read", "skip" or "recurse". */
  directories: string = "read";
  delimiter: u8 = NEWLINE;
  inverts: bool = false;
  mostLines: i64 = i64.MAX_VALUE;
  before: i32 = 0;
  after: i32 = 0;
  /** Null if groups of lines are not parted. */
  groupSeparator: string | null = null;
  onlyMatches: bool = false;
  numbersLines: bool = false;
  numbersBytes: bool = false;
  endsNamesWithNul: bool = false;
  colors: bool = false;
  flushesLines: bool = false;

  constructor(options: Options) {
    if (options.has("q")) this.report = Report.Nothing;
    else if (options.last("lL") != "")
      this.report = options.last("lL") == "l" ? Report.FilesWith : Report.FilesWithout;
    else if (options.has("c")) this.report = Report.Count;

    const binary = choice(options, "binary-files", "binary", ["binary", "text", "without-match"]);
    this.binary = options.has("a") ? Binary.AsText : options.has("I") ? Binary.Skip : binary;
    choice(options, "d", "read", ["read", "skip", "recurse"]);
    this.directories = options.last("rR") != "" ? "recurse" : options.value("d", "read");

    const most = options.has("m") ? integerArgument(options.value("m"), "max count", -i64.MAX_VALUE) : -1;
    if (most >= 0) this.mostLines = most;
    if (options.has("z")) this.delimiter = 0;
    this.inverts = options.has("v");
    this.onlyMatches = options.has("o");
    this.numbersLines = options.has("n");
    this.numbersBytes = options.has("b");
    this.endsNamesWithNul = options.has("Z");
    this.flushesLines = options.has("line-buffered");
    this.colors = wantsColor(options);
    this.readContext(options);
  }

  private readContext(options: Options): void {
    const both = contextLength(options, "C", NO_CONTEXT);
    const before = contextLength(options, "B", both);
    const after = contextLength(options, "A", both);
    if (max(before, after) == NO_CONTEXT || this.report != Report.Lines) return;
    this.before = max(before, 0);
    this.after = max(after, 0);
    if (!options.has("no-group-separator")) this.groupSeparator = options.value("group-separator", "--");
  }
}

/** The index among `words` of an option's value. */
function choice(options: Options, name: string, fallback: string, words: string[]): i32 {
  const value = options.value(name, fallback);
  if (!words.includes(value))
    options.usageError(`invalid argument '${value}': use one of ${words.join(", ")}`);
  return words.indexOf(value);
}

function contextLength(options: Options, name: string, fallback: i32): i32 {
  if (!options.has(name)) return fallback;
  return i32(min(integerArgument(options.value(name), "context length argument"), i32.MAX_VALUE));
}

function wantsColor(options: Options): bool {
  const when = options.value("color", "never");
  if (["never", "no", "none"].includes(when)) return false;
  if (["always", "yes", "force"].includes(when)) return true;
  if (!["", "auto", "tty"].includes(when))
    options.usageError(`invalid argument '${when}': use one of never, always, auto`);
  return isatty(STDOUT_FILENO) && getenv("TERM") != "dumb";
}
