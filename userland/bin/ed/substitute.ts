/** ed's s command, and what it remembers of the last one. */
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { Regex } from "../../lib/libregex/regex";
import { Substitution } from "../../lib/libregex/substitution";
import { Line } from "./buffer";
import { PRINT, Scanner } from "./scanner";
import { Session } from "./session";

export class Substituter {
  private regex: Regex | null = null;
  private substitution: Substitution | null = null;
  private printing: i32 = 0;
  private readonly before: ByteBuffer = new ByteBuffer();
  private readonly after: ByteBuffer = new ByteBuffer();

  constructor(private readonly session: Session) {}

  run(command: Scanner): bool {
    const isRepeat = command.seesDigit || "gpr".includes(command.next);
    if (!(isRepeat ? this.parseRepeat(command) : this.parse(command)) || !command.suffix()) return false;
    if (this.substitution!.occurrence == 0) return this.session.fail("Invalid command suffix");
    this.printing = command.printing;
    return this.substitute(command.first, command.second);
  }

  private parse(command: Scanner): bool {
    const delimiter = command.character();
    if (!command.isDelimiter(delimiter) || !command.readContinuation()) return false;
    const pattern = command.delimited(delimiter, true);
    if (!command.wasClosed) return this.session.fail("Missing pattern delimiter");
    const replacement = command.delimited(delimiter, false);
    if (!command.wasClosed) command.printing = PRINT;
    const substitution =
      replacement == "%" ? this.substitution : new Substitution(replacement, delimiter, false);
    if (!substitution) return this.session.fail("No previous substitution");

    let ignoresCase = false;
    substitution.isGlobal = false;
    substitution.occurrence = 1;
    while (true) {
      if (command.seesDigit) substitution.occurrence = command.number();
      else if (command.take("g")) substitution.isGlobal = true;
      else if (command.take("iI")) ignoresCase = true;
      else if (!command.takePrinting()) break;
    }
    const regex = command.compile(pattern, ignoresCase);
    if (!regex) return false;
    this.regex = regex;
    this.substitution = substitution;
    return true;
  }

  /** A bare s repeats the last. After it, g and p toggle, and r takes the pattern of the last search. */
  private parseRepeat(command: Scanner): bool {
    const substitution = this.substitution;
    if (!substitution) return this.session.fail("No previous substitution");
    command.printing = this.printing;
    while (true) {
      if (command.seesDigit) {
        substitution.occurrence = command.number();
        substitution.isGlobal = false;
      } else if (command.take("g")) {
        substitution.occurrence = 1;
        substitution.isGlobal = !substitution.isGlobal;
      } else if (command.take("p")) command.printing ^= PRINT;
      else if (command.take("r")) this.regex = this.session.lastRegex;
      else return true;
    }
  }

  private substitute(first: i32, last: i32): bool {
    const session = this.session;
    const buffer = session.buffer;
    let changed = false;
    for (let address = first; address <= last; address++) {
      if (!session.mayGoOn()) return false;
      const before = this.before.clear().put(buffer.line(address).text);
      if (!this.substitution!.apply(this.regex!, before.address, before.length, this.after)) continue;
      const texts = this.after.toString().split("\n");
      const lines = new Array<Line>();
      for (let i = 0; i < texts.length; i++) lines.push(new Line(texts[i]));
      buffer.replace(address - 1, 1, lines);
      address += lines.length - 1;
      last += lines.length - 1;
      changed = true;
    }
    return changed || session.commandList != null || session.fail("No match");
  }
}
