/** The command mode of `set -o vi`. Its insert mode is the ordinary editor. */
import { isDigit } from "../../../lib/libc/string/bytes";
import { trimStart } from "../../../lib/libc/string/trim";
import { encode } from "../../../lib/libc/string/utf8";
import { Char, isOneOf } from "../characters";
import { Editor } from "./editor";
import { isText, Key } from "./keys";
import { EditedLine } from "./line";

/** The commands that are the same as one key of the ordinary editor. */
const SIMPLE_COMMANDS = "kj-+xXDP";
// prettier-ignore
const SIMPLE_KEYS: StaticArray<Key> = [
  Key.Up, Key.Down, Key.Up, Key.Down, Key.Delete, Key.Backspace, Key.KillToEnd, Key.Yank,
];

/** The commands that begin inserting, and the key that each acts as first. */
const INSERT_COMMANDS = "iaIAsC";
const INSERT_KEYS: StaticArray<Key> = [Key.Unknown, Key.Right, Key.Home, Key.End, Key.Delete, Key.KillToEnd];

const MOTIONS = "hl 0^$wbe";
const LARGEST_COUNT = 9999;

/** Runs commands until one goes back to inserting. Returns a key for the ordinary editor to act on. */
export function runViCommands(editor: Editor): Key {
  const line = editor.line;
  line.cursor = line.left;
  while (true) {
    if (line.cursor == line.text.length) line.cursor = line.left;
    let count = 0;
    let key = editor.nextKey();
    for (; isDigit(key) && (count > 0 || key != Char.Zero); key = editor.nextKey()) {
      count = min(10 * count + key - Char.Zero, LARGEST_COUNT);
    }
    if (key == Key.Enter || key == Key.Interrupt || key == Key.Closed) return key;
    const command = isText(key) ? encode(key) : "\0";
    if (INSERT_COMMANDS.includes(command)) return INSERT_KEYS[INSERT_COMMANDS.indexOf(command)];
    if (command == "/") return Key.Search;
    if (command == "c" || command == "d" || command == "S") {
      cut(line, command == "S" ? key : editor.nextKey(), key, max(count, 1));
      if (command != "d") return Key.Unknown;
    } else {
      for (let i = 0; i < max(count, 1); i++) runOnce(editor, key, command);
    }
  }
}

function runOnce(editor: Editor, key: Key, command: string): void {
  const line = editor.line;
  if (!isText(key)) {
    editor.act(key);
  } else if (SIMPLE_COMMANDS.includes(command)) {
    editor.act(SIMPLE_KEYS[SIMPLE_COMMANDS.indexOf(command)]);
  } else if (isOneOf(key, MOTIONS)) {
    line.cursor = command == "e" ? line.right : line.cursor;
    line.cursor = destination(line, command);
    line.cursor = command == "e" ? line.left : line.cursor;
  } else if (command == "p") {
    line.cursor = line.right;
    editor.act(Key.Yank);
    line.cursor = line.left;
  } else if (command == "r") {
    const replacement = editor.nextKey();
    if (!isText(replacement)) return;
    line.replace(line.right, encode(replacement));
    line.cursor = line.left;
  }
}

/** Acts on the `motion` that follows `operator`. The operator itself stands for the whole line. */
function cut(line: EditedLine, motion: Key, operator: Key, count: i32): void {
  if (motion == operator) {
    line.cursor = 0;
    line.kill(line.text.length);
  } else if (isOneOf(motion, MOTIONS)) {
    const start = line.cursor;
    const command = encode(operator) + encode(motion) == "cw" ? "e" : encode(motion);
    for (let i = 0; i < count; i++) line.cursor = destination(line, command);
    line.kill(start);
  }
}

function destination(line: EditedLine, motion: string): i32 {
  if (motion == "h") return line.left;
  if (motion == "l" || motion == " ") return line.right;
  if (motion == "w") return line.nextWord;
  if (motion == "b") return line.wordLeft;
  if (motion == "e") return line.wordEnd;
  return motion == "0" ? 0 : line.text.length - (motion == "^" ? trimStart(line.text).length : 0);
}
