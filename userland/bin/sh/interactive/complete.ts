/** Tab completion of commands, paths and variables. */
import { X_OK } from "../../../../abi/fcntl";
import { glob } from "../../../lib/libc/fs/glob";
import { compareStrings, replaceAll } from "../../../lib/libc/string/bytes";
import { trim } from "../../../lib/libc/string/trim";
import { displayWidth } from "../../../lib/libc/string/utf8";
import { vis } from "../../../lib/libc/string/vis";
import { pathCandidates } from "../../../lib/libc/sys/process";
import { stat } from "../../../lib/libc/sys/stat";
import { Char, escaped, isName, isOneOf } from "../characters";
import { PATTERN_CHARACTERS } from "../expand/fields";
import { expandTilde } from "../expand/word";
import { commandNames, isUsableFile } from "../run/names";
import { withoutQuotes } from "../syntax/here-document";
import { aliases, RESERVED_WORDS } from "../syntax/lexer";
import { METACHARACTERS } from "../syntax/word-reader";
import { PATH, sortedVariables } from "../variables";
import { commonLength, Display, screenColumns } from "./display";
import { EditedLine } from "./line";

const NEEDS_BACKSLASH = " \t;&|<>()'\"\\$`*?[]{}#!";
const COLUMN_GAP = 2;

/** The word that ends at the cursor. */
class Fragment {
  /** As it was typed. */
  readonly spelling: string;
  readonly isCommand: bool;
  /** The quote that is still open, or 0. */
  readonly quote: i32;

  constructor(text: string) {
    let start = 0;
    let quote = 0;
    let isCommand = true;
    for (let i = 0; i < text.length; i++) {
      const byte = text.charCodeAt(i);
      if (byte == Char.Backslash && quote != Char.Quote) i++;
      else if (quote) quote = byte == quote ? 0 : quote;
      else if (byte == Char.Quote || byte == Char.DoubleQuote) quote = byte;
      else if (isOneOf(byte, METACHARACTERS) || isOneOf(byte, "`=")) {
        const word = text.substring(start, i);
        if (isOneOf(byte, ";&|(`\n")) isCommand = true;
        else if (isOneOf(byte, "<>=") || (word != "" && !RESERVED_WORDS.includes(word))) isCommand = false;
        start = i + 1;
      }
    }
    this.spelling = text.substring(start);
    this.isCommand = isCommand;
    this.quote = quote;
  }
}

/** Adds as much as all the candidates share, or else lists them. */
export function complete(line: EditedLine, display: Display): void {
  const before = line.text.substring(0, line.cursor);
  // A tab at the start of a line is the indentation of a pasted script.
  if (trim(before) == "") return line.insert("\t");
  const fragment = new Fragment(before);
  const word = withoutQuotes(fragment.spelling);
  const stem = word.substring(word.lastIndexOf("/") + 1);
  const candidates = candidatesFor(word, fragment).sort(compareStrings);
  if (candidates.length == 0) return;

  const first = candidates[0];
  const last = candidates[candidates.length - 1];
  const addition = first.substring(stem.length, max(stem.length, commonLength(first, last)));
  const quote = fragment.quote;
  line.insert(
    quote == Char.Quote
      ? replaceAll(addition, "'", "'\\''")
      : escaped(addition, quote ? '"\\$`' : NEEDS_BACKSLASH),
  );
  if (first == last && !first.endsWith("/")) line.insert(quote ? String.fromCharCode(quote) + " " : " ");
  else if (first != last && addition == "") display.finish("\n" + inColumns(candidates));
}

/** What the last component of `word` could become. */
function candidatesFor(word: string, fragment: Fragment): string[] {
  const names = new Array<string>();
  if (fragment.spelling.startsWith("$") && isName(word.substring(1))) {
    const all = sortedVariables();
    for (let i = 0; i < all.length; i++) if (all[i].value !== null) offer(names, "$" + all[i].name, word);
  } else if (fragment.isCommand && !word.includes("/")) {
    addCommands(names, word);
  } else {
    const slash = word.indexOf("/");
    const hasTilde = fragment.spelling.startsWith("~") && slash > 0;
    addFiles(
      names,
      hasTilde ? expandTilde(word.substring(1, slash)) + word.substring(slash) : word,
      fragment.isCommand,
      true,
    );
  }
  return names;
}

function offer(names: string[], name: string, prefix: string): void {
  if (name.startsWith(prefix) && !names.includes(name)) names.push(name);
}

function addCommands(names: string[], prefix: string): void {
  const known = commandNames.values();
  for (let i = 0; i < known.length; i++)
    if (known[i].builtin || known[i].definition) offer(names, known[i].text, prefix);
  const aliasNames = aliases.keys();
  for (let i = 0; i < aliasNames.length; i++) offer(names, aliasNames[i], prefix);
  const directories = pathCandidates(".", PATH.valueOr(""));
  for (let i = 0; i < directories.length; i++) addFiles(names, `${directories[i]}/${prefix}`, true, false);
}

function addFiles(names: string[], prefix: string, onlyPrograms: bool, withDirectories: bool): void {
  const paths = glob(escaped(prefix, PATTERN_CHARACTERS) + "*");
  for (let i = 0; i < paths.length; i++) {
    const file = stat(paths[i]);
    const name = paths[i].substring(paths[i].lastIndexOf("/") + 1);
    if (file && file.isDirectory) {
      if (withDirectories) names.push(name + "/");
    } else if (!onlyPrograms) {
      names.push(name);
    } else if (isUsableFile(paths[i], X_OK)) {
      offer(names, name, "");
    }
  }
}

function inColumns(names: string[]): string {
  const labels = names.map<string>((name: string): string => vis(name));
  let width = 0;
  for (let i = 0; i < labels.length; i++) width = max(width, displayWidth(labels[i]) + COLUMN_GAP);
  const perRow = max(1, screenColumns() / width);
  for (let i = 0; i < labels.length; i++) {
    const endsRow = (i + 1) % perRow == 0 || i == labels.length - 1;
    labels[i] += endsRow ? "\n" : " ".repeat(width - displayWidth(labels[i]));
  }
  return labels.join("");
}
