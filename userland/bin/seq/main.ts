import { ByteBuffer, isDigit } from "../../libc/bytes";
import { diex, quoted } from "../../libc/err";
import { EXIT_SUCCESS } from "../../libc/exit";
import { CHUNK_SIZE } from "../../libc/files";
import { strtodAt } from "../../libc/float";
import { Conversion } from "../../libc/format";
import { Options } from "../../libc/getopt";
import { stdout } from "../../libc/output";
import { Decimal, Numeral } from "./decimal";

const HELP = `usage: seq [-w | -f FORMAT] [-s SEPARATOR] [FIRST [STEP]] LAST

Prints the numbers from FIRST to LAST, in exact decimal arithmetic.

  -s, --separator=TEXT  what comes between numbers, if not a newline
  -w, --equal-width     pads with zeros to one width
  -f, --format=FORMAT   prints each as a double, with a format such as %03g
`;

/** An endless sequence is one that ends further off than it could ever count: this many digits more than any operand has. */
const ENDLESS_DIGITS = 20;
const MINUS = 0x2d;
const POINT = 0x2e;
/** Room for those two. */
const PUNCTUATION = 2;

export function main(args: string[]): i32 {
  const options = new Options(protectNegative(args), HELP, true);
  const operands = options.expectOperands(1, 3);
  const limit = operands.pop();
  const first = new Numeral(operands.length > 0 ? operands[0] : "1");
  const step = new Numeral(operands.length > 1 ? operands[1] : "1");
  const digits = max(first.width, step.width) + ENDLESS_DIGITS;
  const last = new Numeral(limit.replace("infinity", "inf").replace("inf", `1e${digits}`));
  const sequence = new Sequence(first, step, last, options.value("s", "\n"));
  if (options.has("w")) sequence.width = max(first.width, limit.includes("inf") ? 0 : last.width);
  if (options.has("f")) {
    if (options.has("w")) options.usageError("-f and -w cannot be combined");
    sequence.format = new NumberFormat(options.value("f"));
  }
  sequence.print();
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

  /** Replaces the number that is in `text` from `start` on. */
  rewrite(text: ByteBuffer, start: i32): void {
    const value = strtodAt(text.address + start, text.length - start);
    text.length = start;
    this.conversion.putFloat(text.put(this.before), value);
    text.put(this.after);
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
  private readonly text: ByteBuffer = new ByteBuffer();

  constructor(
    first: Numeral,
    step: Numeral,
    last: Numeral,
    private readonly separator: string,
  ) {
    const point = 1 + max(max(first.width, step.width), last.width);
    const precision = max(first.fraction.length, step.fraction.length);
    const places = max(precision, last.fraction.length);
    this.point = point;
    this.precision = precision;
    this.current = new Decimal(first, point, places);
    this.step = new Decimal(step, point, places);
    this.last = new Decimal(last, point, places);
  }

  print(): void {
    if (this.step.sign == 0) diex("the step must not be zero");
    if (this.isPastEnd) return;
    for (let more = true; more;) {
      more = this.fill();
      stdout.write(this.text.address, this.text.length);
    }
    stdout.put("\n");
  }

  private get isPastEnd(): bool {
    return this.current.compare(this.last) * this.step.sign > 0;
  }

  /** Puts the next chunk of output in `text`. False if it is the last. */
  private fill(): bool {
    const format = this.format;
    this.text.clear();
    while (this.text.length < CHUNK_SIZE) {
      const start = this.text.length;
      this.putCurrent();
      if (format) format.rewrite(this.text, start);
      this.current.add(this.step);
      if (this.isPastEnd) return false;
      this.text.put(this.separator);
    }
    return true;
  }

  private putCurrent(): void {
    const number = this.current;
    const whole = max(max(this.point - number.start, 1), this.width - i32(number.negative));
    const start = this.text.reserve(number.length + PUNCTUATION + sizeof<u64>());
    let to = start;
    if (number.negative) store<u8>(to++, MINUS);
    to = copyDigits(to, number.digits + this.point - whole, whole);
    if (this.precision > 0) {
      store<u8>(to++, POINT);
      to = copyDigits(to, number.digits + this.point, this.precision);
    }
    this.text.length += i32(to - start);
  }
}

/** For a few bytes this is much quicker than memory.copy. It may go up to a word too far. Returns their end. */
function copyDigits(to: usize, from: usize, count: i32): usize {
  for (let i = 0; i < count; i += sizeof<u64>()) store<u64>(to + i, load<u64>(from + i));
  return to + count;
}
