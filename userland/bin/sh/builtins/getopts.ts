import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { tell } from "../../../lib/libc/stdio/err";
import { countValue } from "../../../lib/libc/stdlib/digits";
import { EXIT_ERROR, shell } from "../state";
import { valueOf, variable } from "../variables";
import { assignByName, refuse, skipEndOfOptions } from "./arguments";

/**
 * Within a group such as -abc, where the next letter is; otherwise 0. OPTIND is then already past
 * the group. It holds only while OPTIND has `indexVersion`, so a script starts afresh by assigning to that.
 */
let offset = 0;
let indexVersion = 0;

export function getopts(args: string[]): i32 {
  skipEndOfOptions(args);
  if (args.length < 2) return refuse("usage: getopts OPTIONS NAME [ARGUMENT...]");
  const words = args.length > 2 ? args.slice(2) : shell.positional;
  let index = min(max(countValue(valueOf("OPTIND")), 1) - 1, words.length);
  if (variable("OPTIND").version != indexVersion || index == 0 || offset >= words[index - 1].length)
    offset = 0;

  if (offset == 0) {
    const next = index < words.length ? words[index] : "";
    const isOption = next.length > 1 && next.startsWith("-");
    if (isOption) index++;
    if (!isOption || next == "--") return deliver(args[1], "?", null, index) ? EXIT_FAILURE : EXIT_ERROR;
    offset = 1;
  }
  return readOption(args[0], args[1], words, index) ? EXIT_SUCCESS : EXIT_ERROR;
}

/** Reads the letter at `offset` in the word before `index`. */
function readOption(allowed: string, name: string, words: string[], index: i32): bool {
  const group = words[index - 1];
  const letter = group.charAt(offset++);
  const rest = group.substring(offset);
  const isKnown = letter != ":" && allowed.includes(letter);
  const takesValue = isKnown && allowed.includes(letter + ":");
  if (takesValue || rest == "") offset = 0;

  if (isKnown && !takesValue) return deliver(name, letter, null, index);
  if (isKnown && rest != "") return deliver(name, letter, rest, index);
  if (isKnown && index < words.length) return deliver(name, letter, words[index], index + 1);
  if (allowed.startsWith(":")) return deliver(name, isKnown ? ":" : "?", letter, index);
  tell(`${shell.name}: ${isKnown ? "option requires an argument" : "invalid option"} -- ${letter}\n`);
  return deliver(name, "?", null, index);
}

function deliver(name: string, letter: string, value: string | null, index: i32): bool {
  const isAssigned = assignByName("OPTIND", (index + 1).toString());
  indexVersion = variable("OPTIND").version;
  return isAssigned && assignByName("OPTARG", value) && assignByName(name, letter);
}
