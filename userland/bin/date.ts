import { setenv } from "../lib/libc/crt/environment";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, quoted, shown, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { stat } from "../lib/libc/sys/stat";
import { parseDate } from "../lib/libc/time/getdate";
import { formatTime, strftime } from "../lib/libc/time/strftime";
import { clock_gettime } from "../lib/libc/time/time";

const HELP = `usage: date [-Ru] [-I[UNIT]] [-d DATE | -f FILE | -r FILE] [+FORMAT]

Prints the date and time.

  -d, --date=DATE              prints DATE: 2001-02-03 04:05, @981173100, yesterday, 2 days ago...
  -f, --file=FILE              does so for each line of FILE
  -r, --reference=FILE         prints when FILE was modified
  -u, --utc, --universal       uses UTC instead of $TZ
  -I[UNIT], --iso-8601[=UNIT]  ISO 8601, down to the date, hours, minutes, seconds or ns
      --rfc-3339=UNIT          RFC 3339, down to the date, seconds or ns
  -R, --rfc-email, --rfc-2822  as in mail: Sat, 03 Feb 2001 04:05:06 +0000

FORMAT has the conversions of strftime, and GNU's. $TZ is as POSIX has it: EST5EDT,M3.2.0,M11.1.0.

Lacks: setting the clock; named zones such as Europe/Paris.
`;

/** Each is a unit and its format. */
// prettier-ignore
const ISO_8601: StaticArray<string> = [
  "date", "%F", "hours", "%FT%H%:z", "minutes", "%FT%R%:z", "seconds", "%FT%T%:z", "ns", "%FT%T,%N%:z",
];
const RFC_3339: StaticArray<string> = ["date", "%F", "seconds", "%F %T%:z", "ns", "%F %T.%N%:z"];

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const format = chosenFormat(options);
  if (i32(options.has("d")) + i32(options.has("f")) + i32(options.has("r")) > 1) {
    options.usageError("the options to specify dates for printing are mutually exclusive");
  }
  if (options.has("u")) setenv("TZ", "UTC0");
  if (options.has("d")) return printDate(options.value("d"), format) ? EXIT_SUCCESS : EXIT_FAILURE;
  if (options.has("f")) return printEach(options.value("f"), format) ? EXIT_SUCCESS : EXIT_FAILURE;

  const file = options.has("r") ? stat(options.value("r")) : null;
  if (options.has("r") && !file) die(shown(options.value("r")));
  stdout.putLine(formatTime(format, file ? file.mtime : clock_gettime()));
  return EXIT_SUCCESS;
}

function chosenFormat(options: Options): string {
  const formats = options.expectOperands(0, 1);
  if (formats.length > 0 && !formats[0].startsWith("+")) {
    diex(`invalid format ${quoted(formats[0])}: it must start with +, and the clock cannot be set`);
  }
  if (formats.length > 0) formats[0] = formats[0].substring(1);
  if (options.has("I")) formats.push(formatFor(options.value("I"), ISO_8601));
  if (options.has("rfc-3339")) formats.push(formatFor(options.value("rfc-3339"), RFC_3339));
  if (options.has("R")) formats.push("%a, %d %b %Y %T %z");
  if (formats.length > 1) diex("multiple output formats specified");
  return formats.length > 0 ? formats[0] : "%a %b %e %T %Z %Y";
}

function formatFor(unit: string, table: StaticArray<string>): string {
  let i = 0;
  while (i < table.length && !table[i].startsWith(unit)) i += 2;
  if (i == table.length) diex(`invalid unit ${quoted(unit)}`);
  return table[i + 1];
}

function printDate(text: string, format: string): bool {
  const tm = parseDate(text);
  if (!tm) return warnx(`invalid date ${quoted(text)}`);
  stdout.putLine(strftime(format, tm));
  return true;
}

function printEach(path: string, format: string): bool {
  const input = Input.open(path);
  if (!input) return false;
  let succeeded = true;
  while (input.nextLine()) if (!printDate(input.text, format)) succeeded = false;
  return input.close() && succeeded;
}
