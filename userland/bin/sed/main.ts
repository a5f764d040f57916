import { exit, setFailureStatus } from "../../lib/libc/crt/exit";
import { Input } from "../../lib/libc/stdio/input";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { NEWLINE } from "../../lib/libc/string/bytes";
import { REG_EXTENDED } from "../../lib/libregex/regex";
import { withoutByteOrderMark } from "../../lib/libutil/text/script";
import { Editor } from "./editor";
import { InPlace } from "./inplace";
import { Parser } from "./parser";
import { EXIT_IO_ERROR, Streams } from "./streams";

const HELP = `usage: sed [-Ensuz] [-i[SUFFIX]] SCRIPT [FILE...]
       sed [-Ensuz] [-i[SUFFIX]] -e SCRIPT... -f FILE... [FILE...]

Edits a stream of lines by a script.

  -e, --expression=SCRIPT     adds to the script
  -f, --file=FILE             adds the contents of FILE to the script
  -n, --quiet, --silent       prints only what the script asks for
  -E, -r, --regexp-extended   patterns are extended regular expressions
  -i[SUFFIX], --in-place[=SUFFIX]  replaces each file; with SUFFIX, keeps the original
      --follow-symlinks       with -i, replaces the target of a link, and not the link
  -s, --separate              numbers each file's lines from 1, and gives each a last line
  -z, --null-data             lines end with NUL
  -u, --unbuffered            reads no more than it needs, and flushes after every line
  -l, --line-length=COLUMNS   where the l command folds lines; 70 by default

Lacks: the e command and flag, --posix, --debug and --sandbox.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const script = readScript(options);
  setFailureStatus(EXIT_IO_ERROR);
  const inPlace: InPlace | null = options.has("i")
    ? new InPlace(options.value("i"), options.has("follow-symlinks"))
    : null;
  if (inPlace && options.operands.length == 0) options.usageError("no input files");

  const streams = new Streams(
    options.files,
    options.has("z") ? 0 : NEWLINE,
    options.has("s"),
    options.has("u"),
    inPlace,
  );
  const width = i32(integerArgument(options.value("l", "70"), "line length", 0, i32.MAX_VALUE));
  const commands = new Parser(script, options.has("E") ? REG_EXTENDED : 0, streams, width).parse();
  const isQuiet = options.has("n") || script.startsWith("#n\n");
  return new Editor(commands, streams, isQuiet).run();
}

/** Takes the first operand, if no option gives a script. */
function readScript(options: Options): string {
  if (options.last("ef") == "") return options.expectOperands(1).shift();
  const parts = new Array<string>();
  for (let i = 0; i < options.given.length; i++) {
    const option = options.given[i];
    if (option.name == "e") parts.push(option.value);
    if (option.name == "f") parts.push(readScriptFile(option.value));
  }
  return parts.join("\n");
}

/** A file that was saved with CRLF, or with a byte-order mark, is read as if it had not been. */
function readScriptFile(path: string): string {
  const input = Input.open(path);
  const lines = new Array<string>();
  while (input && input.nextLine()) lines.push(input.text);
  if (!input || !input.close()) exit(EXIT_IO_ERROR);
  let text = lines.join("\n");
  if (lines.length > 0 && lines[0].endsWith("\r")) text = (text + "\n").replaceAll("\r\n", "\n").slice(0, -1);
  return withoutByteOrderMark(text);
}
