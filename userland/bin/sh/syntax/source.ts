/**
 * The characters that the parser reads. It holds the lines of one complete command, fetching each only
 * when it is needed. After a syntax error it seems to have ended, so the parser stops without checking.
 */
import { tell } from "../../../lib/libc/stdio/err";
import { ByteBuffer, stringAt, storeString } from "../../../lib/libc/string/bytes";
import { isBlank } from "../../../lib/libc/string/ctype";
import { yieldPoint } from "../../../lib/libc/sys/sched";
import { Char } from "../characters";
import { MAX_NESTING } from "../limits";
import { isOn, Option } from "../options";
import { raiseError, shell } from "../state";
import { HereDocument } from "./here-document";
import { Lines, TextLines } from "./lines";

/** An alias whose value is being read. */
class ActiveAlias {
  constructor(
    readonly name: string,
    public end: i32,
    readonly endsInBlank: bool,
  ) {}
}

export class Source {
  text: ByteBuffer = new ByteBuffer();
  position: i32 = 0;
  /** Those whose bodies begin after the next newline. */
  hereDocuments: HereDocument[] = [];
  /** Whether `set -v` shows its lines. */
  isScript: bool = false;
  private nesting: i32 = 0;
  private hasEnded: bool = false;
  /** The innermost is last. */
  private readonly aliases: ActiveAlias[] = [];

  constructor(
    readonly lines: Lines,
    public line: i32 = 1,
  ) {}

  /** A source for text that was taken out of this one, as that between backquotes is. */
  nested(text: string, line: i32): Source {
    const source = new Source(new TextLines(text), line);
    source.nesting = this.nesting;
    return source;
  }

  /** Lets go of the text that has been read. Commands parsed from it keep it alive. */
  beginCommand(): void {
    if (this.position < this.text.length) return;
    this.text = new ByteBuffer();
    this.position = 0;
    this.aliases.length = 0;
  }

  /** For an interactive shell: forgets an end of input, and skips what is left of a line that had an error. */
  recover(hadError: bool): void {
    if (hadError) this.position = this.text.length;
    this.hereDocuments.length = 0;
    this.hasEnded = false;
  }

  get isExhausted(): bool {
    return this.position == this.text.length && this.lines.isExhausted();
  }

  /** The next character, even if it begins a line continuation. */
  peekRaw(): i32 {
    if (shell.unwinding || (this.position == this.text.length && !this.fetchLine())) return Char.End;
    return load<u8>(this.text.address + this.position);
  }

  /** The next character that is not part of a line continuation. */
  peek(): i32 {
    while (this.peekRaw() == Char.Backslash && this.peekSecond() == Char.Newline) {
      this.takeRaw();
      this.takeRaw();
    }
    return this.peekRaw();
  }

  /** The character after the next, if it is on the same line. */
  peekSecond(): i32 {
    return this.position + 1 < this.text.length
      ? i32(load<u8>(this.text.address + this.position + 1))
      : Char.End;
  }

  takeRaw(): i32 {
    const byte = this.peekRaw();
    if (byte == Char.End) return byte;
    if (byte == Char.Newline && (this.aliases.length == 0 || this.position >= this.aliases[0].end))
      this.line++;
    this.position++;
    return byte;
  }

  take(): i32 {
    this.peek();
    return this.takeRaw();
  }

  /** Takes the next character if it is `byte`. */
  accept(byte: i32): bool {
    return this.peek() == byte && this.takeRaw() == byte;
  }

  rewind(position: i32, line: i32): void {
    this.position = position;
    this.line = line;
  }

  textFrom(start: i32): string {
    return stringAt(this.text.address + start, this.position - start);
  }

  fail(message: string, line: i32 = this.line): void {
    if (shell.unwinding) return;
    shell.line = line;
    raiseError(`syntax error: ${message}`);
  }

  /** Every recursion of the parser's passes between these two. */
  descend(): void {
    if (++this.nesting > MAX_NESTING) this.fail(`nested more than ${MAX_NESTING} deep`);
  }

  ascend(): void {
    this.nesting--;
  }

  /** Puts an alias's value in place of the text from `start` to here, and goes back to read it. */
  substituteAlias(start: i32, name: string, value: string): void {
    const text = this.text;
    const growth = value.length - (this.position - start);
    text.reserve(max(growth, 0));
    memory.copy(
      text.address + start + value.length,
      text.address + this.position,
      text.length - this.position,
    );
    storeString(text.address + start, value);
    text.length += growth;
    for (let i = 0; i < this.aliases.length; i++) {
      this.aliases[i].end = max(this.aliases[i].end, this.position) + growth;
    }
    this.aliases.push(
      new ActiveAlias(name, start + value.length, isBlank(value.charCodeAt(value.length - 1))),
    );
    this.position = start;
  }

  isInAlias(name: string): bool {
    for (let i = 0; i < this.aliases.length; i++) if (this.aliases[i].name == name) return true;
    return false;
  }

  /** Forgets the aliases that have been read to their ends. Returns whether one of them ended in a blank. */
  leaveAliases(): bool {
    let endedInBlank = false;
    while (this.aliases.length > 0 && this.aliases[this.aliases.length - 1].end <= this.position) {
      if (this.aliases.pop().endsInBlank) endedInBlank = true;
    }
    return endedInBlank;
  }

  private fetchLine(): bool {
    if (this.hasEnded) return false;
    yieldPoint();
    const line = this.lines.next();
    if (this.isScript && isOn(Option.Verbose)) tell(line);
    this.text.put(line);
    this.hasEnded = line == "";
    return !this.hasEnded;
  }
}
