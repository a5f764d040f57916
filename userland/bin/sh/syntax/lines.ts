/** Where a script's lines come from. */
import { STDIN_FILENO } from "../../../../abi/fcntl";
import { ByteBuffer, NEWLINE } from "../../../lib/libc/string/bytes";
import { isSpace } from "../../../lib/libc/string/ctype";
import { withoutByteOrderMark } from "../../../lib/libutil/text/script";
import { PrivateDescriptor, ReadResult, readThrough } from "../descriptors";
import { runPendingTraps } from "../run/traps";
import { raiseError, shell, withCause } from "../state";

export abstract class Lines {
  /** The next line, with its newline if it has one; "" at the end. */
  abstract next(): string;

  /** True only if it is certain that no command follows. */
  isExhausted(): bool {
    return false;
  }

  /** True only if the first line is known to ask for bash. */
  isForBash(): bool {
    return false;
  }

  close(): void {}
}

export class TextLines extends Lines {
  private position: i32 = 0;

  constructor(private readonly text: string) {
    super();
  }

  next(): string {
    const start = this.position;
    const newline = this.text.indexOf("\n", start);
    this.position = newline < 0 ? this.text.length : newline + 1;
    return this.text.substring(start, this.position);
  }

  isExhausted(): bool {
    let end = this.position;
    while (isSpace(this.text.charCodeAt(end))) end++;
    return end == this.text.length;
  }

  isForBash(): bool {
    const first = this.text.substring(0, this.text.indexOf("\n"));
    return withoutByteOrderMark(first).startsWith("#!") && first.includes("bash");
  }
}

/** Never reads past the line it is asked for, since a command may be about to read what follows. */
export class DescriptorLines extends Lines {
  /** Null for standard input. */
  constructor(private readonly descriptor: PrivateDescriptor | null = null) {
    super();
  }

  next(): string {
    const line = new ByteBuffer();
    const descriptor = this.descriptor;
    while (!shell.unwinding) {
      const result = readThrough(descriptor ? descriptor.fd : STDIN_FILENO, NEWLINE, line);
      if (result == ReadResult.Failed) raiseError(withCause("cannot read commands"));
      else if (result == ReadResult.Interrupted) runPendingTraps();
      else return line.toString();
    }
    return "";
  }

  close(): void {
    if (this.descriptor) this.descriptor!.release();
  }
}

/** Lines as an editor may have saved them. It drops a byte-order mark, and each CR of CRLF if the first line has one. */
export class CleanedLines extends Lines {
  private isFirst: bool = true;
  private hasReturns: bool = false;

  constructor(private readonly lines: Lines) {
    super();
  }

  next(): string {
    let line = this.lines.next();
    if (this.isFirst) line = this.examine(line);
    this.isFirst = false;
    return this.hasReturns && line.endsWith("\r\n") ? line.slice(0, -2) + "\n" : line;
  }

  isExhausted(): bool {
    return this.lines.isExhausted();
  }

  private examine(first: string): string {
    if (first.startsWith("\xff\xfe") || first.startsWith("\xfe\xff")) {
      raiseError("the script has a UTF-16 byte-order mark; save it as UTF-8");
      return "";
    }
    const line = withoutByteOrderMark(first);
    // The whole script would pass for one comment.
    if (line.startsWith("#") && !line.endsWith("\n") && line.slice(0, -1).includes("\r")) {
      raiseError("the script's lines end in a carriage return alone; save it with newlines");
      return "";
    }
    // A CR inside quotes is more likely to be data.
    this.hasReturns = line.endsWith("\r\n") && (line.startsWith("#") || !endsInQuotes(line));
    return line;
  }
}

function endsInQuotes(line: string): bool {
  let quote = "";
  for (let i = 0; i < line.length; i++) {
    const character = line.charAt(i);
    if (character == "\\" && quote != "'") i++;
    else if (character == quote) quote = "";
    else if (quote == "" && character == "#" && isSpace(line.charCodeAt(i - 1))) break;
    else if (quote == "" && (character == "'" || character == '"')) quote = character;
  }
  return quote != "";
}
