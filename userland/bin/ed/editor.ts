/** ed's commands. Each returns whether it succeeded. */
import { stdout } from "../../lib/libc/stdio/output";
import { listedByte } from "../../lib/libutil/text/listing";
import { TAB_WIDTH } from "../../lib/libutil/text/tabs";
import { Buffer, Line } from "./buffer";
import { Files } from "./files";
import { LIST, NUMBER, PRINT, printingOf, Scanner } from "./scanner";
import { Session } from "./session";
import { Substituter } from "./substitute";

export const UNSAVED = "Warning: buffer modified";
const LIST_WIDTH = 72;

export class Editor {
  readonly files: Files;
  prompts: bool = false;
  /** Whether each ? is explained. */
  explains: bool = false;
  hasQuit: bool = false;
  /** Whether the command before this one was refused for the sake of unsaved changes. */
  hasWarned: bool = false;

  private readonly buffer: Buffer;
  private readonly substituter: Substituter;
  /** The lines last deleted or yanked. */
  private cut: Line[] = [];
  private pageLength: i32 = 22;

  constructor(private readonly session: Session) {
    this.buffer = session.buffer;
    this.files = new Files(session);
    this.substituter = new Substituter(session);
  }

  execute(text: string): bool {
    const command = new Scanner(text, this.session);
    if (!command.addresses()) return false;
    const letter = command.character();
    if (letter == "")
      return (
        command.single(this.buffer.current + i32(!this.isInGlobal)) &&
        this.print(command.second, command.second, PRINT)
      );
    if ("acdgGijmrstvVx".includes(letter) && !this.isInGlobal) this.buffer.checkpoint();
    if (!this.dispatch(letter, command)) return false;
    return command.printing == 0 || this.print(this.buffer.current, this.buffer.current, command.printing);
  }

  private get isInGlobal(): bool {
    return this.session.commandList != null;
  }

  private dispatch(letter: string, command: Scanner): bool {
    const current = this.buffer.current;
    if ("cdlmnpsty".includes(letter)) return command.range(current, current) && this.onRange(letter, command);
    if ("aix=".includes(letter))
      return (
        command.single(letter == "=" ? this.buffer.last : current, 0) &&
        command.suffix() &&
        this.atLine(letter, command.second)
      );
    if ("hHPqQu".includes(letter)) return command.noAddress() && command.suffix() && this.onSession(letter);
    if ("gGvV".includes(letter)) return command.range(1, this.buffer.last) && this.global(letter, command);
    if ("eEf".includes(letter)) return command.noAddress() && this.changeFile(letter, command);
    if ("wW".includes(letter)) return this.write(command, letter == "W");
    if (letter == "r") return command.single(this.buffer.last, 0) && this.read(command);
    if (letter == "j")
      return (
        command.range(current, current + 1) && command.suffix() && this.join(command.first, command.second)
      );
    if (letter == "k") return command.single(current) && this.mark(command);
    if (letter == "z") return command.single(current + i32(!this.isInGlobal)) && this.page(command);
    if (letter == "!") return command.noAddress() && this.files.shell(command.rest());
    return (
      letter == "#" ||
      this.session.fail(letter == "\r" ? "Unknown command: a carriage return" : "Unknown command")
    );
  }

  private onRange(letter: string, command: Scanner): bool {
    const buffer = this.buffer;
    const first = command.first;
    const last = command.second;
    if (letter == "s") return this.substituter.run(command);
    if (letter == "m" || letter == "t") return this.transfer(first, last, command, letter == "m");
    if (!command.suffix()) return false;
    if ("lnp".includes(letter)) return this.printAsAsked(first, last, command, printingOf(letter));
    this.cut = buffer.copy(first, last);
    if (letter == "y") return true;
    const lines = letter == "c" ? this.readText() : new Array<Line>();
    buffer.replace(first - 1, last - first + 1, lines);
    if (lines.length == 0) buffer.current = min(first, buffer.last);
    return true;
  }

  private atLine(letter: string, address: i32): bool {
    if (letter == "=") {
      stdout.putLine(address.toString());
      return true;
    }
    if (letter == "x" && this.cut.length == 0) return this.session.fail("Nothing to put");
    const lines = letter == "x" ? new Array<Line>() : this.readText();
    for (let i = 0; letter == "x" && i < this.cut.length; i++) lines.push(new Line(this.cut[i].text));
    this.buffer.replace(letter == "i" && address > 0 && lines.length > 0 ? address - 1 : address, 0, lines);
    return true;
  }

  private onSession(letter: string): bool {
    if (letter == "u") return this.buffer.undo() || this.session.fail("Nothing to undo");
    if (letter == "q" || letter == "Q") return (this.hasQuit = letter == "Q" || this.mayDiscard());
    if (letter == "P") this.prompts = !this.prompts;
    if (letter == "H") this.explains = !this.explains;
    const explains = letter == "h" || (letter == "H" && this.explains);
    if (explains && this.session.error != "") stdout.putLine(this.session.error);
    return true;
  }

  private mayDiscard(): bool {
    return !this.buffer.isModified || this.hasWarned || this.session.fail(UNSAVED);
  }

  /** Lines of input, up to one that is only a dot. */
  private readText(): Line[] {
    const lines = new Array<Line>();
    for (let text = this.session.readLine(); text !== null && text != "."; text = this.session.readLine())
      lines.push(new Line(text));
    return lines;
  }

