import { O_NOCTTY, O_NONBLOCK, O_RDONLY, STDIN_FILENO } from "../../../abi/fcntl";
import { NCCS, TermiosField, WinsizeField } from "../../../abi/termios";
import { FAILED } from "../../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { die, diex, quoted, shown } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument, parseInteger } from "../../lib/libc/stdlib/number";
import { open } from "../../lib/libc/sys/files";
import { setWindowSize, tcgetattr, tcsetattr, Termios, windowSize } from "../../lib/libc/sys/terminal";
import { combination, Flag, listFlags, listSpecials, Special } from "./settings";

const HELP = `usage: stty [-F DEVICE] [-a | -g | SETTING...]

Prints or changes the settings of a terminal.

  -a, --all          prints all, and not just those that are unusual
  -g, --save         prints them as one word, which is itself a setting
  -F, --file=DEVICE  in place of standard input

A setting is a flag that -a lists, with - to turn it off; a special character and its value, as in
intr ^C; min N, time N, rows N or cols N; sane, raw, cooked, cbreak, nl or ek; or size or speed, which print.

Lacks: the settings of a serial line, such as its speed and parity.
`;

/** What a pseudo-terminal traditionally claims. */
const SPEED = 38400;
const LINE_WIDTH = 80;
const FLAG_WORDS = 4;

export function main(args: string[]): i32 {
  // Settings such as -echo look like options, so the real ones are picked out first.
  const optionArgs = new Array<string>();
  const settings = new Array<string>();
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const isOption = arg == "-a" || arg == "-g" || arg.startsWith("-F") || arg.startsWith("--");
    (isOption ? optionArgs : settings).push(arg);
    if ((arg == "-F" || arg == "--file") && i + 1 < args.length) optionArgs.push(args[++i]);
  }
  const options = new Options(optionArgs, HELP);
  if (i32(options.has("a")) + i32(options.has("g")) + i32(settings.length > 0) > 1)
    options.usageError("give only one of -a, -g and settings");

  const name = options.value("F", "standard input");
  const fd = options.has("F") ? open(name, O_RDONLY | O_NONBLOCK | O_NOCTTY) : STDIN_FILENO;
  const termios: Termios | null = fd == FAILED ? null : tcgetattr(fd);
  if (!termios) die(shown(name));
  const terminal = new Terminal(fd, termios!);
  if (options.has("g")) stdout.putLine(terminal.saved());
  else if (settings.length == 0) terminal.print(options.has("a"));
  else if (!terminal.change(settings)) die(shown(name));
  return EXIT_SUCCESS;
}

class Terminal {
  private readonly flags: Flag[] = listFlags();
  private readonly specials: Special[] = listSpecials();
  private rows: i32;
  private columns: i32;

  constructor(
    private readonly fd: i32,
    private readonly termios: Termios,
  ) {
    this.rows = windowSize(fd, WinsizeField.Rows);
    this.columns = windowSize(fd, WinsizeField.Columns);
  }

  print(all: bool): void {
    stdout.putLine(
      `speed ${SPEED} baud; ${all ? `rows ${this.rows}; columns ${this.columns}; ` : ""}line = 0;`,
    );
    const items = new Array<string>();
    for (let i = 0; i < this.specials.length; i++) {
      const special = this.specials[i];
      const value = special.show(this.termios.character(special.index));
      if (all || value != special.sane) items.push(`${special.name} = ${value};`);
    }
    flushItems(items);
    for (let i = 0; i < this.flags.length; i++) {
      const flag = this.flags[i];
      const isOn = (this.termios.flags(flag.field) & flag.bit) != 0;
      if (i > 0 && flag.field != this.flags[i - 1].field) flushItems(items);
      if (all || isOn != flag.isOnWhenSane) items.push((isOn ? "" : "-") + flag.name);
    }
    flushItems(items);
  }

  /** The four words of flags and then the characters, in hexadecimal. */
  saved(): string {
    const numbers = new Array<string>();
    for (let i = 0; i < FLAG_WORDS; i++)
      numbers.push(u32(this.termios.flags(i * sizeof<u32>())).toString(16));
    for (let i = 0; i < NCCS; i++) numbers.push(this.termios.character(i).toString(16));
    return numbers.join(":");
  }

  /** Nothing changes unless every setting is understood. */
  change(settings: string[]): bool {
    const before = this.saved();
    this.apply(settings);
    if (this.saved() != before && tcsetattr(this.fd, this.termios) == FAILED) return false;
    const isResized =
      this.rows != windowSize(this.fd, WinsizeField.Rows) ||
      this.columns != windowSize(this.fd, WinsizeField.Columns);
    return !isResized || setWindowSize(this.fd, this.rows, this.columns) != FAILED;
  }

  private apply(words: string[]): void {
    while (words.length > 0) {
      const word = words.shift();
      if (word == "size") stdout.putLine(`${this.rows} ${this.columns}`);
      else if (word == "speed") stdout.putLine(SPEED.toString());
      else if (word == "rows") this.rows = takeSize(word, words);
      else if (word == "cols" || word == "columns") this.columns = takeSize(word, words);
      else if (combination(word) != "") this.apply(combination(word).split(" "));
      else if (!this.applyNamed(word, words) && !this.restore(word)) diex(`invalid argument ${quoted(word)}`);
    }
  }

  /** False unless `word` names a flag or a special character, or is "sane", which sets all of them. */
  private applyNamed(word: string, rest: string[]): bool {
    const isSane = word == "sane";
    for (let i = 0; i < this.flags.length; i++) {
      const flag = this.flags[i];
      if (!isSane && word != flag.name && word != "-" + flag.name) continue;
      this.termios.setFlags(flag.field, flag.bit, isSane ? flag.isOnWhenSane : word == flag.name);
      if (!isSane) return true;
    }
    for (let i = 0; i < this.specials.length; i++) {
      const special = this.specials[i];
      if (!isSane && word != special.name) continue;
      this.termios.setCharacter(special.index, special.parse(isSane ? special.sane : takeValue(word, rest)));
      if (!isSane) return true;
    }
    return isSane;
  }

  private restore(saved: string): bool {
    const numbers = saved.split(":");
    if (numbers.length != FLAG_WORDS + NCCS) return false;
    for (let i = 0; i < numbers.length; i++) {
      const value = parseInteger(numbers[i], 16);
      if (value < 0) return false;
      if (i < FLAG_WORDS)
        store<u32>(this.termios.address + TermiosField.InputFlags + i * sizeof<u32>(), u32(value));
      else this.termios.setCharacter(i - FLAG_WORDS, i32(value));
    }
    return true;
  }
}

function takeValue(name: string, words: string[]): string {
  if (words.length == 0) diex(`missing argument to ${quoted(name)}`);
  return words.shift();
}

function takeSize(name: string, words: string[]): i32 {
  return i32(integerArgument(takeValue(name, words), `number of ${name}`, 0, u16.MAX_VALUE));
}

/** Prints the items in as few lines as hold them, and empties the list. */
function flushItems(items: string[]): void {
  while (items.length > 0) {
    let line = items.shift();
    while (items.length > 0 && line.length + items[0].length < LINE_WIDTH) line += " " + items.shift();
    stdout.putLine(line);
  }
}
