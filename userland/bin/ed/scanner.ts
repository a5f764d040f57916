/** Reads the parts of one command: its addresses, patterns and suffixes. */
import { code, isDigit } from "../../lib/libc/string/bytes";
import { REG_ICASE, Regex, regexError } from "../../lib/libregex/regex";
import { delimitedEnd, withoutQuoting } from "../../lib/libregex/substitution";
import { Session } from "./session";

/** The ways to print a line, as bits. */
export const PRINT = 1;
export const NUMBER = 2;
export const LIST = 4;

const NO_ADDRESS = i32.MIN_VALUE;
/** Beyond any buffer, and small enough to add. */
const NUMBER_MAX = 1 << 27;
const INVALID_ADDRESS = "Invalid address";

/** A method that returns false or null has failed, and has told the session why. */
export class Scanner {
  /** The last two addresses, and how many were given. */
  first: i32 = 0;
  second: i32 = 0;
  count: i32 = 0;
  /** What the suffix asks for. */
  printing: i32 = 0;
  /** Whether the last `delimited` text had its closing delimiter. */
  wasClosed: bool = false;

  private at: i32 = 0;
  /** The address being read. */
  private address: i32 = NO_ADDRESS;

  constructor(
    private text: string,
    private readonly session: Session,
  ) {}

  /** "" at the end. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  get seesDigit(): bool {
    return isDigit(code(this.next));
  }

  character(): string {
    return this.text.charAt(this.at++);
  }

  /** Takes the next character, if it is one of these. */
  take(characters: string): bool {
    const seen = this.next != "" && characters.includes(this.next);
    if (seen) this.at++;
    return seen;
  }

  skipBlanks(): void {
    while (this.next == " " || this.next == "\t") this.at++;
  }

  rest(): string {
    const rest = this.text.substring(this.at);
    this.at = this.text.length;
    return rest;
  }

  number(): i32 {
    let value = 0;
    while (this.seesDigit) value = min(value * 10 + code(this.character()) - code("0"), NUMBER_MAX);
    return value;
  }

  /** Joins on the following lines, for as long as a backslash ends the last. */
  readContinuation(): bool {
    const lines = [this.text];
    while (endsWithBackslash(lines[lines.length - 1])) {
      const line = this.session.readLine();
      if (line === null) return this.session.fail("Unexpected end-of-file");
      lines.push(line);
    }
    this.text = lines.join("\n");
    return true;
  }

  addresses(): bool {
    const buffer = this.session.buffer;
    this.count = 0;
    this.first = this.second = buffer.current;
    if (!this.readAddress()) return false;
    for (let separator = this.next; this.take(",;%"); separator = this.next) {
      const hadAddress = this.address != NO_ADDRESS;
      this.push(hadAddress ? this.address : separator == ";" ? buffer.current : 1);
      if (separator == ";") buffer.current = this.second;
      if (!this.readAddress()) return false;
      if (this.address == NO_ADDRESS) this.address = hadAddress ? this.second : buffer.last;
    }
    if (this.address != NO_ADDRESS) this.push(this.address);
    return true;
  }

  /** Supplies the addresses if none was given, and checks that they make a range from `least` on. */
  range(first: i32, second: i32, least: i32 = 1): bool {
    if (this.count == 0) {
      this.first = first;
      this.second = second;
    }
    const isValid =
      least <= this.first && this.first <= this.second && this.second <= this.session.buffer.last;
    return isValid || this.session.fail(INVALID_ADDRESS);
  }

  /** The same for a command that uses only `second`. */
  single(fallback: i32, least: i32 = 1): bool {
    this.first = this.second;
    return this.range(fallback, fallback, least);
  }

  noAddress(): bool {
    return this.count == 0 || this.session.fail("Unexpected address");
  }

  /** Takes one of p, n and l, if it is next. */
  takePrinting(): bool {
    const letter = this.next;
    if (!this.take("pnl")) return false;
    this.printing |= printingOf(letter);
    return true;
  }

