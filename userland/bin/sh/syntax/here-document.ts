/** The bodies of here-documents, which come after the line that asks for them. */
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { Char, isOneOf } from "../characters";
import { Source } from "./source";
import { Redirection } from "./tree";
import { Part, PartKind, Word } from "./word";
import { readTemplate } from "./word-reader";

export class HereDocument {
  private readonly delimiter: string;
  /** Whether the body is taken as it stands, because some of the delimiter was quoted. */
  private readonly isVerbatim: bool;

  /** `spelling` is the delimiter as it was written. */
  constructor(
    private readonly redirection: Redirection,
    spelling: string,
    private readonly stripsTabs: bool,
  ) {
    const joined = spelling.replaceAll("\\\n", "");
    const delimiter = withoutQuotes(joined);
    this.delimiter = delimiter;
    this.isVerbatim = delimiter != joined;
  }

  readBody(source: Source): void {
    const firstLine = source.line;
    const body = new ByteBuffer();
    while (source.peekRaw() != Char.End) {
      const line = this.readLine(source);
      const joined = this.isVerbatim ? line : line.replaceAll("\\\n", "");
      if (joined == this.delimiter + "\n" || joined == this.delimiter) break;
      body.put(line);
    }
    this.redirection.target = this.isVerbatim
      ? new Word([new Part(PartKind.Literal, true, body.toString())])
      : readTemplate(source.nested(body.toString(), firstLine));
  }

  /** One line, with those that it is continued on. */
  private readLine(source: Source): string {
    while (this.stripsTabs && source.peekRaw() == Char.Tab) source.takeRaw();
    const start = source.position;
    for (let byte = source.takeRaw(); byte != Char.Newline && byte != Char.End; byte = source.takeRaw()) {
      if (byte == Char.Backslash && !this.isVerbatim) source.takeRaw();
    }
    return source.textFrom(start);
  }
}

export function withoutQuotes(spelling: string): string {
  const text = new ByteBuffer();
  let quote = 0;
  for (let i = 0; i < spelling.length; i++) {
    const byte = spelling.charCodeAt(i);
    const next = spelling.charCodeAt(i + 1);
    const mayEscape = quote == 0 ? next != Char.End : quote == Char.DoubleQuote && isOneOf(next, '$`"\\');
    if (byte == Char.Backslash && mayEscape) text.push(spelling.charCodeAt(++i));
    else if (byte == quote) quote = 0;
    else if (quote == 0 && (byte == Char.Quote || byte == Char.DoubleQuote)) quote = byte;
    else text.push(byte);
  }
  return text.toString();
}
