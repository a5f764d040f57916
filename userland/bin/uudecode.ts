import { STDOUT_FILENO } from "../../abi/fcntl";
import { ACCESSPERMS } from "../../abi/stat";
import { EXIT_FAILURE } from "../lib/libc/crt/exit";
import { shown, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { parseInteger } from "../lib/libc/stdlib/number";
import { SPACE } from "../lib/libc/string/bytes";
import { close, dup, dup2 } from "../lib/libc/sys/files";
import { fchmod, fstat } from "../lib/libc/sys/stat";
import { Filter, redirectOutput } from "../lib/libutil/filters/filter";
import { Decoder, DIGIT_MASK } from "../lib/libutil/filters/radix64";

const HELP = `usage: uudecode [-o OUTPUT] [FILE...]

Restores the files that uuencode has encoded, in either encoding.

  -o, --output-file=FILE  writes to FILE, and not to the name in the text; - is standard output
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.has("o")) options.expectOperands(0, 1);
  return new Uudecode(options).run(options.files);
}

class Uudecode extends Filter {
  constructor(private readonly options: Options) {
    super();
  }

  protected process(input: Input): void {
    let problem = "no 'begin' line";
    while (input.nextLine()) {
      const words = lineOf(input).split(" ");
      if (words.length < 3 || (words[0] != "begin" && words[0] != "begin-base64")) continue;
      const mode = parseInteger(words[1], 8);
      if (mode < 0) continue;
      const path = this.options.value("o", words.slice(2).join(" "));
      problem = restore(input, path, i32(mode) & ACCESSPERMS, words[0] != "begin");
      break;
    }
    if (problem == "") return;
    warnx(`${shown(input.name)}: ${problem}`);
    this.status = EXIT_FAILURE;
  }
}

/** Mail may have added a carriage return. */
function lineOf(input: Input): string {
  const line = input.text;
  return line.endsWith("\r") ? line.substring(0, line.length - 1) : line;
}

/** Returns what is wrong with the text, or "". */
function restore(input: Input, path: string, mode: i32, isBase64: bool): string {
  if (path == "-" || path == "/dev/stdout") return decodeBody(input, isBase64);
  const saved = dup(STDOUT_FILENO);
  redirectOutput(path);
  const file = fstat(STDOUT_FILENO);
  // POSIX says that it is no error if the mode cannot be set.
  if (file && file.isRegular) fchmod(STDOUT_FILENO, mode);
  const problem = decodeBody(input, isBase64);
  stdout.flush();
  dup2(saved, STDOUT_FILENO);
  close(saved);
  return problem;
}

function decodeBody(input: Input, isBase64: bool): string {
  const decoder = new Decoder();
  while (input.nextLine()) {
    const line = lineOf(input);
    if (line == (isBase64 ? "====" : "end")) return decoder.isComplete ? "" : "invalid input";
    if (!isBase64) decodeHistorical(line, decoder);
    else if (!decoder.addText(input.address, line.length)) return "invalid input";
    decoder.print();
  }
  return "the text ends too soon";
}

/** A line starts with its count of bytes. Blanks at its end, which stand for 0, may have been lost. */
function decodeHistorical(line: string, decoder: Decoder): void {
  const count = digitAt(line, 0);
  for (let i = 1; decoder.bytes.length < count || !decoder.isComplete; i++)
    decoder.addDigit(digitAt(line, i));
  decoder.bytes.length = count;
}

function digitAt(line: string, index: i32): i32 {
  return index < line.length ? (line.charCodeAt(index) - SPACE) & DIGIT_MASK : 0;
}
