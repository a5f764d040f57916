/** Reads one word: its quoting, and where its expansions begin. */
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { Char, isOneOf } from "../characters";
import { readBackquoted, readDollar, readSubstitution } from "./dollar";
import { Source } from "./source";
import { Part, PartKind, Word } from "./word";

/** What ends a word outside quotes. */
export const METACHARACTERS = " \t\n;&|<>()";

/** What a backslash can quote, in the places where it cannot quote everything. */
const IN_HERE_DOCUMENT = "$`\\";
const IN_DOUBLE_QUOTES = '$`\\"';
export const IN_QUOTED_BRACES = '$`\\"}';

export class WordReader {
  private readonly parts: Part[] = [];
  /** Literal text that is not yet a part. */
  private readonly pending: ByteBuffer = new ByteBuffer(16);
  private isPendingQuoted: bool = false;

  constructor(readonly source: Source) {}

  finish(): Part[] {
    this.flush();
    return this.parts;
  }

  add(part: Part): void {
    this.flush();
    this.parts.push(part);
  }

  addByte(byte: i32, isQuoted: bool): void {
    if (isQuoted != this.isPendingQuoted) this.flush();
    this.isPendingQuoted = isQuoted;
    if (byte != 0) this.pending.push(byte);
  }

  /** A word of a command. */
  readToken(): WordReader {
    for (this.readUnquoted(METACHARACTERS); startsProcessSubstitution(this.source);) {
      const kind = this.source.take() == Char.Less ? PartKind.ProcessInput : PartKind.ProcessOutput;
      this.source.take();
      this.add(readSubstitution(this.source, kind, true));
      this.readUnquoted(METACHARACTERS);
    }
    return this;
  }

  /** Reads up to one of `closers` that is not quoted, and leaves it unread. */
  readUnquoted(closers: string): WordReader {
    const source = this.source;
    while (source.peek() != Char.End && !isOneOf(source.peek(), closers)) {
      const byte = source.take();
      if (byte == Char.Quote) this.readSingleQuoted();
      else if (byte == Char.DoubleQuote) this.readDoubleQuoted(IN_DOUBLE_QUOTES);
      else if (byte == Char.Dollar) readDollar(this, false);
      else if (byte == Char.Backquote) this.add(readBackquoted(source, false, IN_HERE_DOCUMENT));
      else if (byte == Char.Backslash)
        this.addByte(source.peekRaw() == Char.End ? byte : source.takeRaw(), true);
      else this.addByte(byte, false);
    }
    return this;
  }

  /** The same, for text that is as if in double quotes. */
  readQuoted(closers: string, escapable: string): WordReader {
    const source = this.source;
    while (source.peek() != Char.End && !isOneOf(source.peek(), closers)) {
      const byte = source.take();
      if (byte == Char.Dollar) readDollar(this, true);
      else if (byte == Char.Backquote) this.add(readBackquoted(source, true, IN_DOUBLE_QUOTES));
      else if (byte == Char.DoubleQuote && isOneOf(byte, escapable)) this.readDoubleQuoted(escapable);
      else if (byte == Char.Backslash && isOneOf(source.peekRaw(), escapable))
        this.addByte(source.takeRaw(), true);
      else this.addByte(byte, true);
    }
    return this;
  }

  /** Reads up to one of `closers` that is outside parentheses. `closers` includes both parentheses. */
  readBalanced(closers: string, isQuoted: bool): WordReader {
    let depth = 0;
    while (true) {
      if (isQuoted) this.readQuoted(closers, IN_DOUBLE_QUOTES);
      else this.readUnquoted(closers);
      const byte = this.source.peek();
      if (byte == Char.OpenParen) depth++;
      else if (byte == Char.End || depth == 0) return this;
      else if (byte == Char.CloseParen) depth--;
      this.addByte(this.source.take(), isQuoted);
    }
  }

  private readSingleQuoted(): void {
    const source = this.source;
    const line = source.line;
    if (source.peekRaw() == Char.Quote) this.add(new Part(PartKind.Literal, true));
    while (source.peekRaw() != Char.Quote && source.peekRaw() != Char.End)
      this.addByte(source.takeRaw(), true);
    if (source.takeRaw() == Char.End) source.fail("no closing '", line);
  }

  private readDoubleQuoted(escapable: string): void {
    const line = this.source.line;
    if (this.source.peek() == Char.DoubleQuote) this.add(new Part(PartKind.Literal, true));
    this.readQuoted('"', escapable);
    if (this.source.take() == Char.End) this.source.fail('no closing "', line);
  }

  private flush(): void {
    if (this.pending.length == 0) return;
    this.parts.push(new Part(PartKind.Literal, this.isPendingQuoted, this.pending.toString()));
    this.pending.clear();
  }
}

export function startsProcessSubstitution(source: Source): bool {
  return isOneOf(source.peek(), "<>") && source.peekSecond() == Char.OpenParen;
}

/** All of `source`, as the body of a here-document or a prompt. */
export function readTemplate(source: Source): Word {
  return new Word(new WordReader(source).readQuoted("", IN_HERE_DOCUMENT).finish());
}
