/** The main input: the files that ARGV names, and the assignments among them. */
import { STDIN_FILENO } from "../../../abi/fcntl";
import { diex, quoted, warnx } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Dialect, unescaped } from "../../lib/libc/string/escape";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { fstat } from "../../lib/libc/sys/stat";
import { isName } from "./lexer";
import { Reader, Window } from "./reader";
import { setFieldCount, setPlainRecord } from "./record";
import { ABSENT } from "./table";
import { Text } from "./text";
import { Variable } from "./tree";
import { assign, inputValue, isNumber, number, toNumber, toString, toText, Value } from "./value";
import { globals, setSpecial, special, Special, tableIn } from "./variables";

/** Shared, so that `getline < "-"` and the main input do not read ahead of each other. */
let standardReader: Reader | null = null;

export function standardInput(): Reader {
  if (!standardReader) standardReader = new Reader(new Input(STDIN_FILENO, "-"));
  return standardReader!;
}

/** That of the file which the main input has open. */
let mainWindow: Window | null = null;

/** For `compute`: moves to the next record if that takes no system call, and returns whether it did. */
export function takeBufferedRecord(): bool {
  const window = mainWindow;
  const recordSeparator = toText(special(Special.RS));
  const fieldSeparator = toText(special(Special.FS));
  if (!window || recordSeparator.length != 1 || fieldSeparator.length > 1) return false;
  const text = window.takeLine(recordSeparator);
  if (!text) return false;
  countRecord();
  setPlainRecord(text, fieldSeparator);
  return true;
}

export class MainInput {
  private reader: Reader | null = null;
  private nextOperand: i32 = 1;
  private hasHadFile: bool = false;
  private isIntact: bool = true;

  constructor(private readonly variables: Map<string, Variable>) {}

  /** The next record, or null when every file has ended. Counts it in NR and FNR. */
  next(): Text | null {
    while (this.reader || this.openNext()) {
      const text = this.reader!.next();
      if (text) {
        countRecord();
        return text;
      }
      this.closeFile();
    }
    return null;
  }

  closeFile(): void {
    const reader = this.reader;
    if (reader && reader != standardReader) this.close(reader);
    this.reader = null;
    mainWindow = null;
  }

  /** Returns whether all that was read could be read. */
  finish(): bool {
    if (standardReader) this.close(standardInput());
    return this.isIntact;
  }

  /** If `text` has the form NAME=VALUE, makes that assignment. */
  tryAssignment(text: string): bool {
    const name = text.substring(0, text.indexOf("="));
    if (!isName(name)) return false;
    if (!this.variables.has(name)) return true;
    const variable = this.variables.get(name);
    const value = inputValue(Text.from(unescaped(text.substring(name.length + 1), Dialect.Awk)));
    if (variable.isArray) diex(`cannot assign to the array ${name}`);
    if (variable.slot == Special.NF) setFieldCount(value);
    else assign(globals.at(variable.slot), value);
    return true;
  }

  private close(reader: Reader): void {
    reader.finish();
    if (!reader.input.close()) this.isIntact = false;
  }

  private openNext(): bool {
    while (this.nextOperand < toNumber(special(Special.ARGC))) {
      const cell = tableIn(globals.at(Special.ARGV)).find(number(this.nextOperand++));
      const operand = cell == ABSENT ? "" : toString(load<Value>(cell));
      yieldPoint();
      if (operand != "" && !this.tryAssignment(operand) && this.open(operand)) return true;
    }
    return !this.hasHadFile && this.open("-");
  }

  private open(path: string): bool {
    this.hasHadFile = true;
    const input = path == "-" || path == "/dev/stdin" ? standardInput().input : Input.open(path);
    if (!input) return (this.isIntact = false);
    const stat = fstat(input.fd);
    if (stat && stat.isDirectory) {
      input.close();
      return warnx(`${quoted(path)} is a directory: skipped`);
    }
    this.reader = input.fd == STDIN_FILENO ? standardInput() : new Reader(input);
    mainWindow = this.reader!.window;
    setSpecial(Special.FILENAME, inputValue(Text.from(path)));
    setSpecial(Special.FNR, number(0));
    return true;
  }
}

function countRecord(): void {
  increment(Special.NR);
  increment(Special.FNR);
}

function increment(counter: Special): void {
  const count = special(counter);
  if (isNumber(count)) store<f64>(globals.at(counter), reinterpret<f64>(count) + 1);
  else setSpecial(counter, number(toNumber(count) + 1));
}
