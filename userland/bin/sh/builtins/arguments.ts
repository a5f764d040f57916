/** What built-ins share: their options and their diagnostics. libc's would exit, which a built-in must not. */
import { Char, isName } from "../characters";
import { CommandName } from "../run/names";
import { EXIT_ERROR, report, shell, Unwinding, unsupported } from "../state";
import { variable } from "../variables";

let running: CommandName | null = null;

export function setBuiltinName(name: CommandName): void {
  running = name;
}

export function complain(message: string): void {
  report(`${running!.text}: ${message}`);
}

/** Complains, and returns `status`. The error of a special built-in also ends a script. */
export function refuse(message: string, status: i32 = EXIT_ERROR): i32 {
  complain(message);
  if (running!.isSpecial) shell.unwinding = Unwinding.Error;
  return status;
}

export function checkName(name: string): bool {
  if (!isName(name)) refuse(`${name}: bad variable name`);
  return isName(name);
}

/** Assigns on behalf of a regular built-in, for which a read-only variable is a mere failure. */
export function assignByName(name: string, value: string | null): bool {
  if (!checkName(name)) return false;
  const target = variable(name);
  if (!target.isReadOnly) return value !== null ? target.assign(value) : target.unset();
  complain(`${name}: is read only`);
  return false;
}

export class Flags {
  /** The letters that were given, in order. */
  private letters: string = "";
  private readonly values: string[] = [];

  /**
   * Takes the options from the front of `args`. In `allowed`, a colon follows each letter that has a
   * value; if it starts with #, a negative number is an operand. `lacking` are the further letters that
   * bash has. Null after a bad option.
   */
  static parse(args: string[], allowed: string, lacking: string = ""): Flags | null {
    const flags = new Flags();
    while (args.length > 0 && args[0].length > 1 && args[0].charCodeAt(0) == Char.Minus) {
      if (allowed.startsWith("#") && "0123456789".includes(args[0].charAt(1))) break;
      const arg = args.shift();
      if (arg == "--") break;
      if (!flags.parseGroup(arg, args, allowed, lacking)) return null;
    }
    return flags;
  }

  has(letter: string): bool {
    return this.letters.includes(letter);
  }

  value(letter: string, fallback: string = ""): string {
    return this.has(letter) ? this.values[this.letters.lastIndexOf(letter)] : fallback;
  }

  /** Whether `letter` was given after any `rival`. */
  prefers(letter: string, rival: string): bool {
    return this.letters.lastIndexOf(letter) > this.letters.lastIndexOf(rival);
  }

  private parseGroup(arg: string, args: string[], allowed: string, lacking: string): bool {
    for (let i = 1; i < arg.length; i++) {
      const letter = arg.charAt(i);
      const hasValue = allowed.includes(letter + ":");
      const attached = arg.substring(i + 1);
      if (lacking.includes(letter)) return !refuse(unsupported("-" + letter));
      if (!allowed.includes(letter) || "#:".includes(letter)) return !refuse(`invalid option -${letter}`);
      if (hasValue && attached == "" && args.length == 0) return !refuse(`option -${letter} needs a value`);
      this.letters += letter;
      this.values.push(hasValue && attached == "" ? args.shift() : attached);
      if (hasValue) break;
    }
    return true;
  }
}

/** For a built-in with no options, whose operands may start with a dash. */
export function skipEndOfOptions(args: string[]): void {
  if (args.length > 0 && args[0] == "--") args.shift();
}
