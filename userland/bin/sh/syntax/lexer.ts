/** Tokens, with one of look-ahead, and aliases. */
import { decimalValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { isBlank } from "../../../lib/libc/string/ctype";
import { yieldPoint } from "../../../lib/libc/sys/sched";
import { Char, isOneOf } from "../characters";
import { Source } from "./source";
import { Word } from "./word";
import { METACHARACTERS, startsProcessSubstitution, WordReader } from "./word-reader";

export const aliases = new Map<string, string>();

/** Every prefix of an operator is an operator too. */
// prettier-ignore
const LONG_OPERATORS: StaticArray<string> = [
  "&&", "||", ";;", ";&", ";;&", "|&", "<<", "<<-", "<<<", "<&", "<>", ">>", ">&", ">|", "&>", "&>>",
];

// prettier-ignore
export const RESERVED_WORDS: StaticArray<string> = [
  "!", "{", "}", "case", "do", "done", "elif", "else", "esac", "fi", "for", "if", "in", "then", "until", "while",
  "[[", "function", "time",
];

export enum TokenKind {
  End,
  Operator,
  Word,
  /** The digits before a redirection. */
  Descriptor,
}

export class Token {
  kind: TokenKind = TokenKind.End;
  /** An operator, a newline, or a word with nothing quoted or expanded in it; otherwise "". */
  symbol: string = "";
  word: Word | null = null;

  constructor(
    readonly start: i32,
    readonly line: i32,
  ) {}
}

export class Lexer {
  /** Where the last token that was taken ends. */
  takenEnd: i32 = 0;
  private ahead: Token | null = null;
  private awaitsIn: bool = false;

  constructor(readonly source: Source) {}

  peek(): Token {
    if (!this.ahead) this.ahead = this.scan(false);
    return this.ahead!;
  }

  /** The next token, where a command's name may come, and so an alias. */
  peekCommand(): Token {
    if (this.substituteAlias(this.peek(), true)) this.ahead = this.scan(true);
    return this.peek();
  }

  take(): Token {
    const token = this.peek();
    this.ahead = null;
    if (token.symbol != "\n") this.takenEnd = this.source.position;
    return token;
  }

  isAt(symbol: string): bool {
    return this.peek().symbol == symbol;
  }

  accept(symbol: string): bool {
    if (!this.isAt(symbol)) return false;
    this.take();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(`"${symbol}"`);
  }

  expectWord(): Word {
    if (this.peek().kind == TokenKind.Word) return this.take().word!;
    this.unexpected("a word");
    return new Word([]);
  }

  skipNewlines(): void {
    while (this.isAt("\n")) this.take();
  }

  /** Skips to the third word of a `for` or a `case`, where `in` and `do` are reserved. */
  skipToIn(): void {
    this.awaitsIn = true;
    this.skipNewlines();
    this.awaitsIn = false;
  }

  /** Fails at the next token, which then seems to be the end. */
  unexpected(wanted: string = ""): void {
    const token = this.peek();
    const spelling = token.symbol == "\n" ? "newline" : `"${this.source.textFrom(token.start)}"`;
    const found = token.kind == TokenKind.End ? "end of file" : spelling.replaceAll("\r", "\\r");
    const hint = spelling.includes("\r")
      ? " (the line ends in CRLF)"
      : wanted == ""
        ? ""
        : ` (expecting ${wanted})`;
    this.fail(`unexpected ${found}${hint}`);
  }

  fail(message: string): void {
    this.source.fail(message, this.peek().line);
    this.ahead = null;
  }

  skipBlanks(): void {
    const source = this.source;
    while (isBlank(source.peek()) || source.peek() == 0) source.take();
    if (source.peek() != Char.Hash) return;
    while (source.peekRaw() != Char.Newline && source.peekRaw() != Char.End) source.takeRaw();
  }

  private scan(isCommand: bool): Token {
    let mayBeAlias = isCommand;
    while (true) {
      yieldPoint();
      this.skipBlanks();
      if (this.source.leaveAliases()) mayBeAlias = true;
      const token = this.readToken();
      if (!mayBeAlias || !this.substituteAlias(token, isCommand)) return token;
    }
  }

  private substituteAlias(token: Token, isCommand: bool): bool {
    const name = token.symbol;
    if (aliases.size == 0 || token.kind != TokenKind.Word || !aliases.has(name)) return false;
    const isReserved = isCommand
      ? RESERVED_WORDS.includes(name)
      : this.awaitsIn && (name == "in" || name == "do");
    if (isReserved || this.source.isInAlias(name)) return false;
    this.source.substituteAlias(token.start, name, aliases.get(name));
    return true;
  }

  private readToken(): Token {
    const source = this.source;
    const token = new Token(source.position, source.line);
    if (source.peek() == Char.End) {
      this.readHereDocuments();
    } else if (isOneOf(source.peek(), METACHARACTERS) && !startsProcessSubstitution(source)) {
      token.kind = TokenKind.Operator;
      token.symbol = this.readOperator();
    } else {
      const word = new Word(new WordReader(source).readToken().finish());
      token.word = word;
      token.symbol = word.bareText;
      const isDescriptor = isOneOf(source.peek(), "<>") && decimalValue(token.symbol) != NOT_DECIMAL;
      token.kind = isDescriptor ? TokenKind.Descriptor : TokenKind.Word;
    }
    return token;
  }

  private readOperator(): string {
    const source = this.source;
    let symbol = String.fromCharCode(source.take());
    if (symbol == "\n") this.readHereDocuments();
    if (!isOneOf(symbol.charCodeAt(0), "&|;<>")) return symbol;
    while (LONG_OPERATORS.includes(symbol + String.fromCharCode(source.peek()))) {
      symbol += String.fromCharCode(source.take());
    }
    return symbol;
  }

  private readHereDocuments(): void {
    const documents = this.source.hereDocuments;
    while (documents.length > 0) documents.shift().readBody(this.source);
  }
}
