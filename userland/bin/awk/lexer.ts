/** The words of a program. */
import { strtod, strtodLength } from "../../lib/libc/stdlib/float";
import { code, isDigit, NEWLINE } from "../../lib/libc/string/bytes";
import { isAlpha, isSpace } from "../../lib/libc/string/ctype";
import { Dialect, unescaped } from "../../lib/libc/string/escape";
import { characterLength } from "../../lib/libc/string/utf8";
import { Builtin, builtinNamed, FIRST_EXTENSION } from "./builtins";
import { dieAt } from "./fault";

export enum Token {
  End,
  /** An operator, a keyword, or a newline. */
  Symbol,
  Name,
  /** A name with a parenthesis directly after it, or the name of one of POSIX's functions. */
  Function,
  Number,
  String,
}

const KEYWORDS =
  " BEGIN END break continue delete do else exit for function getline if in next nextfile print printf return while ";
const LONG_OPERATORS = " **= ** ++ -- += -= *= /= %= ^= == != <= >= !~ && || >> ";
const ASCII_END = 0x80;
/** No number needs more text than this, and a limit keeps lexing linear. */
const NUMBER_LENGTH_MAX = 400;

function isNameByte(byte: i32): bool {
  return byte == code("_") || isDigit(byte) || (byte < ASCII_END && isAlpha(byte));
}

export function isName(text: string): bool {
  for (let i = 0; i < text.length; i++) if (!isNameByte(text.charCodeAt(i))) return false;
  return text != "" && !isDigit(text.charCodeAt(0));
}

export class Lexer {
  token: Token = Token.End;
  /** The token as it was written; for a string, its value. */
  text: string = "";
  number: f64 = 0;
  line: i32 = 1;
  private start: i32 = 0;
  private position: i32 = 0;

  constructor(private readonly source: string) {}

  sees(symbol: string): bool {
    return this.token == Token.Symbol && this.text == symbol;
  }

  /** `symbols` has a space before and after each. */
  seesOneOf(symbols: string): bool {
    return this.token == Token.Symbol && symbols.includes(` ${this.text} `);
  }

  take(symbol: string): bool {
    const isThere = this.sees(symbol);
    if (isThere) this.advance();
    return isThere;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) this.unexpected();
  }

  skipNewlines(): void {
    while (this.take("\n"));
  }

  fail(message: string): void {
    dieAt(this.line, message);
  }

  unexpected(): void {
    const written = `'${this.source.substring(this.start, this.position)}'`;
    this.fail(
      `syntax error at ${this.token == Token.End ? "the end" : this.sees("\n") ? "the end of the line" : written}`,
    );
  }

  /** Passes the current token, and returns its text. */
  advance(): string {
    const passed = this.text;
    if (this.sees("\n") && this.position < this.source.length) this.line++;
    this.skipSpace();
    this.start = this.position;
    const byte = this.peek();
    if (byte < 0) this.token = Token.End;
    else if (byte == code('"')) this.scanString();
    else if (isDigit(byte) || (byte == code(".") && isDigit(this.peek(1)))) this.scanNumber();
    else if (isNameByte(byte)) this.scanWord();
    else this.scanOperator();
    return passed;
  }

  /** Only the parser can tell that the current slash begins a regular expression. This passes and returns it. */
  takeRegex(): string {
    this.position = this.start + 1;
    while (this.peek() != code("/")) {
      if (this.peek() == code("[")) this.skipBracket();
      else this.skipQuotable("regular expression");
    }
    const pattern = this.source.substring(this.start + 1, this.position++);
    this.advance();
    return pattern;
  }

  /** Within brackets, a slash ends nothing. */
  private skipBracket(): void {
    this.position += this.peek(1) == code("^") ? 2 : 1;
    do {
      const classEnd = this.source.startsWith("[:", this.position)
        ? this.source.indexOf(":]", this.position)
        : -1;
      if (classEnd >= 0) this.position = classEnd + 1;
      this.skipQuotable("regular expression");
    } while (this.peek() != code("]"));
  }

  private peek(ahead: i32 = 0): i32 {
    return this.source.charCodeAt(this.position + ahead);
  }

  private skipSpace(): void {
    while (this.peek() != NEWLINE) {
      if (this.peek() == code("#")) this.position = this.source.indexOf("\n", this.position);
      else if (this.source.startsWith("\\\n", this.position)) this.skipQuotable("line");
      else if (isSpace(this.peek())) this.position++;
      else break;
    }
  }

  /** Passes a byte, or a backslash and the byte after it. */
  private skipQuotable(what: string): void {
    if (this.peek() < 0 || this.peek() == NEWLINE) this.fail(`unterminated ${what}`);
    if (this.peek() == code("\\") && this.source.charCodeAt(++this.position) == NEWLINE) this.line++;
    this.position++;
  }

  private scanString(): void {
    for (this.position++; this.peek() != code('"');) this.skipQuotable("string");
    this.token = Token.String;
    this.text = unescaped(this.source.substring(this.start + 1, this.position++), Dialect.Awk);
  }

  private scanNumber(): void {
    this.token = Token.Number;
    this.number = strtod(this.source.substr(this.position, NUMBER_LENGTH_MAX));
    this.position += strtodLength;
  }

  private scanWord(): void {
    while (isNameByte(this.peek())) this.position++;
    const word = this.source.substring(this.start, this.position);
    const builtin = builtinNamed(word);
    this.text = word == "func" ? "function" : word;
    if (KEYWORDS.includes(` ${this.text} `)) this.token = Token.Symbol;
    else if (this.peek() == code("(") || (builtin != Builtin.None && builtin < FIRST_EXTENSION))
      this.token = Token.Function;
    else this.token = Token.Name;
  }

  private scanOperator(): void {
    let length = "**=".length;
    while (length > 1 && !this.isOperator(this.source.substr(this.start, length))) length--;
    this.position += max(length, characterLength(this.source, this.start));
    this.token = Token.Symbol;
    this.text = this.source.substring(this.start, this.position).replace("**", "^");
  }

  private isOperator(text: string): bool {
    return !text.includes(" ") && LONG_OPERATORS.includes(` ${text} `);
  }
}
