/** Keys. Each is the character that it sends, or the emacs key that does the same. */
import { STDIN_FILENO } from "../../../../abi/fcntl";
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { decode, INVALID } from "../../../lib/libc/string/utf8";
import { MILLISECOND, waitForInput } from "../../../lib/libc/time/time";
import { Char, isOneOf } from "../characters";
import { readCharacter, ReadResult } from "../descriptors";
import { runPendingTraps } from "../run/traps";
import { shell } from "../state";

/** Added to a character that was typed with Alt, or after Escape. It is above every code point. */
const META = 0x200000;

export enum Key {
  /** The input has ended, or a trap has abandoned the line. */
  Closed = -1,
  Unknown = 0,
  Home = 0x01, // Ctrl-A
  Left = 0x02, // Ctrl-B
  Interrupt = 0x03, // Ctrl-C
  DeleteOrEnd = 0x04, // Ctrl-D
  End = 0x05, // Ctrl-E
  Right = 0x06, // Ctrl-F
  Cancel = 0x07, // Ctrl-G
  Backspace = 0x08, // Ctrl-H
  Tab = 0x09,
  Enter = 0x0a,
  KillToEnd = 0x0b, // Ctrl-K
  ClearScreen = 0x0c, // Ctrl-L
  Down = 0x0e, // Ctrl-N
  Up = 0x10, // Ctrl-P
  Search = 0x12, // Ctrl-R
  Transpose = 0x14, // Ctrl-T
  KillToStart = 0x15, // Ctrl-U
  Literal = 0x16, // Ctrl-V
  KillField = 0x17, // Ctrl-W
  Yank = 0x19, // Ctrl-Y
  Escape = 0x1b,
  Delete = META,
  KillWordLeft = META + Backspace,
  LastArgument = META + 0x2e, // Alt-.
  WordLeft = META + 0x62, // Alt-B
  KillWord = META + 0x64, // Alt-D
  WordRight = META + 0x66, // Alt-F
}

/** In vi mode, an Escape with nothing after it for this long is a key of its own. */
const ESCAPE_DELAY = 50 * MILLISECOND;
/** In a control sequence, the bytes below this one are parameters. */
const FIRST_FINAL_BYTE = 0x40;

/** A character that was read after an Escape, and turned out to be a key of its own. */
let unread = Key.Unknown;

export function isText(key: Key): bool {
  return key >= Char.Space && key < META;
}

/** The next character, exactly as it was sent. */
export function readRaw(): i32 {
  const bytes = new ByteBuffer(4);
  while (!shell.unwinding) {
    const result = readCharacter(STDIN_FILENO, bytes);
    if (result == ReadResult.Delimited)
      return decode(bytes.toString(), 0) == INVALID ? Key.Unknown : decode(bytes.toString(), 0);
    if (result != ReadResult.Interrupted) break;
    runPendingTraps();
  }
  return Key.Closed;
}

export function readKey(hasEscapeKey: bool): Key {
  const first = unread ? unread : readRaw();
  unread = Key.Unknown;
  if (first != Key.Escape) return normalized(first);
  if (hasEscapeKey && waitForInput(STDIN_FILENO, ESCAPE_DELAY) <= 0) return first;
  const second = readRaw();
  if (isOneOf(second, "[O")) return readSequence();
  if (second == Key.Closed) return second;
  if (!hasEscapeKey) return META + normalized(second);
  unread = second;
  return first;
}

function normalized(character: i32): Key {
  return character == Char.Return ? Key.Enter : character == Char.Delete ? Key.Backspace : character;
}

const FINAL_LETTERS = "ABCDHF";
const FINAL_KEYS: StaticArray<Key> = [Key.Up, Key.Down, Key.Right, Key.Left, Key.Home, Key.End];

/** What follows ESC [ or ESC O. */
function readSequence(): Key {
  let parameters = "";
  let last = readRaw();
  for (; last >= Char.Space && last < FIRST_FINAL_BYTE; last = readRaw())
    parameters += String.fromCharCode(last);
  if (last == Char.Tilde) {
    if (parameters == "1" || parameters == "7") return Key.Home;
    return parameters == "4" || parameters == "8" ? Key.End : parameters == "3" ? Key.Delete : Key.Unknown;
  }
  if (!isOneOf(last, FINAL_LETTERS)) return Key.Unknown;
  const key = FINAL_KEYS[FINAL_LETTERS.indexOf(String.fromCharCode(last))];
  const hasModifier = parameters.includes(";");
  return hasModifier && key == Key.Left
    ? Key.WordLeft
    : hasModifier && key == Key.Right
      ? Key.WordRight
      : key;
}
