/** The interactive shell's loop: prompt, read, run, and carry on after errors. */
import { STDERR_FILENO, STDIN_FILENO } from "../../../../abi/fcntl";
import { Signal } from "../../../../abi/signal";
import { EXIT_SIGNAL_BASE } from "../../../lib/libc/crt/exit";
import { tell } from "../../../lib/libc/stdio/err";
import { isatty } from "../../../lib/libc/sys/terminal";
import { isOn, Option } from "../options";
import { evaluate } from "../run/evaluate";
import { jobs, State } from "../run/job";
import { rememberModes } from "../run/job-control";
import { runPendingTraps } from "../run/traps";
import { announceJobs } from "../run/wait";
import { EXIT_ERROR, shell, Unwinding } from "../state";
import { DescriptorLines, Lines } from "../syntax/lines";
import { Parser } from "../syntax/parser";
import { Source } from "../syntax/source";
import { valueOf } from "../variables";
import { editLine } from "./editor";
import { loadHistory, remember } from "./history";
import { promptText } from "./prompt";

/** With `ignoreeof`, how many ends of input in a row show that nobody is there. */
const MOST_IGNORED_ENDS = 50;

class TypedLines extends Lines {
  /** The lines of the current command. */
  typed: string = "";
  private readonly plain: DescriptorLines = new DescriptorLines();

  next(): string {
    const prompt = promptText(this.typed == "" ? "PS1" : "PS2");
    const canEdit = isatty(STDIN_FILENO) && isatty(STDERR_FILENO) && valueOf("TERM") != "dumb";
    const edits = canEdit && (isOn(Option.Emacs) || isOn(Option.Vi));
    if (!edits) tell(prompt);
    const line = edits ? editLine(prompt) : this.plain.next();
    this.typed += line;
    return line;
  }
}

/** Counts command lines, so that a second `exit` can tell that it comes straight after a warning. */
let commandCount = 0;
let warnedAt = -2;

/** False the first time that the user would leave stopped jobs behind. */
export function mayExit(): bool {
  if (!isOn(Option.Interactive) || shell.isSubshell || commandCount <= warnedAt + 1) return true;
  for (let i = 0; i < jobs.length; i++) {
    if (jobs[i].state != State.Stopped) continue;
    tell("You have stopped jobs.\n");
    warnedAt = commandCount;
    return false;
  }
  return true;
}

/** Reads from the user, or else from `script`, until the input ends. */
export function interact(script: Lines | null): void {
  const keyboard = new TypedLines();
  const source = new Source(script ? script : keyboard);
  source.isScript = true;
  loadHistory();
  for (let ends = 0; ends < MOST_IGNORED_ENDS; commandCount++) {
    announceJobs();
    keyboard.typed = "";
    const line = new Parser(source).parseLine();
    if (shell.unwinding != Unwinding.Interrupt) remember(keyboard.typed);
    rememberModes();
    if (shell.unwinding) {
      shell.status = EXIT_ERROR;
    } else if (line) {
      ends = 0;
      if (line.commands.length > 0) evaluate(line);
    } else {
      if (script || !isatty(STDIN_FILENO) || acceptsEnd()) return;
      ends++;
    }
    runPendingTraps();
    if (shell.unwinding || !line || isatty(STDIN_FILENO)) recover(source);
  }
}

function acceptsEnd(): bool {
  tell(isOn(Option.IgnoreEof) ? '\nUse "exit" to leave the shell.\n' : "\n");
  return !isOn(Option.IgnoreEof) && mayExit();
}

function recover(source: Source): void {
  if (shell.unwinding == Unwinding.Interrupt) {
    shell.status = EXIT_SIGNAL_BASE + Signal.SIGINT;
    tell("\n");
  }
  source.recover(shell.unwinding != Unwinding.None);
  shell.unwinding = Unwinding.None;
}
