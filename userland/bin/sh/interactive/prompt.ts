/** Prompts. */
import { geteuid } from "../../../lib/libc/sys/credentials";
import { Dialect, unescaped } from "../../../lib/libc/string/escape";
import { gethostname } from "../../../lib/libc/etc/hostname";
import { basename } from "../../../lib/libc/fs/path";
import { userName } from "../../../lib/libc/etc/pwd";

import { escaped } from "../characters";
import { expandString } from "../expand/word";
import { isOn, Option, setOption } from "../options";
import { shell, Unwinding } from "../state";
import { TextLines } from "../syntax/lines";
import { Source } from "../syntax/source";
import { readTemplate } from "../syntax/word-reader";
import { valueOf } from "../variables";
import { entries, firstNumber } from "./history";

const OCTAL_DIGITS = 3;

/** Expands `text` as a here-document would be, leaving no mark on the shell. After an error it stands as it is. */
export function expandPrompt(text: string): string {
  const wasTracing = isOn(Option.XTrace);
  const substitutionStatus = shell.substitutionStatus;
  setOption(Option.XTrace, false);
  const expanded = expandString(readTemplate(new Source(new TextLines(text), shell.line)));
  setOption(Option.XTrace, wasTracing);
  shell.substitutionStatus = substitutionStatus;
  if (shell.unwinding != Unwinding.Error) return expanded;
  shell.unwinding = Unwinding.None;
  return text;
}

/**
 * The text of PS1 or PS2, with bash's commonest backslash escapes. What they give is not expanded again.
 * In PS1, ! is the command's number in the history, and !! is an exclamation mark.
 */
export function promptText(name: string): string {
  const template = valueOf(name);
  let text = "";
  for (let i = 0; i < template.length; i++) {
    const character = template.charAt(i);
    if (character == "\\") {
      const length = template.charAt(i + 1) == "0" ? OCTAL_DIGITS : 1;
      text += escaped(escapeValue(template.substring(i + 1, i + 1 + length)), "$`\\");
      i += length;
    } else if (character == "!" && name == "PS1" && !text.endsWith("$") && !text.endsWith("${")) {
      text += template.charAt(i + 1) == "!" ? template.charAt(++i) : escapeValue("!");
    } else {
      text += character;
    }
  }
  return expandPrompt(text);
}

function escapeValue(letters: string): string {
  if (letters == "w") return shortDirectory();
  if (letters == "W") return basename(shortDirectory());
  if (letters == "u") return userName(geteuid());
  if (letters == "h" || letters == "H") return gethostname();
  if (letters == "$") return geteuid() == 0 ? "#" : "$";
  if (letters == "!") return (firstNumber + entries.length).toString();
  // The editor knows an escape sequence when it sees one, so these marks are not needed.
  if (letters == "[" || letters == "]") return "";
  return unescaped("\\" + letters, Dialect.Format);
}

function shortDirectory(): string {
  const directory = valueOf("PWD");
  const home = valueOf("HOME");
  return home.length > 1 && (directory + "/").startsWith(home + "/")
    ? "~" + directory.substring(home.length)
    : directory;
}
