import { ARG_MAX } from "../../../abi/limits";
import { exit, EXIT_FAILURE } from "../../lib/libc/crt/exit";
import { quoted, warnx } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { NEWLINE } from "../../lib/libc/string/bytes";
import { isBlank } from "../../lib/libc/string/ctype";
import { Dialect, isEscaped, unescaped } from "../../lib/libc/string/escape";
import { unquoteWords } from "../../lib/libutil/text/quoting";
import { Runner } from "./runner";

const HELP = `usage: xargs [-0oprtx] [-a FILE] [-d DELIMITER] [-E END] [-I TEXT | -L LINES | -n COUNT]
             [-P PROCESSES] [-s SIZE] [COMMAND [ARGUMENT...]]

Runs a command, by default echo, with further arguments from standard input.

  -0, --null                 items end with NUL, and have no quoting
  -d, --delimiter=CHARACTER  or with this
  -a, --arg-file=FILE        reads them from a file
  -E END                     stops at this item
  -n, --max-args=COUNT       gives a command at most so many items
  -L, --max-lines=LINES      or the items of so many lines
  -I TEXT                    or one line, in place of TEXT in the arguments
  -i[TEXT], --replace[=TEXT]  the same, with {} as the default
  -s, --max-chars=SIZE       limits the bytes in a command
  -x, --exit                 fails if that leaves no room for the items of -n
  -P, --max-procs=PROCESSES  runs so many at once; 0 is no limit
  -r, --no-run-if-empty      runs nothing if there are no items
  -t, --verbose              shows each command
  -p, --interactive          asks before each
  -o, --open-tty             gives it the terminal as input

Lacks: -e and -l, the old forms of -E and -L.
`;

const DEFAULT_SIZE = 128 << 10;
/** The rest is left for the environment. */
const SIZE_MAX = ARG_MAX / 2;
const NO_DELIMITER = -1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const runner = new Runner(options);
  const batcher = new Batcher(options, runner);
  const delimiter = chooseDelimiter(options);
  const input = Input.open(options.value("a", "-"));
  if (!input) return EXIT_FAILURE;
  let isWellQuoted = true;
  if (delimiter == NO_DELIMITER) isWellQuoted = readQuotedItems(input, batcher, options.value("E"));
  else readDelimitedItems(input, batcher, u8(delimiter));
  const wasRead = input.close() && isWellQuoted;
  batcher.flush();
  if (wasRead && !runner.hasRun && !options.has("r") && !batcher.replaces) runner.run(batcher.command);
  return runner.finish() || i32(!wasRead);
}

function chooseDelimiter(options: Options): i32 {
  if (options.last("0d") != "d") return options.has("0") ? 0 : NO_DELIMITER;
  const text = options.value("d");
  const delimiter = text.length == 1 ? text : unescaped(text, Dialect.Format);
  if (delimiter.length != 1) options.usageError(`the delimiter ${quoted(text)} is not a single byte`);
  return delimiter.charCodeAt(0);
}

function readDelimitedItems(input: Input, batcher: Batcher, delimiter: u8): void {
  while (input.nextLine(delimiter)) {
    batcher.add(input.text);
    batcher.endLine();
  }
}

function readQuotedItems(input: Input, batcher: Batcher, end: string): bool {
  while (input.nextLine(NEWLINE)) {
    const lines = [input.text];
    while (isEscaped(lines[lines.length - 1], input.length) && input.terminated)
      lines.push(input.nextLine(NEWLINE) ? input.text : "");
    const line = lines.join("\n");
    const items = new Array<string>();
    const isClosed = unquoteWords(line, items, !batcher.replaces);
    for (let i = 0; i < items.length; i++) {
      if (end != "" && items[i] == end) return true;
      batcher.add(items[i]);
    }
    if (!isClosed) return false;
    // A blank at the end of a line carries it on to the next.
    if (items.length > 0 && !isBlank(line.charCodeAt(line.length - 1))) batcher.endLine();
  }
  return true;
}

/** Each argument takes its bytes and a NUL. */
function sizeOf(argv: string[]): i32 {
  let size = 0;
  for (let i = 0; i < argv.length; i++) size += argv[i].length + 1;
  return size;
}

/** Collects items into commands. */
class Batcher {
  readonly command: string[];
  readonly replaces: bool;
  private readonly placeholder: string;
  private readonly itemsMax: i64;
  private readonly linesMax: i64;
  private readonly sizeMax: i32;
  /** Whether it is an error to cut a batch short for its size. */
  private readonly isStrict: bool;
  private items: string[] = [];
  private lines: i64 = 0;
  private size: i32;
  private hasSeenNul: bool = false;

  constructor(
    options: Options,
    private readonly runner: Runner,
  ) {
    const command = options.operands.length > 0 ? options.operands : ["echo"];
    // The last of these counts, except that -n 1 is no contradiction of -I.
    const grouping = options.last(options.value("n") == "1" && options.last("Ii") != "" ? "LIi" : "nLIi");
    this.command = command;
    this.size = sizeOf(command);
    this.replaces = grouping == "I" || grouping == "i";
    this.placeholder = options.value(grouping) == "" ? "{}" : options.value(grouping);
    this.itemsMax =
      grouping == "n" ? integerArgument(options.value("n"), "number of items", 1) : i64.MAX_VALUE;
    this.linesMax =
      grouping == "L" ? integerArgument(options.value("L"), "number of lines", 1) : i64.MAX_VALUE;
    this.sizeMax = options.has("s")
      ? i32(min<i64>(integerArgument(options.value("s"), "size", 1), SIZE_MAX))
      : DEFAULT_SIZE;
    this.isStrict = grouping == "L" || (grouping == "n" && options.has("x"));
  }

  add(item: string): void {
    const nul = item.indexOf("\0");
    if (nul >= 0) {
      if (!this.hasSeenNul) warnx("warning: an argument cannot hold NUL; is -0 missing?");
      this.hasSeenNul = true;
      item = item.substring(0, nul);
    }
    if (this.replaces) return this.runReplaced(item);
    if (this.size + item.length >= this.sizeMax && !this.isStrict) this.flush();
    this.size += item.length + 1;
    this.checkSize(this.size);
    if (this.items.push(item) == this.itemsMax) this.flush();
  }

  endLine(): void {
    if (++this.lines == this.linesMax) this.flush();
  }

  flush(): void {
    if (this.items.length > 0) this.runner.run(this.command.concat(this.items));
    this.items = [];
    this.lines = 0;
    this.size = sizeOf(this.command);
  }

  private runReplaced(item: string): void {
    const argv = this.command.slice();
    for (let i = 1; i < argv.length; i++) argv[i] = argv[i].split(this.placeholder).join(item);
    this.checkSize(sizeOf(argv));
    this.runner.run(argv);
  }

  private checkSize(size: i32): void {
    if (size <= this.sizeMax) return;
    warnx("argument line too long");
    this.runner.finish();
    exit(EXIT_FAILURE);
  }
}
