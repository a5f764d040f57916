import { EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { diex, quoted } from "../../lib/libc/stdio/err";
import { Conversion } from "../../lib/libc/stdio/format";
import { stdout } from "../../lib/libc/stdio/output";
import { strtod } from "../../lib/libc/stdlib/float";
import { Options } from "../../lib/libc/stdlib/getopt";
import { ByteBuffer, isDigit, NEWLINE, stringAt } from "../../lib/libc/string/bytes";
import { BulkWriter } from "../../lib/libutil/filters/bulk";
import { Decimal, Numeral } from "./decimal";

const HELP = `usage: seq [-w | -f FORMAT] [-s SEPARATOR] [FIRST [STEP]] LAST

Prints the numbers from FIRST to LAST, in exact decimal arithmetic.

  -s, --separator=TEXT  what comes between numbers, if not a newline
  -w, --equal-width     pads with zeros to one width
  -f, --format=FORMAT   prints each as a double, with a format such as %03g
`;

/** An endless sequence is one that ends further off than it could ever count: this many digits more than any operand has. */
const ENDLESS_DIGITS = 20;
const STEPS_PER_CALL = 256;
const MINUS = 0x2d;
const POINT = 0x2e;

export function main(args: string[]): i32 {
  const options = new Options(protectNegative(args), HELP, true);
  const operands = options.expectOperands(1, 3);
  const limit = operands.pop();
  const first = new Numeral(operands.length > 0 ? operands[0] : "1");
  const step = new Numeral(operands.length > 1 ? operands[1] : "1");
  const digits = max(first.width, step.width) + ENDLESS_DIGITS;
  const last = new Numeral(limit.replace("infinity", "inf").replace("inf", `1e${digits}`));
  const sequence = new Sequence(first, step, last);
  if (options.has("w")) sequence.width = max(first.width, limit.includes("inf") ? 0 : last.width);
  if (options.has("f")) {
    if (options.has("w")) options.usageError("-f and -w cannot be combined");
    sequence.format = new NumberFormat(options.value("f"));
  }
  sequence.print(options.value("s", "\n"));
  return EXIT_SUCCESS;
}

/** Puts -- before a first operand that is negative, and would pass for an option. */
function protectNegative(args: string[]): string[] {
  for (let i = 0; i < args.length && args[i].startsWith("-") && args[i] != "--"; i++) {
    const arg = args[i];
    if (isDigit(arg.charCodeAt(1)) || arg.charAt(1) == ".")
      return args.slice(0, i).concat(["--"]).concat(args.slice(i));
    if (["-s", "-f", "-ws", "--separator", "--format"].includes(arg)) i++;
  }
  return args;
}

/** A format with one floating-point conversion. */
class NumberFormat {
  private readonly conversion: Conversion = new Conversion();
  private readonly text: ByteBuffer = new ByteBuffer();
  private before: string = "";
  private after: string = "";

  constructor(format: string) {
    // No argument holds a NUL, so two of them can hide each %% from the search.
    const masked = format.replaceAll("%%", "\0\0");
    const percent = masked.indexOf("%");
    const conversion = this.conversion;
    const end = conversion.parse(format, percent + 1);
    const isUsable =
      conversion.isFloat && !conversion.isTooLarge && !conversion.takesWidth && !conversion.takesPrecision;
    if (percent < 0 || !isUsable || masked.includes("%", end)) {
      diex(`the format ${quoted(format)} must have one conversion, of a, e, f or g`);
    }
    this.before = format.substring(0, percent).replaceAll("%%", "%");
    this.after = format.substring(end).replaceAll("%%", "%");
  }

  put(writer: BulkWriter, value: f64): void {
    const text = this.text.clear().put(this.before);
    this.conversion.putFloat(text, value);
    text.put(this.after);
    writer.put(text.address, text.address + text.length);
  }
}

class Sequence {
  /** The least number of columns before the point. */
  width: i32 = 0;
  format: NumberFormat | null = null;
  private readonly current: Decimal;
  private readonly step: Decimal;
  private readonly last: Decimal;
  /** How many digits of a Decimal are before the point, and how many of the rest are printed. */
  private readonly point: i32;
  private readonly precision: i32;
  private readonly writer: BulkWriter = new BulkWriter(stdout);

  constructor(first: Numeral, step: Numeral, last: Numeral) {
    const point = 1 + max(max(first.width, step.width), last.width);
    const precision = max(first.fraction.length, step.fraction.length);
    const places = max(precision, last.fraction.length);
    this.point = point;
    this.precision = precision;
    this.current = new Decimal(first, point, places);
    this.step = new Decimal(step, point, places);
    this.last = new Decimal(last, point, places);
  }

  print(separator: string): void {
    const direction = this.step.sign;
    if (direction == 0) diex("the step must not be zero");
    if (this.current.compare(this.last) * direction > 0) return;
    const between = new ByteBuffer().put(separator);
    for (let more = true; more;) more = this.printSome(direction, between);
    this.writer.putByte(NEWLINE);
    this.writer.pass();
  }

  /** False at the end. It returns now and then because an engine puts optimized code to use only at a call. */
  private printSome(direction: i32, separator: ByteBuffer): bool {
    const start = separator.address;
    const end = start + separator.length;
    const countsUp = this.step.isUnit && !this.format;
    for (let i = 0; i < STEPS_PER_CALL; i++) {
      if (this.format) this.putFormatted(this.format!);
      else this.putExact();
      if (countsUp && !this.current.negative) this.countToCarry(start, end);
      this.current.add(this.step);
      if (this.current.compare(this.last) * direction > 0) return false;
      this.writer.put(start, end);
    }
    return true;
  }

  /** The quick way for the usual step: nine times in ten, only the last digit changes. */
  @inline
  private countToCarry(separator: usize, separatorEnd: usize): void {
    for (let room = this.current.roomInLastDigit(this.last); room > 0; room--) {
      this.current.raiseLastDigit();
      this.writer.put(separator, separatorEnd);
      this.putExact();
    }
  }

  @inline
  private putExact(): void {
    const number = this.current;
    const point = number.digits + this.point;
    const whole = max(max(this.point - number.start, 1), this.width - i32(number.negative));
    if (number.negative) this.writer.putByte(MINUS);
    this.writer.put(point - whole, point);
    if (this.precision == 0) return;
    this.writer.putByte(POINT);
    this.writer.put(point, point + this.precision);
  }

  private putFormatted(format: NumberFormat): void {
    const number = this.current;
    const magnitude = strtod(`${stringAt(number.digits, number.length)}e${this.point - number.length}`);
    format.put(this.writer, number.negative ? -magnitude : magnitude);
  }
}
