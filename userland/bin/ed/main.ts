import { STDIN_FILENO } from "../../../abi/fcntl";
import { Signal } from "../../../abi/signal";
import { getenv } from "../../lib/libc/crt/environment";
import { exit, EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { joinPath } from "../../lib/libc/fs/path";
import { warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { sigaction } from "../../lib/libc/sys/signal";
import { fstat } from "../../lib/libc/sys/stat";
import { REG_EXTENDED } from "../../lib/libregex/regex";
import { BYTE_ORDER_MARK } from "../../lib/libutil/text/script";
import { Editor, UNSAVED } from "./editor";
import { Session } from "./session";

const HELP = `usage: ed [-Esv] [-p PROMPT] [FILE]

Edits a file by lines, with commands from standard input.

  -p, --prompt=PROMPT    prints PROMPT before each command
  -s, --script, --quiet, --silent  prints no byte counts, and no ! after a shell command
  -v, --verbose          explains each ?, as after the H command
  -E, --extended-regexp  patterns are extended regular expressions

Lacks: filtering lines through a shell command (1,2!sort); a binary file gets a final newline like any other.
`;

/** The file could not be read, or the input ended before it was saved. */
const EXIT_BAD_FILE = 2;
const RESCUE_FILE = "ed.hup";

// For the signal handler.
let activeSession: Session | null = null;
let activeEditor: Editor | null = null;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const isOldStyle = options.operands.length > 0 && options.operands[0] == "-";
  if (isOldStyle) options.operands.shift();
  const operands = options.expectOperands(0, 1);
  const session = new Session(options.has("E") ? REG_EXTENDED : 0, options.has("s") || isOldStyle);
  const editor = new Editor(session);
  editor.prompts = options.has("p");
  editor.explains = options.has("v");
  activeSession = session;
  activeEditor = editor;
  sigaction(Signal.SIGINT, onSignal);
  sigaction(Signal.SIGHUP, onSignal);
  sigaction(Signal.SIGQUIT, onSignal);

  // A script in a file cannot answer a ?, so its first error ends it.
  const input = fstat(STDIN_FILENO);
  const stopsAtError = input != null && input.isRegular;
  if (operands.length > 0 && !editor.edit(operands[0]) && stopsAtError) return EXIT_BAD_FILE;
  return converse(session, editor, options.value("p", "*"), stopsAtError);
}

function converse(session: Session, editor: Editor, prompt: string, stopsAtError: bool): i32 {
  let status = EXIT_SUCCESS;
  while (!editor.hasQuit) {
    if (editor.prompts) stdout.put(prompt);
    const line = session.readLine();
    const succeeded = session.mayGoOn() && editor.execute(line !== null ? line : "q") && session.mayGoOn();
    editor.hasWarned = !succeeded && session.error == UNSAVED;
    if (succeeded || editor.hasQuit) continue;

    stdout.put(session.isInterrupted ? "\n?\n" : "?\n");
    if (editor.explains) stdout.putLine(session.error);
    if (line !== null && (line.endsWith("\r") || line.startsWith(BYTE_ORDER_MARK))) {
      warnx("the command has a carriage return (CRLF) or a byte-order mark");
    }
    if (!session.isInterrupted) status = line === null ? EXIT_BAD_FILE : EXIT_FAILURE;
    if (stopsAtError) return status;
    session.isInterrupted = false;
  }
  return status;
}

/** SIGINT abandons the command, SIGHUP rescues unsaved changes, and SIGQUIT does nothing. */
function onSignal(signal: i32): void {
  const session = activeSession!;
  if (signal == Signal.SIGINT) session.isInterrupted = true;
  if (signal != Signal.SIGHUP) return;
  const files = activeEditor!.files;
  const last = session.buffer.last;
  const home = getenv("HOME");
  if (session.buffer.isModified && last > 0 && !files.write(RESCUE_FILE, 1, last, false) && home !== null) {
    files.write(joinPath(home, RESCUE_FILE), 1, last, false);
  }
  exit(EXIT_FAILURE);
}
