import { setenv } from "../../lib/libc/crt/environment";
import { EXIT_FAILURE, EXIT_SUCCESS, setFailureStatus } from "../../lib/libc/crt/exit";
import { shown, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument, sizeArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer, isDigit } from "../../lib/libc/string/bytes";
import { BulkReader } from "../../lib/libutil/filters/bulk";
import { closeOrExit, openOrExit, redirectOutput } from "../../lib/libutil/filters/filter";
import { Batch } from "./batch";
import { LineWriter, Order } from "./order";
import { Runs } from "./runs";

const HELP = `usage: sort [-bcCdfghimMnrRsuVz] [-k KEY]... [-t SEPARATOR] [-o FILE] [-S SIZE] [FILE...]

Sorts lines.

  -k, --key=START[,END]          compares this part; each end is FIELD[.BYTE][bdfghiMnRrV]
  -t, --field-separator=BYTE     what separates fields, if not blanks
  -b, --ignore-leading-blanks    skips the blanks that start a key
  -d, --dictionary-order         compares only letters, digits and blanks
  -f, --ignore-case              compares small letters as capitals
  -i, --ignore-nonprinting       compares only printable ASCII
  -n, --numeric-sort             by decimal numbers
  -g, --general-numeric-sort     by floating-point numbers
  -h, --human-numeric-sort       by sizes such as 2K and 1G
  -M, --month-sort               by names of months
  -V, --version-sort             by version numbers within text
  -R, --random-sort              at random, with equal keys together
  -r, --reverse                  greatest first
  -s, --stable                   leaves lines with equal keys in their order
  -u, --unique                   prints only the first of them
  -c, --check                    only checks the order, and names the first line out of it
  -C                             the same, in silence
  -m, --merge                    merges files that are sorted already
  -o, --output=FILE              writes to FILE, which may be an input
  -S, --buffer-size=SIZE         sorts this much in memory, not 32M, and the rest in files
  -T, --temporary-directory=DIR  where those files go, if not $TMPDIR or /tmp
      --parallel=COUNT           has no effect
  -z, --zero-terminated          lines end with NUL

Lacks: --sort=WORD, --check=HOW, --files0-from.
`;

/** 1 is kept for a check that finds disorder. */
const EXIT_TROUBLE = 2;
const LEAST_BUFFER: i64 = 4 << 10;
/** More than this is not used, whatever -S says. A percentage is of this. */
const MOST_BUFFER: i64 = 128 << 20;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const options = new Options(args, HELP);
  const order = new Order(options);
  const files = options.files;
  if (options.last("cC") != "") {
    options.expectOperands(0, 1);
    if (options.has("o")) options.usageError("a check has no output");
    return isSorted(files[0], order, options.has("c")) ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  if (options.has("T")) setenv("TMPDIR", options.value("T"));

  const batch = new Batch(order);
  const runs = new Runs(order);
  const limit = bufferSize(options.value("S", "32M"));
  for (let i = 0; i < files.length; i++) {
    if (options.has("m")) runs.add(openOrExit(files[i]));
    else gather(files[i], order.delimiter, batch, runs, limit);
  }
  if (!runs.isEmpty && batch.size > 0) spill(batch, runs);

  if (options.has("o")) {
    // The output may be one of the inputs, so they are all read before it is emptied.
    if (options.has("m")) runs.combine();
    redirectOutput(options.value("o"));
  }
  const writer = new LineWriter(order, stdout);
  if (runs.isEmpty) batch.drain(writer);
  else runs.merge(writer);
  writer.finish();
  return EXIT_SUCCESS;
}

/** A bare number is of kibibytes, and the suffix b means bytes. */
function bufferSize(text: string): i32 {
  const what = "buffer size";
  const stem = text.substring(0, text.length - 1);
  let size: i64;
  if (text.endsWith("%")) size = (MOST_BUFFER * integerArgument(stem, what, 0, i32.MAX_VALUE)) / 100;
  else if (text.endsWith("b")) size = integerArgument(stem, what);
  else size = sizeArgument(isDigit(text.charCodeAt(stem.length)) ? text + "K" : text, what);
  return i32(min(max(size, LEAST_BUFFER), MOST_BUFFER));
}

function gather(path: string, delimiter: u8, batch: Batch, runs: Runs, limit: i32): void {
  const input = openOrExit(path);
  const lines = new BulkReader(input, delimiter);
  while (lines.next()) {
    for (let at = lines.start; at < lines.end;) {
      at = batch.add(at, lines.end, limit);
      if (batch.size >= limit) spill(batch, runs);
    }
  }
  closeOrExit(input);
}

function spill(batch: Batch, runs: Runs): void {
  const writer = runs.create();
  batch.drain(writer);
  runs.add(runs.rewind(writer));
}

function isSorted(path: string, order: Order, reports: bool): bool {
  const input = openOrExit(path);
  const previous = new ByteBuffer();
  for (let number: i64 = 1; input.nextLine(order.delimiter); number++) {
    const comparison =
      number == 1 ? -1 : order.compare(previous.address, previous.length, input.address, input.length);
    if (comparison > 0 || (comparison == 0 && order.unique)) {
      return reports && warnx(`${shown(path)}:${number}: disorder: ${input.text}`);
    }
    previous.clear().append(input.address, input.length);
  }
  closeOrExit(input);
  return true;
}