  /** Reads the end of a command. */
  suffix(): bool {
    while (this.takePrinting());
    if (this.next == "\r") return this.session.fail("Invalid command suffix: a carriage return");
    return this.next == "" || this.session.fail("Invalid command suffix");
  }

  /** The closing delimiter may be left off at the end of the line. */
  delimited(delimiter: string, isPattern: bool): string {
    const start = this.at;
    this.at = delimitedEnd(this.text, start, delimiter, isPattern);
    const text = this.text.substring(start, this.at);
    this.wasClosed = this.take(delimiter);
    return isPattern ? withoutQuoting(text, delimiter) : text;
  }

  /** Reads /pattern/, with any delimiter, and then perhaps I. */
  regex(): Regex | null {
    const delimiter = this.character();
    if (!this.isDelimiter(delimiter)) return null;
    const pattern = this.delimited(delimiter, true);
    return this.compile(pattern, this.take("I"));
  }

  isDelimiter(character: string): bool {
    return (character != "" && character != " ") || this.session.fail("Invalid pattern delimiter");
  }

  /** The empty pattern stands for the last one. */
  compile(pattern: string, ignoresCase: bool): Regex | null {
    const session = this.session;
    const regex =
      pattern == ""
        ? session.lastRegex
        : Regex.compile(pattern, session.regexFlags | (ignoresCase ? REG_ICASE : 0));
    if (regex) session.lastRegex = regex;
    else session.fail(pattern == "" ? "No previous pattern" : regexError);
    return regex;
  }

  private push(address: i32): void {
    this.first = this.count++ == 0 ? address : this.second;
    this.second = address;
  }

  private readAddress(): bool {
    const buffer = this.session.buffer;
    this.address = NO_ADDRESS;
    this.skipBlanks();
    if (this.seesDigit) this.address = this.number();
    else if (this.take(".")) this.address = buffer.current;
    else if (this.take("$")) this.address = buffer.last;
    else if (this.take("'")) {
      if (!this.findMark()) return false;
    } else if ((this.next == "/" || this.next == "?") && !this.search(this.next == "/" ? 1 : -1))
      return false;

    for (this.skipBlanks(); this.seesDigit || this.next == "+" || this.next == "-"; this.skipBlanks()) {
      const sign = this.next == "-" ? -1 : 1;
      this.take("+-");
      if (this.address == NO_ADDRESS) this.address = buffer.current;
      this.address += sign * (this.seesDigit ? this.number() : 1);
      if (abs(this.address) > NUMBER_MAX) break;
    }
    return (
      this.address == NO_ADDRESS ||
      u32(this.address) <= u32(buffer.last) ||
      this.session.fail(INVALID_ADDRESS)
    );
  }

  /** The index of the mark that the next letter names, or -1 after failing. */
  mark(): i32 {
    const index = code(this.character()) - code("a");
    if (index >= 0 && index < this.session.marks.length) return index;
    this.session.fail("Invalid mark character");
    return -1;
  }

  private findMark(): bool {
    const mark = this.mark();
    if (mark < 0) return false;
    this.address = this.session.buffer.addressOf(this.session.marks[mark]);
    return this.address > 0 || this.session.fail(INVALID_ADDRESS);
  }

  /** Goes round the buffer, and ends with the current line. */
  private search(step: i32): bool {
    const session = this.session;
    const buffer = session.buffer;
    const regex = this.regex();
    if (!regex) return false;
    this.address = buffer.current;
    for (let i = 0; i <= buffer.last; i++) {
      this.address = (this.address + step + buffer.last + 1) % (buffer.last + 1);
      if (this.address > 0 && regex.testString(buffer.line(this.address).text)) return true;
      if (!session.mayGoOn()) return false;
    }
    return session.fail("No match");
  }
}

export function printingOf(letter: string): i32 {
  return letter == "n" ? NUMBER : letter == "l" ? LIST : PRINT;
}

function endsWithBackslash(line: string): bool {
  let start = line.length;
  while (line.charAt(start - 1) == "\\") start--;
  return (line.length - start) % 2 == 1;
}
