/** Runs a script: once through its commands for each line, which is a cycle. */
import { EXIT_FAILURE } from "../../lib/libc/crt/exit";
import { warnx } from "../../lib/libc/stdio/err";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { memchr } from "../../lib/libc/string/memory";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Regex } from "../../lib/libregex/regex";
import { listedByte } from "../../lib/libutil/text/listing";
import { Address, AddressKind, Command, Range, Verb } from "./command";
import { openQuietly, Sink, Space, Streams } from "./streams";

/** How a cycle ends. */
enum Ending {
  Print,
  Delete,
  /** The next cycle reads no line. */
  Restart,
}

export class Editor {
  private pattern: Space = new Space();
  private hold: Space = new Space();
  /** Where s and y build the next pattern space. */
  private spare: ByteBuffer = new ByteBuffer();
  /** The a, r and R commands whose text is due at the end of the cycle. */
  private readonly appends: Command[] = [];
  private lastRegex: Regex | null = null;
  /** Whether an s has succeeded since the last line was read or the last t was run. */
  private changed: bool = false;
  /** The q or Q that has been run. */
  private quit: Command | null = null;

  constructor(
    private readonly commands: Command[],
    private readonly streams: Streams,
    private readonly isQuiet: bool,
  ) {}

  /** Returns the exit status. */
  run(): i32 {
    let ending = Ending.Print;
    while (!this.quit && (ending == Ending.Restart || this.readLine())) {
      ending = this.cycle();
      if (ending == Ending.Print && !this.isQuiet) this.print(this.streams.sink);
      if (this.appends.length > 0) this.putAppends();
      yieldPoint();
    }
    const quit = this.quit;
    if (quit && quit.verb == Verb.Quit) this.streams.sink.begin();
    const status = this.streams.finish();
    return quit && status == 0 ? quit.number : status;
  }

  private readLine(): bool {
    this.pattern.text.length = 0;
    this.changed = false;
    if (!this.streams.readLine(this.pattern)) return false;
    if (this.streams.lineNumber == 1) this.startAfresh();
    return true;
  }

  /** Nothing is carried over to a file that is edited separately. */
  private startAfresh(): void {
    this.hold.text.clear();
    for (let i = 0; i < this.commands.length; i++) {
      const first = this.commands[i].first;
      this.commands[i].range = first && first.isLineZero ? Range.Open : Range.Unopened;
    }
  }

  /** Runs the commands that steer, and leaves the rest to `perform`. */
  private cycle(): Ending {
    const commands = this.commands;
    for (let next = 0; next < commands.length;) {
      const command = unchecked(commands[next++]);
      if ((!command.first || this.selects(command)) == command.isNegated) {
        if (command.verb == Verb.Block) next = command.number;
        continue;
      }
      switch (command.verb) {
        case Verb.Substitute:
          this.substitute(command);
          break;
        case Verb.Branch:
        case Verb.BranchIfChanged:
        case Verb.BranchUnlessChanged:
          if (this.branches(command.verb)) next = command.number;
          yieldPoint();
          break;
        case Verb.Change:
          if (command.range != Range.Open) this.insert(command.text);
          return Ending.Delete;
        case Verb.Delete:
          return Ending.Delete;
        case Verb.DeleteFirst:
          return this.deleteFirstLine();
        case Verb.Next:
        case Verb.NextMore:
          if (this.streams.isAtLastLine) return Ending.Print;
          this.next(command.verb == Verb.NextMore);
          break;
        case Verb.Quit:
          this.quit = command;
          return Ending.Print;
        case Verb.QuitSilently:
          this.quit = command;
          this.appends.length = 0;
          return Ending.Delete;
        default:
          this.perform(command);
      }
    }
    return Ending.Print;
  }

  private perform(command: Command): void {
    const sink = this.streams.sink;
    // prettier-ignore
    switch (command.verb) {
      case Verb.Append:
      case Verb.Read:
      case Verb.ReadLine: this.appends.push(command); break;
      case Verb.Insert: this.insert(command.text); break;
      case Verb.Get: this.copy(this.hold, this.pattern); break;
      case Verb.GetMore: this.join(this.hold, this.pattern); break;
      case Verb.Hold: this.copy(this.pattern, this.hold); break;
      case Verb.HoldMore: this.join(this.pattern, this.hold); break;
      case Verb.Exchange: this.exchange(); break;
      case Verb.Zap: this.pattern.text.clear(); break;
      case Verb.Translate: this.translate(command); break;
      case Verb.Print: this.print(sink); break;
      case Verb.PrintFirst: this.printFirstLine(sink); break;
      case Verb.Write:
      case Verb.WriteFirst: this.write(command); break;
      case Verb.List: this.list(command.number); break;
      case Verb.PutNumber: sink.putText(this.streams.lineNumber.toString()); break;
      case Verb.PutFileName: sink.putText(this.streams.fileName); break;
    }
  }

