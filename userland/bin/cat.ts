import { SEEK_CUR, STDOUT_FILENO } from "../../abi/fcntl";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { shown, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE, RETURN } from "../lib/libc/string/bytes";
import { lseek } from "../lib/libc/sys/files";
import { fstat } from "../lib/libc/sys/stat";
import { caretNotation } from "../lib/libutil/text/dump";
import { TAB } from "../lib/libutil/text/tabs";

const HELP = `usage: cat [-AbEensTtuv] [FILE...]

Copies files to standard output.

  -n, --number            numbers every line
  -b, --number-nonblank   numbers the lines that are not empty
  -s, --squeeze-blank     never prints two empty lines in a row
  -E, --show-ends         ends each line with $
  -T, --show-tabs         shows a tab as ^I
  -v, --show-nonprinting  shows other unprintable bytes with ^ and M-
  -A, --show-all          the same as -vET
  -e                      the same as -vE
  -t                      the same as -vT
  -u                      passes on each chunk as it arrives, which cat always does
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const decorator: Decorator | null = options.last("nbsETvAet") != "" ? new Decorator(options) : null;
  const files = options.files;
  let status = EXIT_SUCCESS;
  for (let i = 0; i < files.length; i++) {
    const input = Input.open(files[i]);
    const copied = input != null && copy(input, decorator);
    if (!input || !input.close() || !copied) status = EXIT_FAILURE;
  }
  if (decorator) decorator.releaseReturn("\r");
  return status;
}

function copy(input: Input, decorator: Decorator | null): bool {
  if (wouldNeverEnd(input)) return warnx(`${shown(input.name)}: input file is output file`);
  while (input.nextChunk()) {
    if (decorator) for (let i = 0; i < input.length; i++) decorator.put(load<u8>(input.address + i));
    else stdout.write(input.address, input.length);
    stdout.flush();
  }
  return true;
}

function wouldNeverEnd(input: Input): bool {
  const stat = fstat(input.fd);
  return (
    stat != null &&
    stat.isRegular &&
    stat.isSameFile(fstat(STDOUT_FILENO)) &&
    lseek(input.fd, 0, SEEK_CUR) < stat.size
  );
}

const NUMBER_WIDTH = 6;

/** Does what the options ask, a byte at a time. Lines run on from one file to the next. */
class Decorator {
  private readonly numbers: string;
  private readonly squeezes: bool;
  private readonly showsEnds: bool;
  private readonly showsTabs: bool;
  private readonly showsOthers: bool;
  /** By byte, for -v and -T. */
  private readonly notations: string[] = [];
  private line: i64 = 0;
  /** How many newlines have just gone by, counting the start of the input as one. */
  private newlines: i32 = 1;
  /** -E shows a carriage return only before a newline, so one waits here for the next byte. */
  private holdsReturn: bool = false;

  constructor(options: Options) {
    this.numbers = options.has("b") ? "b" : options.last("n");
    this.squeezes = options.has("s");
    this.showsEnds = options.last("EAe") != "";
    this.showsTabs = options.last("TAt") != "";
    this.showsOthers = options.last("vAet") != "";
    if (this.showsTabs || this.showsOthers)
      for (let byte = 0; byte <= i32(u8.MAX_VALUE); byte++) this.notations.push(caretNotation(byte));
  }

  put(byte: i32): void {
    const isNewline = byte == NEWLINE;
    this.releaseReturn(isNewline ? "^M" : "\r");
    if (isNewline && this.newlines >= 2 && this.squeezes) return;
    if (this.newlines > 0 && (this.numbers == "n" || (this.numbers == "b" && !isNewline))) {
      stdout.put((++this.line).toString().padStart(NUMBER_WIDTH) + "\t");
    }
    this.newlines = isNewline ? min(this.newlines + 1, 2) : 0;

    if (isNewline) stdout.put(this.showsEnds ? "$\n" : "\n");
    else if (byte == TAB ? this.showsTabs : this.showsOthers) stdout.put(this.notations[byte]);
    else if (byte == RETURN && this.showsEnds) this.holdsReturn = true;
    else stdout.putByte(byte);
  }

  releaseReturn(shownAs: string): void {
    if (this.holdsReturn) stdout.put(shownAs);
    this.holdsReturn = false;
  }
}
