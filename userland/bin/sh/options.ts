/** The options of `set`, which are also those of the command line. */
import { stdout } from "../../lib/libc/stdio/output";
import { trimEnd } from "../../lib/libc/string/trim";
import { Char } from "./characters";
import { unsupported } from "./state";

/** In the order of NAMES and LETTERS. */
export enum Option {
  AllExport,
  Notify,
  NoClobber,
  ErrExit,
  NoGlob,
  HashAll,
  Monitor,
  NoExec,
  NoUnset,
  Verbose,
  XTrace,
  // These two pass the ERR, DEBUG and RETURN traps on to functions. There are no such traps here.
  ErrTrace,
  FuncTrace,
  NoBraces,
  EchoEscapes,
  Emacs,
  IgnoreEof,
  NoLog,
  PipeFail,
  Vi,
  // The rest are for the command line only.
  Interactive,
  Login,
  Command,
  Stdin,
}

// prettier-ignore
const NAMES: StaticArray<string> = [
  "allexport", "notify", "noclobber", "errexit", "noglob", "hashall", "monitor", "noexec", "nounset", "verbose",
  "xtrace", "errtrace", "functrace", "nobraces", "echoescapes", "emacs", "ignoreeof", "nolog", "pipefail", "vi",
];
const LETTERS = "abCefhmnuvxET       ilcs";

/** One bit for each Option. */
let optionBits = 0;
/** The options that have been turned on or off by name. */
let chosenBits = 0;

export function isOn(option: Option): bool {
  return (optionBits & (1 << option)) != 0;
}

export function setOption(option: Option, on: bool): void {
  optionBits = on ? optionBits | (1 << option) : optionBits & ~(1 << option);
}

/** Turns `option` on unless the user has chosen. */
export function defaultToOn(option: Option): void {
  if (!(chosenBits & (1 << option))) setOption(option, true);
}

export function isOnByName(name: string): bool {
  return NAMES.includes(name) && isOn(NAMES.indexOf(name));
}

/** $- */
export function optionLetters(): string {
  let letters = "";
  for (let i = 0; i < LETTERS.length; i++) {
    if (isOn(i) && i != Option.Command && LETTERS.charAt(i) != " ") letters += LETTERS.charAt(i);
  }
  return letters;
}

function listOptions(asCommands: bool): void {
  for (let i = 0; i < NAMES.length; i++) {
    if (asCommands) stdout.putLine(`set ${isOn(i) ? "-" : "+"}o ${NAMES[i]}`);
    else stdout.putLine(NAMES[i].padEnd(16) + (isOn(i) ? "on" : "off"));
  }
}

function choose(option: Option, on: bool): void {
  setOption(option, on);
  chosenBits |= 1 << option;
  if (on && (option == Option.Vi || option == Option.Emacs)) {
    setOption(option == Option.Vi ? Option.Emacs : Option.Vi, false);
  }
}

/** Applies the options at the front of `args`, and removes them, but not a "--". Returns what is wrong, or "". */
export function applyOptions(args: string[], isCommandLine: bool): string {
  while (args.length > 0 && args[0].length > 1 && args[0] != "--") {
    const on = args[0].charCodeAt(0) == Char.Minus;
    if (!on && args[0].charCodeAt(0) != Char.Plus) break;
    const arg = args.shift();
    if (arg.startsWith("--")) return `invalid option ${arg}`;
    for (let i = 1; i < arg.length; i++) {
      const letter = arg.charAt(i);
      if (letter == "o" && args.length == 0) {
        listOptions(!on);
        continue;
      }
      const name = letter == "o" ? args.shift() : "";
      if (letter == "H" || name == "histexpand") {
        if (on) return unsupported("history expansion");
        continue;
      }
      const option = letter == "o" ? NAMES.indexOf(name) : letter == " " ? -1 : LETTERS.indexOf(letter);
      if (option < 0 || (option >= Option.Interactive && !isCommandLine)) {
        return trimEnd(`invalid option ${arg.charAt(0)}${letter} ${name}`);
      }
      choose(option, on);
    }
  }
  return "";
}
