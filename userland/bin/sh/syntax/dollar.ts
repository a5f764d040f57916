/** Reads what follows a $ or a backquote. */
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { Dialect, unescaped } from "../../../lib/libc/string/escape";
import { Char, isOneOf } from "../characters";
import { unsupported } from "../state";
import { newParameter, readBraced, readParameterName } from "./parameter";
import { Parser } from "./parser";
import { Source } from "./source";
import { Arithmetic, Part, PartKind, Substitution, Word } from "./word";
import { WordReader } from "./word-reader";

/** The $ has been taken. */
export function readDollar(reader: WordReader, isQuoted: bool): void {
  const source = reader.source;
  source.descend();
  if (source.accept(Char.OpenBrace)) {
    reader.add(readBraced(source, isQuoted));
  } else if (source.accept(Char.OpenParen)) {
    if (acceptArithmetic(source)) reader.add(readArithmetic(source, isQuoted, "))"));
    else reader.add(readSubstitution(source, PartKind.Substitution, isQuoted));
  } else if (!isQuoted && source.accept(Char.Quote)) {
    reader.add(new Part(PartKind.Literal, true, readDollarQuoted(source)));
  } else if (source.peek() == Char.OpenBracket) {
    reader.add(new Part(PartKind.Invalid, isQuoted, unsupported("$[...]")));
  } else if (isQuoted || source.peek() != Char.DoubleQuote) {
    // $"..." asks for a translation. There are none, so the string stands for itself.
    const name = readParameterName(source, false);
    if (name == "") reader.addByte(Char.Dollar, isQuoted);
    else reader.add(newParameter(name, isQuoted));
  }
  source.ascend();
}

function readDollarQuoted(source: Source): string {
  const start = source.position;
  const line = source.line;
  while (source.peekRaw() != Char.Quote && source.peekRaw() != Char.End) {
    if (source.takeRaw() == Char.Backslash) source.takeRaw();
  }
  const spelling = source.textFrom(start);
  if (source.takeRaw() == Char.End) source.fail("no closing '", line);
  return unescaped(spelling, Dialect.DollarQuote).split("\0")[0];
}

/** After one "(": takes a second if it is closed by "))". Otherwise the two begin nested commands. */
export function acceptArithmetic(source: Source): bool {
  if (source.peek() != Char.OpenParen) return false;
  const start = source.position;
  const line = source.line;
  let depth = 0;
  let quote = 0;
  do {
    const byte = source.take();
    if (byte == Char.Backslash && quote != Char.Quote) source.takeRaw();
    else if (quote) quote = byte == quote ? 0 : quote;
    else if (byte == Char.Quote || byte == Char.DoubleQuote) quote = byte;
    else depth += i32(byte == Char.OpenParen) - i32(byte == Char.CloseParen);
  } while (depth > 0 && source.peek() != Char.End);
  const isArithmetic = depth > 0 || source.peek() == Char.CloseParen;
  source.rewind(isArithmetic ? start + 1 : start, line);
  return isArithmetic;
}

/** Reads an expression and then `closer`, which is "))" or ";". */
export function readArithmetic(source: Source, isQuoted: bool, closer: string): Arithmetic {
  const line = source.line;
  const parts = new WordReader(source).readBalanced(closer == ";" ? "();" : "()", true).finish();
  for (let i = 0; i < closer.length; i++) {
    if (!source.accept(closer.charCodeAt(i))) source.fail(`no closing ${closer}`, line);
  }
  return new Arithmetic(new Word(parts), isQuoted);
}

/** The "(" has been taken. Here-documents that were begun outside it wait for a newline outside it. */
export function readSubstitution(source: Source, kind: PartKind, isQuoted: bool): Part {
  const outer = source.hereDocuments;
  source.hereDocuments = [];
  const command = new Parser(source).parseThrough(")");
  source.hereDocuments = outer.concat(source.hereDocuments);
  return new Substitution(kind, isQuoted, command);
}

/** The first backquote has been taken. */
export function readBackquoted(source: Source, isQuoted: bool, escapable: string): Part {
  const line = source.line;
  const text = new ByteBuffer();
  while (source.peek() != Char.Backquote && source.peek() != Char.End) {
    const byte = source.take();
    text.push(byte == Char.Backslash && isOneOf(source.peekRaw(), escapable) ? source.takeRaw() : byte);
  }
  if (source.take() == Char.End) source.fail("no closing `", line);
  const command = new Parser(source.nested(text.toString(), line)).parseThrough("");
  return new Substitution(PartKind.Substitution, isQuoted, command);
}
