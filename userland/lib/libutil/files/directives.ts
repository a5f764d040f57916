/** Formats like printf's in which each letter stands for an attribute of a file, as in stat -c and find -printf. */
import { diex, quoted } from "../../libc/stdio/err";
import { Conversion } from "../../libc/stdio/format";
import { ByteBuffer, code } from "../../libc/string/bytes";
import { Dialect, putEscape, STOP_OUTPUT } from "../../libc/string/escape";

export abstract class Directives {
  protected readonly conversion: Conversion = new Conversion();
  private readonly result: ByteBuffer = new ByteBuffer();
  private format: string = "";
  /** Where the current directive starts, and where the format goes on. */
  private start: i32 = 0;
  private index: i32 = 0;

  expand(format: string, hasEscapes: bool): string {
    this.format = format;
    this.result.clear();
    for (this.index = 0; this.index < format.length && this.index != STOP_OUTPUT;) {
      this.start = this.index;
      const byte = format.charCodeAt(this.index++);
      if (byte == code("%") && this.index < format.length) this.putDirective();
      else if (byte == code("\\") && hasEscapes)
        this.index = putEscape(this.result, format, this.start, Dialect.Format);
      else this.result.push(byte);
    }
    return this.result.toString();
  }

  /** Calls `text` or `number` with what `letter` stands for. */
  protected abstract put(letter: i32): void;

  protected text(text: string): void {
    this.conversion.putString(this.result, text);
  }

  /** `style` is printf's letter. */
  protected number(value: i64, style: string = "u"): void {
    this.conversion.letter = code(style);
    this.conversion.putInteger(this.result, value);
  }

  /** For a directive of two letters. */
  protected nextLetter(): string {
    return this.format.charAt(this.index++);
  }

  /** The directive as it was written. */
  protected get spelling(): string {
    return this.format.substring(this.start, this.index);
  }

  private putDirective(): void {
    const conversion = this.conversion;
    this.index = conversion.parse(this.format, this.index, false);
    if (conversion.letter < 0 || conversion.isTooLarge) diex(`${quoted(this.spelling)}: invalid directive`);
    if (conversion.letter == code("%")) this.result.put("%");
    else this.put(conversion.letter);
  }
}
