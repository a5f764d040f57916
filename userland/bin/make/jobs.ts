/** Running recipes, several at a time if -j allows. */
import { Errno } from "../../../abi/errno";
import { O_CREAT, O_WRONLY } from "../../../abi/fcntl";
import { Disposition, Signal } from "../../../abi/signal";
import { UTIME_ATIME_NOW, UTIME_MTIME_NOW } from "../../../abi/stat";
import { environ } from "../../lib/libc/crt/environment";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { die, shown, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { NEWLINE } from "../../lib/libc/string/bytes";
import { isEscaped } from "../../lib/libc/string/escape";
import { close, open } from "../../lib/libc/sys/files";
import { unlink } from "../../lib/libc/sys/names";
import {
  execOrExit,
  fork,
  waitFor,
  waitpid,
  waitStatus,
  WEXITSTATUS,
  WIFSIGNALED,
  WTERMSIG,
} from "../../lib/libc/sys/process";
import { defaultSignal, dispositionOf, kill, raise, sigaction, strsignal } from "../../lib/libc/sys/signal";
import { futimens, stat } from "../../lib/libc/sys/stat";
import { expand } from "./expand";
import { shellCommand } from "./functions";
import { timeOf } from "./implicit";
import { place, setPlace } from "./report";
import { findTarget, MISSING, NEWEST, Recipe, State, Target } from "./rules";
import { environmentFor, Scope } from "./variables";

/** What the options say about bringing targets up to date. */
export class Settings {
  isDryRun: bool;
  isQuestion: bool;
  touches: bool;
  remakesAll: bool;
  readonly keepsGoing: bool;
  readonly isSilent: bool;
  readonly ignoresErrors: bool;
  readonly jobLimit: i32;

  constructor(options: Options) {
    const jobs = options.value("j", "1");
    this.isDryRun = options.has("n");
    this.isQuestion = options.has("q");
    this.touches = options.has("t");
    this.remakesAll = options.has("B");
    this.keepsGoing = options.last("kS") == "k";
    this.isSilent = options.has("s");
    this.ignoresErrors = options.has("i");
    this.jobLimit =
      jobs == "" ? i32.MAX_VALUE : i32(integerArgument(jobs, "number of jobs", 1, i32.MAX_VALUE));
  }

  /** Whether commands run only if they are marked with +. */
  get pretends(): bool {
    return this.isDryRun || this.isQuestion || this.touches;
  }
}

const PREFIXES = "@-+ \t";

class Command {
  readonly text: string;
  /** Which of @, - and + came before it. */
  readonly marks: string;

  constructor(
    line: string,
    readonly place: string,
  ) {
    const length = prefixLength(line);
    this.text = line.substring(length);
    this.marks = line.substring(0, length);
  }
}

function prefixLength(line: string): i32 {
  let length = 0;
  while (length < line.length && PREFIXES.includes(line.charAt(length))) length++;
  return length;
}

/** A line can expand to several commands, each of which has the marks of that line as well as its own. */
function commandsOf(recipe: Recipe, scope: Scope): Command[] {
  const commands = new Array<Command>();
  for (let i = 0; i < recipe.lines.length; i++) {
    const line = recipe.lines[i];
    const marks =
      line.substring(0, prefixLength(line)) +
      (line.includes("$(MAKE)") || line.includes("${MAKE}") ? "+" : "");
    setPlace(recipe.places[i]);
    const text = expand(line, scope);
    for (let start = 0, end = 0; end <= text.length; end++) {
      if (end < text.length && (text.charCodeAt(end) != NEWLINE || isEscaped(text, end))) continue;
      commands.push(new Command(marks + text.substring(start, end), place));
      start = end + 1;
    }
  }
  setPlace("");
  if (!findTarget(".ONESHELL")) return commands;
  const script = commands.map<string>((command: Command): string => command.text).join("\n");
  return [new Command(commands[0].marks + script, commands[0].place)];
}

class Job {
  pid: i32 = 0;
  /** The index of the command that is running. */
  index: i32 = -1;
  readonly commands: Command[];

  constructor(
    readonly target: Target,
    readonly scope: Scope,
  ) {
    this.commands = commandsOf(target.recipe!, scope);
  }
}

const running: Job[] = [];

export class Jobs {
  /** How many commands have been run, or would have been. */
  commandCount: i32 = 0;
  hasFailed: bool = false;

  constructor(private readonly settings: Settings) {
    const fatal = [Signal.SIGHUP, Signal.SIGINT, Signal.SIGQUIT, Signal.SIGTERM];
    for (let i = 0; i < fatal.length; i++)
      if (dispositionOf(fatal[i]) != Disposition.Ignore) sigaction(fatal[i], cleanUpAndDie);
  }

  get mustStop(): bool {
    return this.hasFailed && !this.settings.keepsGoing;
  }

  /** Returns when there is room for another. */
  start(target: Target, scope: Scope): void {
    target.state = State.Running;
    for (let i = 0; i < target.siblings.length; i++) target.siblings[i].state = State.Running;
    this.proceed(new Job(target, scope));
    while (running.length >= (findTarget(".NOTPARALLEL") ? 1 : this.settings.jobLimit)) this.awaitOne();
  }

  /** Waits for a command to end. False if none is running. */
  awaitOne(): bool {
    if (running.length == 0) return false;
    const pid = waitpid(-1);
    if (pid == FAILED && errno != Errno.EINTR) die("wait");
    for (let i = 0; i < running.length; i++) {
      if (running[i].pid != pid) continue;
      const job = running.splice(i, 1)[0];
      if (waitStatus == 0 || this.forgives(job, waitStatus)) this.proceed(job);
      else this.finish(job.target, State.Failed);
      break;
    }
    return true;
  }

  /** Starts the job's next command, or else finishes it. */
  private proceed(job: Job): void {
    const settings = this.settings;
    const isSilent = settings.isSilent || job.target.isListedIn(".SILENT");
    while (++job.index < job.commands.length) {
      const command = job.commands[job.index];
      const runs = !settings.pretends || command.marks.includes("+");
      if (command.text == "") continue;
      this.commandCount++;
      if (settings.isDryRun || (runs && !isSilent && !command.marks.includes("@")))
        stdout.putLine(command.text);
      if (runs) return launch(job, command);
    }
    if (settings.touches && !job.target.isPhony) touch(job.target.name, isSilent, settings.isDryRun);
    this.finish(job.target, State.Done);
  }

  /** Reports a command that failed, and returns whether to go on. */
  private forgives(job: Job, status: i32): bool {
    const command = job.commands[job.index];
    const isIgnored =
      this.settings.ignoresErrors || command.marks.includes("-") || job.target.isListedIn(".IGNORE");
    const cause = WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : `Error ${WEXITSTATUS(status)}`;
    const message = `[${command.place}: ${job.target.name}] ${cause}`;
    if (!isIgnored || !this.settings.isSilent) warnx(isIgnored ? `${message} (ignored)` : `*** ${message}`);
    if (!isIgnored && (WIFSIGNALED(status) || findTarget(".DELETE_ON_ERROR"))) removeIfChanged(job.target);
    return isIgnored;
  }

  private finish(target: Target, state: State): void {
    if (state == State.Failed) this.hasFailed = true;
    const made = target.siblings.concat([target]);
    for (let i = 0; i < made.length; i++) {
      made[i].state = state;
      made[i].time = made[i].isPhony || this.settings.pretends ? NEWEST : timeOf(made[i].name);
      if (made[i].time == MISSING) made[i].time = NEWEST;
    }
  }
}

function launch(job: Job, command: Command): void {
  const argv = shellCommand(command.text, job.scope);
  const environment = environmentFor(job.scope);
  job.pid = fork();
  if (job.pid == FAILED) die("fork");
  if (job.pid == 0) {
    environ().length = 0;
    for (let i = 0; i < environment.length; i++) environ().push(environment[i]);
    execOrExit(argv);
  }
  running.push(job);
}

function touch(path: string, isSilent: bool, isDryRun: bool): void {
  if (!isSilent) stdout.putLine(`touch ${path}`);
  if (isDryRun) return;
  const fd = open(path, O_WRONLY | O_CREAT);
  if (fd == FAILED || futimens(fd, 0, 0, UTIME_ATIME_NOW | UTIME_MTIME_NOW) == FAILED)
    die(`touch: ${shown(path)}`);
  close(fd);
}

/** A target that was only half made must not pass for one that is up to date. */
function removeIfChanged(target: Target): void {
  const found = stat(target.name);
  if (
    !found ||
    !found.isRegular ||
    found.mtime == target.time ||
    target.isPhony ||
    target.isListedIn(".PRECIOUS")
  )
    return;
  warnx(`*** Deleting file '${target.name}'`);
  unlink(target.name);
}

function cleanUpAndDie(signal: i32): void {
  // The other signals come from the terminal, which sends them to the commands too.
  for (let i = 0; i < running.length; i++) if (signal == Signal.SIGTERM) kill(running[i].pid, signal);
  for (let i = 0; i < running.length; i++) {
    waitFor(running[i].pid);
    removeIfChanged(running[i].target);
  }
  defaultSignal(signal);
  raise(signal);
}
