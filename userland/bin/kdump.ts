import { ALL_LAYERS, RecordField } from "../../abi/trace";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { diex, shown } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument, parseInteger } from "../lib/libc/stdlib/number";
import { DELETE, SPACE } from "../lib/libc/string/bytes";
import { DEFAULT_TRACE_FILE, layerBit, layersArgument } from "../lib/libc/sys/ktrace";
import { MILLISECOND, nanosleep, SECOND } from "../lib/libc/time/time";
import { withoutByteOrderMark } from "../lib/libutil/text/script";

const HELP = `usage: kdump [-l] [-E | -R | -T] [-p PID] [-t LAYERS] [-f FILE | FILE]

Shows what ktrace has recorded in ktrace.out.

  -f FILE    reads this file; - is standard input
  -p PID     shows only this process
  -t LAYERS  shows only these, named as for ktrace
  -T         adds the seconds since the machine booted
  -E         adds the seconds since the first event
  -R         adds the seconds since the last event
  -l         waits at the end of the file for more
`;

const PID_WIDTH = 6;
const COMMAND_WIDTH = 8;
const SECONDS_WIDTH = 4;
const FRACTION_DIGITS = 9;
const POLL_INTERVAL = 100 * MILLISECOND;
const EVERYBODY = 0;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(0, options.has("f") ? 0 : 1);
  const printer = new Printer(options);
  const opened = Input.open(operands.length > 0 ? operands[0] : options.value("f", DEFAULT_TRACE_FILE));
  if (!opened) return EXIT_FAILURE;
  let input: Input = opened;
  printer.printAll(input);
  // The kernel writes whole lines, so a fresh reader can take over at the end.
  while (options.has("l") && !input.error && stdout.flush()) {
    nanosleep(POLL_INTERVAL);
    input = new Input(input.fd, input.name);
    printer.printAll(input);
  }
  return input.close() ? EXIT_SUCCESS : EXIT_FAILURE;
}

class Printer {
  private readonly pid: i64;
  private readonly layers: i32;
  private readonly clock: string;
  private lineNumber: i32 = 0;
  /** What times are counted from; negative until an event has set it. */
  private origin: i64;
  /** The recorded depths of the calls around the last event, leaving out those that were not shown. */
  private readonly shownDepths: i64[] = [];

  constructor(options: Options) {
    this.pid = options.has("p") ? integerArgument(options.value("p"), "process id", 1) : EVERYBODY;
    this.layers = options.has("t") ? layersArgument(options.value("t")) : ALL_LAYERS;
    this.clock = options.last("ERT");
    this.origin = options.last("ERT") == "T" ? 0 : -1;
  }

  printAll(input: Input): void {
    while (input.nextLine()) {
      this.lineNumber++;
      if (!this.print(fieldsOf(input.text)))
        diex(`${shown(input.name)}: line ${this.lineNumber} was not written by ktrace`);
    }
  }

  /** False if the `fields` are not those of an event. */
  private print(fields: string[]): bool {
    if (fields.length != RecordField.COUNT || !isPlainAscii(fields.join(""))) return false;
    const time = parseInteger(fields[RecordField.Time]);
    const pid = parseInteger(fields[RecordField.Pid]);
    const depth = parseInteger(fields[RecordField.Depth]);
    const layer = fields[RecordField.Layer] == "dropped" ? ALL_LAYERS : layerBit(fields[RecordField.Layer]);
    if (time < 0 || pid < 0 || depth < 0 || layer == 0) return false;

    const depths = this.shownDepths;
    while (depths.length > 0 && depths[depths.length - 1] >= depth) depths.pop();
    if (!(layer & this.layers) || (this.pid != EVERYBODY && pid != this.pid)) return true;
    const who = `${pid.toString().padStart(PID_WIDTH)} ${fields[RecordField.Command].padEnd(COMMAND_WIDTH)}`;
    stdout.putLine(`${this.stamp(time)}${who} ${"  ".repeat(depths.length)}${fields[RecordField.Text]}`);
    depths.push(depth);
    return true;
  }

  private stamp(time: i64): string {
    if (this.clock == "") return "";
    if (this.origin < 0) this.origin = time;
    const elapsed = max(0, time - this.origin);
    if (this.clock == "R") this.origin = time;
    const fraction = (elapsed % SECOND).toString().padStart(FRACTION_DIGITS, "0");
    return `${(elapsed / SECOND).toString().padStart(SECONDS_WIDTH)}.${fraction} `;
  }
}

/** An editor may have given the file a byte-order mark, and CRLF. The kernel writes neither. */
function fieldsOf(line: string): string[] {
  return withoutByteOrderMark(line.endsWith("\r") ? line.slice(0, -1) : line).split("\t");
}

/** The kernel has escaped whatever a terminal would act on. */
function isPlainAscii(text: string): bool {
  for (let i = 0; i < text.length; i++)
    if (text.charCodeAt(i) < i32(SPACE) || text.charCodeAt(i) >= DELETE) return false;
  return true;
}
