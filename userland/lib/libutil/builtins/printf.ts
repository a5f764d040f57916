/** printf, for the program and for the shell. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { Conversion, formatInteger } from "../../libc/stdio/format";
import { stdout } from "../../libc/stdio/output";
import { countValue } from "../../libc/stdlib/digits";
import { strtod, strtodLength } from "../../libc/stdlib/float";
import { digitValue } from "../../libc/stdlib/number";
import { ByteBuffer, code, DELETE, isDigit, SPACE } from "../../libc/string/bytes";
import { isAlnum } from "../../libc/string/ctype";
import { Dialect, putEscape, putUnescaped, STOP_OUTPUT } from "../../libc/string/escape";
import { trimStart } from "../../libc/string/trim";
import { decode, INVALID } from "../../libc/string/utf8";
import { yieldPoint } from "../../libc/sys/sched";
import { Complain } from "./complain";

/** Prints to standard output, or else appends to `captured`. */
export function printf(args: string[], complain: Complain, captured: ByteBuffer | null): i32 {
  if (args.length > 0 && args[0] == "--") args.shift();
  if (args.length == 0) {
    complain("missing operand");
    return EXIT_FAILURE;
  }
  const out = captured ? captured : new ByteBuffer();
  const printer = new Printer(args, complain, out);
  do {
    yieldPoint();
    printer.printOnce();
    if (captured) continue;
    stdout.write(out.address, out.length);
    out.clear();
  } while (printer.hasMore);
  return printer.status;
}

class Printer {
  status: i32 = EXIT_SUCCESS;
  hasMore: bool = true;
  private readonly conversion: Conversion = new Conversion();
  /** Indexes of `args`: this pass's first argument, the next one, and the one after the last that was used. */
  private first: i32 = 1;
  private next: i32 = 1;
  private used: i32 = 1;

  constructor(
    /** The format, and then its arguments. */
    private readonly args: string[],
    private readonly complain: Complain,
    private readonly out: ByteBuffer,
  ) {}

  /** One pass through the format. */
  printOnce(): void {
    const format = this.args[0];
    this.first = this.next = this.used;
    let index = 0;
    while (index != STOP_OUTPUT && index < format.length) {
      const byte = format.charCodeAt(index);
      if (byte == code("\\")) index = putEscape(this.out, format, index, Dialect.Format);
      else if (byte == code("%") && format.charCodeAt(++index) != byte) index = this.convert(format, index);
      else this.out.push(format.charCodeAt(index++));
    }
    this.hasMore = index != STOP_OUTPUT && this.used > this.first && this.used < this.args.length;
  }

  /** `start` is just after the %. Returns where the format goes on, or STOP_OUTPUT. */
  private convert(format: string, start: i32): i32 {
    const conversion = this.conversion;
    const end = conversion.parse(format, this.choosePosition(format, start));
    if (conversion.takesWidth) conversion.setWidth(this.nextInteger(true));
    if (conversion.takesPrecision) conversion.setPrecision(this.nextInteger(true));

    const letter = conversion.letter;
    if (conversion.isTooLarge) return this.fail(`%${format.substring(start, end)}: the field is too large`);
    if (conversion.isInteger) conversion.putInteger(this.out, this.nextInteger(conversion.isSigned));
    else if (conversion.isFloat) conversion.putFloat(this.out, this.nextFloat());
    else if (letter == code("s")) conversion.putString(this.out, this.nextString());
    else if (letter == code("c")) conversion.putCharacter(this.out, (this.nextString() + "\0").charAt(0));
    else if (letter == code("q")) conversion.putString(this.out, quotedForShell(this.nextString()));
    else if (letter == code("b")) return this.putEscaped(this.nextString()) ? end : STOP_OUTPUT;
    else return this.fail(`%${format.substring(start, end)}: invalid conversion specification`);
    return end;
  }