  private transfer(first: i32, last: i32, command: Scanner, moves: bool): bool {
    const buffer = this.buffer;
    if (!command.addresses() || !command.suffix()) return false;
    let after = command.second;
    if (moves && after >= first && after < last) return this.session.fail("Invalid destination");
    const lines = moves ? buffer.replace(first - 1, last - first + 1, []) : buffer.copy(first, last);
    if (moves && after >= last) after -= lines.length;
    buffer.replace(after, 0, lines);
    return true;
  }

  private join(first: i32, last: i32): bool {
    if (first == last) return true;
    const texts = new Array<string>();
    for (let address = first; address <= last; address++) texts.push(this.buffer.line(address).text);
    this.cut = this.buffer.replace(first - 1, texts.length, [new Line(texts.join(""))]);
    return true;
  }

  private mark(command: Scanner): bool {
    const mark = command.mark();
    if (mark < 0 || !command.suffix()) return false;
    this.session.marks[mark] = this.buffer.line(command.second);
    return true;
  }

  private page(command: Scanner): bool {
    if (command.seesDigit) this.pageLength = max(command.number(), 1);
    const last = min(command.second + this.pageLength - 1, this.buffer.last);
    return command.suffix() && this.printAsAsked(command.second, last, command, PRINT);
  }

  /** For a command that prints, the suffix only adds to the manner. */
  private printAsAsked(first: i32, last: i32, command: Scanner, printing: i32): bool {
    printing |= command.printing;
    command.printing = 0;
    return this.print(first, last, printing);
  }

  private print(first: i32, last: i32, printing: i32): bool {
    if (first == 0) return this.session.fail("Invalid address");
    for (let address = first; address <= last; address++) {
      if (!this.session.mayGoOn()) return false;
      const text = this.buffer.line(address).text;
      if (printing & NUMBER) stdout.put(`${address}\t`);
      if (printing & LIST) list(text, printing & NUMBER ? TAB_WIDTH : 0);
      else stdout.putLine(text);
      this.buffer.current = address;
    }
    return true;
  }

  /** Marks the lines first and then visits them, since the commands may move them about. */
  private global(letter: string, command: Scanner): bool {
    const session = this.session;
    const buffer = this.buffer;
    if (this.isInGlobal) return session.fail("Cannot nest global commands");
    const asks = letter == "G" || letter == "V";
    const regex = command.regex();
    if (!regex || !(asks ? command.suffix() : command.readContinuation())) return false;
    const wanted = letter == "g" || letter == "G";
    for (let address = 1; address <= buffer.last; address++) {
      const isInRange = address >= command.first && address <= command.second;
      buffer.setPending(address, isInRange && regex.testString(buffer.line(address).text) == wanted);
      if (!session.mayGoOn()) return false;
    }
    return asks ? this.askAtEach(command) : this.runAtEach(command.rest());
  }

  private runAtEach(commands: string): bool {
    for (let address = this.buffer.takePending(); address > 0; address = this.buffer.takePending()) {
      this.buffer.current = address;
      if (!this.runList(commands)) return false;
    }
    return true;
  }

  /** An empty answer does nothing, and & repeats the last. */
  private askAtEach(command: Scanner): bool {
    const session = this.session;
    let commands = "";
    for (let address = this.buffer.takePending(); address > 0; address = this.buffer.takePending()) {
      if (!this.print(address, address, command.printing)) return false;
      const line = session.readLine();
      if (line === null) return session.fail("Unexpected end-of-file");
      if (line == "") continue;
      const answer = new Scanner(line, session);
      if (!answer.readContinuation()) return false;
      if (line != "&") commands = answer.rest();
      if (commands == "") return session.fail("No previous command");
      if (!this.runList(commands)) return false;
    }
    command.printing = 0;
    return true;
  }

  private runList(commands: string): bool {
    const lines = commands == "" ? ["p"] : commands.split("\\\n").reverse();
    let succeeded = true;
    this.session.commandList = lines;
    while (succeeded && lines.length > 0)
      succeeded = !this.hasQuit && this.session.mayGoOn() && this.execute(lines.pop());
    this.session.commandList = null;
    return succeeded;
  }

  private changeFile(letter: string, command: Scanner): bool {
    if (letter == "e" && !this.mayDiscard()) return false;
    const name = this.files.readName(command);
    if (name === null) return false;
    if (letter != "f") return this.edit(name);
    if (name.startsWith("!")) return this.session.fail("Invalid redirection");
    stdout.putLine((this.files.name = name));
    return true;
  }

  edit(name: string): bool {
    const buffer = this.buffer;
    if (!name.startsWith("!")) this.files.name = name;
    buffer.replace(0, buffer.last, []);
    const succeeded = this.files.read(name, 0);
    buffer.isModified = false;
    buffer.checkpoint();
    return succeeded;
  }

  private read(command: Scanner): bool {
    const name = this.files.readName(command);
    return name !== null && this.files.read(name, command.second);
  }

  private write(command: Scanner, appends: bool): bool {
    const buffer = this.buffer;
    const quits = command.take("q");
    const name = this.files.readName(command);
    const isEmpty = command.count == 0 && buffer.last == 0;
    if (name === null || !(isEmpty || command.range(1, buffer.last))) return false;
    const first = isEmpty ? 1 : command.first;
    if (!this.files.write(name, first, command.second, appends)) return false;
    if (first == 1 && command.second == buffer.last && !name.startsWith("!")) buffer.isModified = false;
    return !quits || this.onSession("q");
  }
}

function list(text: string, column: i32): void {
  for (let i = 0; i < text.length; i++) {
    if (column >= LIST_WIDTH) {
      stdout.putLine("\\");
      column = 0;
    }
    const shown = listedByte(text.charCodeAt(i), true);
    stdout.put(shown);
    column += shown.length;
  }
  stdout.putLine("$");
}
