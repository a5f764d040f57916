/** fc and history. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { joinPath } from "../../../lib/libc/fs/path";
import { tell } from "../../../lib/libc/stdio/err";
import { readFile } from "../../../lib/libc/stdio/input";
import { stdout } from "../../../lib/libc/stdio/output";
import { mkstemp } from "../../../lib/libc/stdio/temporary";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { BAD_NUMBER, parseInteger } from "../../../lib/libc/stdlib/number";
import { close, writeString } from "../../../lib/libc/sys/files";
import { unlink } from "../../../lib/libc/sys/names";
import { singleQuoted } from "../characters";
import { entries, firstNumber, remember } from "../interactive/history";
import { runText } from "../run/script";
import { EXIT_ERROR, withCause } from "../state";
import { valueOf } from "../variables";
import { Flags, refuse } from "./arguments";

const LISTED_BY_DEFAULT = "-16";
const NOT_FOUND = -1;
const NUMBER_WIDTH = 5;

export function history(args: string[]): i32 {
  const flags = Flags.parse(args, "c");
  if (!flags) return EXIT_ERROR;
  if (flags.has("c")) entries.length = 0;
  const count = args.length > 0 ? countValue(args[0]) : entries.length;
  if (count == NOT_DECIMAL) return refuse(`${args[0]}: not a number`);
  for (let i = max(0, entries.length - count); i < entries.length; i++) {
    stdout.putLine(`${(firstNumber + i).toString().padStart(NUMBER_WIDTH)}  ${entries[i]}`);
  }
  return EXIT_SUCCESS;
}

/** The newest entry is the `fc` command itself. It is never selected, and what `fc` runs takes its place. */
export function fc(args: string[]): i32 {
  const flags = Flags.parse(args, "#e:lnrs");
  if (!flags) return EXIT_ERROR;
  if (entries.length < 2) return refuse("the history is empty", EXIT_FAILURE);
  const repeats = flags.has("s") || flags.value("e") == "-";
  const change = repeats && args.length > 0 && args[0].includes("=") ? args.shift() : "";
  const lists = flags.has("l");
  const first = findEntry(args.length > 0 ? args[0] : lists ? LISTED_BY_DEFAULT : "-1");
  const last = args.length > 1 ? findEntry(args[1]) : lists ? findEntry("-1") : first;
  if (first == NOT_FOUND || last == NOT_FOUND) return refuse("no such command in the history", EXIT_FAILURE);

  const lines = new Array<string>();
  for (let i = min(first, last); i <= max(first, last); i++) {
    const number = flags.has("n") ? "" : (firstNumber + i).toString();
    lines.push(lists ? `${number}\t${entries[i].replaceAll("\n", "\n\t")}\n` : entries[i] + "\n");
  }
  if (flags.has("r") != first > last) lines.reverse();
  const text = lines.join("");
  if (lists) {
    stdout.put(text);
    return EXIT_SUCCESS;
  }
  if (!repeats) return editAndRun(text, flags.value("e", valueOf("FCEDIT", valueOf("EDITOR", "ed"))));
  const equals = change.indexOf("=");
  return rerun(equals > 0 ? text.replace(change.substring(0, equals), change.substring(equals + 1)) : text);
}

/** By its number, by how far back it is, or by how it starts. */
function findEntry(key: string): i32 {
  const newest = entries.length - 2;
  const number = parseInteger(key);
  if (number != BAD_NUMBER)
    return i32(min(max(number > 0 ? number - firstNumber : newest + 1 + number, 0), newest));
  for (let i = newest; i >= 0; i--) if (entries[i].startsWith(key)) return i;
  return NOT_FOUND;
}

function editAndRun(text: string, editor: string): i32 {
  const file = mkstemp(joinPath(valueOf("TMPDIR", "/tmp"), "fc.XXXXXX"));
  if (!file) return refuse(withCause("cannot make a file to edit"));
  const isWritten = writeString(file.fd, text) == 0;
  close(file.fd);
  const status = isWritten ? runText(`${editor} ${singleQuoted(file.path)}`) : refuse(withCause(file.path));
  const edited = readFile(file.path);
  unlink(file.path);
  return status == EXIT_SUCCESS && edited !== null ? rerun(edited) : status;
}

function rerun(text: string): i32 {
  if (entries.length > 0) entries.pop();
  remember(text);
  tell(text);
  return runText(text);
}