  private selects(command: Command): bool {
    const first = command.first!;
    const last = command.last;
    if (!last) return this.matches(first);
    const line = this.streams.lineNumber;
    const opens = command.range != Range.Open;
    if (opens) {
      // A line that n or N went past still opens its range, once.
      const isDue =
        first.kind == AddressKind.Line
          ? command.range == Range.Unopened && line >= first.number
          : this.matches(first);
      if (!isDue) return false;
      command.range = Range.Open;
      command.lastLine = lastLineOf(last, line);
    }
    if (command.lastLine == UNNUMBERED || first.isLineZero) {
      if (!(opens && last.kind == AddressKind.Pattern) && this.matches(last)) command.range = Range.Closed;
      return true;
    }
    if (line >= command.lastLine) command.range = Range.Closed;
    if (last.kind != AddressKind.Line || line <= command.lastLine) return true;
    return opens && (first.kind != AddressKind.Line || line == first.number);
  }

  private matches(address: Address): bool {
    const line = this.streams.lineNumber;
    if (address.kind == AddressKind.Line) return line == address.number;
    if (address.kind == AddressKind.Step)
      return line >= address.number && (line - address.number) % address.step == 0;
    if (address.kind == AddressKind.Last) return this.streams.isAtLastLine;
    return this.use(address.regex).test(this.pattern.text.address, this.pattern.text.length);
  }

  private use(regex: Regex | null): Regex {
    if (regex) this.lastRegex = regex;
    else if (!this.lastRegex && !warnx("no previous regular expression")) this.streams.abort(EXIT_FAILURE);
    return this.lastRegex!;
  }

  private branches(verb: Verb): bool {
    if (verb == Verb.Branch) return true;
    const changed = this.changed;
    this.changed = false;
    return changed == (verb == Verb.BranchIfChanged);
  }

  private substitute(command: Command): void {
    const text = this.pattern.text;
    if (!command.substitution!.apply(this.use(command.regex), text.address, text.length, this.spare)) return;
    this.takeSpare();
    this.changed = true;
    if (command.prints) this.print(this.streams.sink);
    if (command.sink) this.write(command);
  }

  private translate(command: Command): void {
    command.translation!.apply(this.pattern.text, this.spare);
    this.takeSpare();
  }

  private takeSpare(): void {
    const old = this.pattern.text;
    this.pattern.text = this.spare;
    this.spare = old;
  }

  private next(keepsPattern: bool): void {
    if (keepsPattern) {
      this.pattern.text.push(this.streams.delimiter);
    } else {
      if (!this.isQuiet) this.print(this.streams.sink);
      this.pattern.text.clear();
    }
    this.putAppends();
    this.changed = false;
    this.streams.readLine(this.pattern);
  }

  private copy(from: Space, to: Space): void {
    to.text.clear();
    to.add(from);
  }

  private join(from: Space, to: Space): void {
    to.text.push(this.streams.delimiter);
    to.add(from);
  }

  private exchange(): void {
    const held = this.hold;
    this.hold = this.pattern;
    this.pattern = held;
  }

  private get firstLineLength(): i32 {
    const text = this.pattern.text;
    return memchr(text.address, text.length, this.streams.delimiter);
  }

  private deleteFirstLine(): Ending {
    const text = this.pattern.text;
    const deleted = this.firstLineLength + 1;
    if (deleted > text.length) return Ending.Delete;
    text.length -= deleted;
    memory.copy(text.address, text.address + deleted, text.length);
    return Ending.Restart;
  }

  private print(sink: Sink): void {
    const pattern = this.pattern;
    sink.putLine(pattern.text.address, pattern.text.length, pattern.terminated);
  }

  private printFirstLine(sink: Sink): void {
    const pattern = this.pattern;
    const length = this.firstLineLength;
    sink.putLine(pattern.text.address, length, length < pattern.text.length || pattern.terminated);
  }

  private write(command: Command): void {
    const sink = command.sink!;
    if (command.verb == Verb.WriteFirst) this.printFirstLine(sink);
    else this.print(sink);
    this.streams.flush(sink);
  }

  private insert(text: string): void {
    if (text != "") this.streams.sink.putText(text.slice(0, -1));
  }

  /** With a `width` of 0, lines are not folded. */
  private list(width: i32): void {
    const text = this.pattern.text;
    const sink = this.streams.sink;
    for (let i = 0, column = 0; i < text.length; i++) {
      const shown = listedByte(load<u8>(text.address + i), false);
      column += shown.length;
      if (width > 0 && column >= width) {
        sink.putText("\\");
        column = shown.length;
      }
      sink.begin().put(shown);
    }
    sink.putText("$");
  }

  private putAppends(): void {
    const sink = this.streams.sink;
    for (let i = 0; i < this.appends.length; i++) {
      const command = this.appends[i];
      const input = command.verb == Verb.Read ? openQuietly(command.text) : command.input;
      if (command.verb == Verb.ReadLine) {
        if (input && input.nextLine(this.streams.delimiter))
          sink.putLine(input.address, input.length, input.terminated);
        continue;
      }
      const output = sink.begin();
      if (command.verb == Verb.Append) output.put(command.text);
      if (!input) continue;
      while (input.nextChunk()) output.write(input.address, input.length);
      input.close();
    }
    this.appends.length = 0;
  }
}

const UNNUMBERED: i64 = -1;

/** The line on which a range that opens at `line` ends, if `last` goes by numbers. */
function lastLineOf(last: Address, line: i64): i64 {
  const number = last.number;
  if (last.kind == AddressKind.Line) return number;
  if (last.kind == AddressKind.Following) return line + number;
  if (last.kind == AddressKind.Multiple) return number > 0 ? line + number - (line % number) : line;
  return UNNUMBERED;
}