  /** Acts on the "N$" at `start`, if there is one, and returns the index after it. */
  private choosePosition(format: string, start: i32): i32 {
    let end = start;
    while (isDigit(format.charCodeAt(end))) end++;
    const position = format.charCodeAt(end) == code("$") ? countValue(format.substring(start, end)) : 0;
    if (position <= 0) return start;
    this.next = this.first + min(position, this.args.length) - 1;
    return end + 1;
  }

  private putEscaped(text: string): bool {
    const plain = new ByteBuffer(text.length);
    const goesOn = putUnescaped(plain, text, Dialect.Echo);
    this.conversion.putString(this.out, plain.toString());
    return goesOn;
  }

  private nextString(): string {
    this.used = max(this.used, ++this.next);
    return this.next <= this.args.length ? this.args[this.next - 1] : "";
  }

  /** As strtoimax or strtoumax would read it: what comes before any bad character counts. */
  private nextInteger(isSigned: bool): i64 {
    const arg = this.nextString();
    if (isCharacterConstant(arg)) return characterValue(arg);
    const text = trimStart(arg);
    const isNegative = text.startsWith("-");
    let start = i32(isNegative || text.startsWith("+"));
    const isHexadecimal = text.startsWith("0x", start) || text.startsWith("0X", start);
    const base = isHexadecimal ? 16 : text.startsWith("0", start) ? 8 : 10;
    if (isHexadecimal) start += 2;

    const limit: u64 = isSigned ? u64(i64.MAX_VALUE) + u64(isNegative) : u64.MAX_VALUE;
    let magnitude: u64 = 0;
    let end = start;
    for (let digit: i32; (digit = digitValue(text.charCodeAt(end))) < base; end++) {
      if (magnitude > (limit - digit) / base) {
        this.fail(`'${arg}': Numerical result out of range`);
        return i64(limit);
      }
      magnitude = magnitude * base + digit;
    }
    this.checkConverted(arg, end > start, end == text.length);
    return isNegative ? -i64(magnitude) : i64(magnitude);
  }

  private nextFloat(): f64 {
    const arg = this.nextString();
    if (isCharacterConstant(arg)) return characterValue(arg);
    const value = strtod(arg);
    this.checkConverted(arg, strtodLength > 0, strtodLength == arg.length);
    return value;
  }

  private checkConverted(arg: string, hasDigits: bool, isWhole: bool): void {
    if (arg == "" || (hasDigits && isWhole)) return;
    this.fail(`'${arg}': ${hasDigits ? "value not completely converted" : "expected a numeric value"}`);
  }

  private fail(message: string): i32 {
    this.complain(message);
    this.status = EXIT_FAILURE;
    return STOP_OUTPUT;
  }
}

function isCharacterConstant(arg: string): bool {
  return arg.startsWith("'") || arg.startsWith('"');
}

function characterValue(arg: string): i32 {
  return decode(arg, 1) != INVALID ? decode(arg, 1) : max(arg.charCodeAt(1), 0);
}

/** With backslashes, or as $'...' if there is a control character in it. */
function quotedForShell(text: string): string {
  if (text == "") return "''";
  const plain = new ByteBuffer();
  const dollared = new ByteBuffer();
  let hasControls = false;
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i);
    const character = text.charAt(i);
    const isSafe = byte > DELETE || isAlnum(byte) || "%+-./:=@_".includes(character);
    plain.put(isSafe || (i > 0 && "#~".includes(character)) ? character : "\\" + character);
    if (byte >= i32(SPACE) && byte != DELETE) {
      dollared.put("'\\".includes(character) ? "\\" + character : character);
      continue;
    }
    hasControls = true;
    const named = "\t\n\r".indexOf(character);
    dollared.put(named >= 0 ? "\\" + "tnr".charAt(named) : formatInteger("\\%03o", byte));
  }
  return hasControls ? `$'${dollared.toString()}'` : plain.toString();
}
