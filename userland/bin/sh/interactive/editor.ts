/** The line editor. The terminal is raw only while a line is being typed. */
import { STDIN_FILENO } from "../../../../abi/fcntl";
import { Signal } from "../../../../abi/signal";
import { ControlCharacter, ECHO, ICANON, IEXTEN, ISIG, TermiosField } from "../../../../abi/termios";
import { trim } from "../../../lib/libc/string/trim";
import { encode } from "../../../lib/libc/string/utf8";
import { tcgetattr, tcsetattr } from "../../../lib/libc/sys/terminal";
import { isOn, Option } from "../options";
import { noteSignal, runPendingTraps } from "../run/traps";
import { shell, Unwinding } from "../state";
import { complete } from "./complete";
import { CLEAR_SCREEN, Display } from "./display";
import { entries } from "./history";
import { isText, Key, readKey, readRaw } from "./keys";
import { EditedLine, killed } from "./line";
import { runViCommands } from "./vi";

/** Returns the line with its newline; or "" at the end of input, or after Ctrl-C. */
export function editLine(prompt: string): string {
  const modes = tcgetattr(STDIN_FILENO);
  const raw = tcgetattr(STDIN_FILENO);
  if (!modes || !raw) return "";
  raw.setFlags(TermiosField.LocalFlags, ICANON | ECHO | ISIG | IEXTEN, false);
  raw.setCharacter(ControlCharacter.VMIN, 1);
  raw.setCharacter(ControlCharacter.VTIME, 0);
  tcsetattr(STDIN_FILENO, raw);
  const editor = new Editor(prompt);
  const last = editor.run();
  tcsetattr(STDIN_FILENO, modes);

  editor.display.finish(last == Key.Enter ? "\n" : last == Key.Interrupt ? "^C" : "");
  if (last == Key.Interrupt) {
    noteSignal(Signal.SIGINT);
    runPendingTraps();
    shell.unwinding = Unwinding.Interrupt;
  }
  return last == Key.Enter ? editor.line.text + "\n" : "";
}

export class Editor {
  readonly line: EditedLine = new EditedLine();
  readonly display: Display = new Display();

  constructor(private readonly prompt: string) {}

  /** Returns the key that ended the line. */
  run(): Key {
    while (true) {
      let key = this.nextKey();
      if (key == Key.Escape) key = runViCommands(this);
      if (key == Key.Search) key = this.search();
      if (key == Key.DeleteOrEnd && this.line.text == "") return Key.Closed;
      if (key == Key.Enter || key == Key.Interrupt || key == Key.Closed) return key;
      this.act(key);
    }
  }

  /** Brings the screen up to date first. */
  nextKey(prompt: string = this.prompt): Key {
    this.display.show(prompt, this.line.text, this.line.cursor);
    return readKey(isOn(Option.Vi));
  }

  act(key: Key): void {
    const line = this.line;
    // prettier-ignore
    switch (key) {
      case Key.Home: line.cursor = 0; break;
      case Key.End: line.cursor = line.text.length; break;
      case Key.Left: line.cursor = line.left; break;
      case Key.Right: line.cursor = line.right; break;
      case Key.WordLeft: line.cursor = line.wordLeft; break;
      case Key.WordRight: line.cursor = line.wordEnd; break;
      case Key.Up: line.recall(line.entry - 1); break;
      case Key.Down: line.recall(line.entry + 1); break;
      case Key.Backspace: line.replace(line.left, ""); break;
      case Key.Delete:
      case Key.DeleteOrEnd: line.replace(line.right, ""); break;
      case Key.KillToEnd: line.kill(line.text.length); break;
      case Key.KillToStart: line.kill(0); break;
      case Key.KillField: line.kill(line.fieldLeft); break;
      case Key.KillWord: line.kill(line.wordEnd); break;
      case Key.KillWordLeft: line.kill(line.wordLeft); break;
      case Key.Yank: line.insert(killed); break;
      case Key.Transpose: line.transpose(); break;
      case Key.LastArgument: line.insert(lastArgument()); break;
      case Key.Literal: line.insert(encode(max(0, readRaw()))); break;
      case Key.ClearScreen: this.display.finish(CLEAR_SCREEN); break;
      case Key.Tab: complete(line, this.display); break;
      default: if (isText(key)) line.insert(encode(key));
    }
  }

  /** Searches back through the history as the user types. Returns the key that ended the search. */
  private search(): Key {
    const line = this.line;
    const origin = line.entry;
    const query = new EditedLine();
    let isFound = true;
    while (true) {
      const key = this.nextKey(`(${isFound ? "" : "failed "}search) ${query.text}: `);
      if (key == Key.Cancel) line.recall(origin);
      if (isText(key)) query.insert(encode(key));
      else if (key == Key.Backspace) query.replace(query.left, "");
      else if (key != Key.Search) {
        this.display.show(this.prompt, line.text, line.cursor);
        return key;
      }
      let entry = key == Key.Search ? line.entry - 1 : key == Key.Backspace ? origin : line.entry;
      while (entry >= 0 && !(entry < entries.length && entries[entry].includes(query.text))) entry--;
      isFound = entry >= 0;
      line.recall(entry);
    }
  }
}

function lastArgument(): string {
  const command = entries.length > 0 ? trim(entries[entries.length - 1]) : "";
  return command.substring(command.lastIndexOf(" ") + 1);
}
