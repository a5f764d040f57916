import { Errno } from "../../../abi/errno";
import { STDERR_FILENO, STDIN_FILENO } from "../../../abi/fcntl";
import { getArguments } from "../../lib/libc/crt/environment";
import { errno } from "../../lib/libc/crt/errno";
import { exit, EXIT_CANNOT_RUN, EXIT_NOT_FOUND, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { bundledName } from "../../lib/libc/crt/start";
import { programName, tell } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { printVersion } from "../../lib/libc/stdlib/getopt";
import { getegid, geteuid, getgid, getuid } from "../../lib/libc/sys/credentials";
import { DEFAULT_PATH, getpid, getppid } from "../../lib/libc/sys/process";
import { isatty } from "../../lib/libc/sys/terminal";
import { workingDirectory } from "../../lib/libutil/files/workdir";
import { defineBuiltins } from "./builtins/table";
import { expandPrompt } from "./interactive/prompt";
import { interact } from "./interactive/session";
import { applyOptions, defaultToOn, isOn, Option, setOption } from "./options";
import { exitShell } from "./run/exit";
import { updateJobControl } from "./run/job-control";
import { openScript, runFile, runSource, scriptSource } from "./run/script";
import { EXIT_ERROR, report, shell, Unwinding, withCause } from "./state";
import { DescriptorLines, Lines, TextLines } from "./syntax/lines";
import { DEFAULT_IFS, IFS, importEnvironment, LAST_ARGUMENT, valueOf, variable } from "./variables";

const HELP = `usage: sh [-abCefhilmnuvx] [-o OPTION] [FILE [ARGUMENT...]]
       sh -c [OPTIONS] COMMANDS [NAME [ARGUMENT...]]
       sh -s [OPTIONS] [ARGUMENT...]

Runs commands in the POSIX shell language, with the everyday additions of bash.

  -c         runs COMMANDS, with NAME as $0
  -s         reads commands from standard input, as it does with no FILE
  -i         is interactive, even with no terminal
  -l         is a login shell, which reads /etc/profile and ~/.profile
  -e         exits when a command fails
  -u         takes an unset variable as an error
  -x         shows each command before running it
  -n         checks the syntax, and runs nothing
  -o OPTION  turns on an option of set; "sh -o" lists them

Lacks: arrays, declare, select, shopt, extglob, the ERR trap.
`;

/** The release of bash whose behaviour the additions follow. */
const BASH_VERSION = "5.2.0(1)-kwasi";

export function main(args: string[]): i32 {
  if (args.length > 0 && args[0] == "--help") {
    stdout.put(HELP);
    return EXIT_SUCCESS;
  }
  if (args.length > 0 && args[0] == "--version") printVersion();
  stdout.diesOnError = false;
  const given = getArguments();
  shell.name = given.length > 0 ? given[0] : bundledName;
  shell.file = programName;
  // This is how login(1) asks for a login shell.
  if (shell.name.startsWith("-")) setOption(Option.Login, true);
  readOptions(args);
  setUpVariables();
  defineBuiltins();
  const lines = chooseScript(args);
  shell.positional = args;
  if (bundledName == "bash" || lines.isForBash()) standInForBash();
  else defaultToOn(Option.EchoEscapes);
  if (isOn(Option.Interactive)) defaultToOn(Option.Monitor);
  updateJobControl();
  readProfiles();

  const isTyped = isOn(Option.Interactive) && isOn(Option.Stdin);
  if (isOn(Option.Interactive) && !isOn(Option.Command)) interact(isTyped ? null : lines);
  else runSource(scriptSource(lines), isOn(Option.Command) && !isOn(Option.Interactive));
  exitShell(shell.status);
  return shell.status;
}

function usageError(message: string): void {
  report(message);
  tell(HELP.split("\n\n")[0] + "\n");
  exit(EXIT_ERROR);
}

/** Leaves the operands in `args`. */
function readOptions(args: string[]): void {
  if (args.length > 0 && args[0] == "--login") args[0] = "-l";
  const problem = applyOptions(args, true);
  if (problem != "") usageError(problem);
  if (args.length > 0 && (args[0] == "--" || args[0] == "-")) args.shift();
  if (isOn(Option.Command)) {
    if (args.length == 0) usageError("-c needs commands");
    setOption(Option.Stdin, false);
  } else if (args.length == 0) {
    setOption(Option.Stdin, true);
  }
  if (isOn(Option.Stdin) && isatty(STDIN_FILENO) && isatty(STDERR_FILENO)) defaultToOn(Option.Interactive);
  if (isOn(Option.Interactive) && !isOn(Option.Vi)) defaultToOn(Option.Emacs);
}

function setUpVariables(): void {
  shell.pid = getpid();
  importEnvironment();
  IFS.store(DEFAULT_IFS);
  variable("OPTIND").store("1");
  variable("PPID").store(getppid().toString());
  provide("_", shell.name);
  LAST_ARGUMENT.isExported = false;
  provide("PATH", DEFAULT_PATH);
  provide("PS2", "> ");
  provide("PS4", "+ ");
  // Scripts take PS1 as the sign of an interactive shell.
  if (isOn(Option.Interactive)) provide("PS1", "\\w \\$ ");
  const directory = variable("PWD");
  directory.store(workingDirectory(directory.value));
  directory.isExported = true;
}

function standInForBash(): void {
  shell.isBash = true;
  const version = variable("BASH_VERSION");
  version.store(BASH_VERSION);
  version.isExported = false;
}

function provide(name: string, fallback: string): void {
  variable(name).store(valueOf(name, fallback));
}

/** Takes the script and its name from `args`. */
function chooseScript(args: string[]): Lines {
  if (isOn(Option.Stdin)) return new DescriptorLines();
  const operand = args.shift();
  if (isOn(Option.Command)) {
    if (args.length > 0) shell.name = shell.file = args.shift();
    return new TextLines(operand);
  }
  const lines = openScript(operand);
  if (!lines) {
    const status = errno == Errno.ENOENT || errno == Errno.ENOTDIR ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
    report(withCause(`cannot open ${operand}`));
    exit(status);
  }
  shell.name = shell.file = operand;
  return lines!;
}

function readProfiles(): void {
  if (isOn(Option.Login)) {
    readProfile("/etc/profile");
    if (valueOf("HOME") != "") readProfile(valueOf("HOME") + "/.profile");
  }
  if (isOn(Option.Interactive) && valueOf("ENV") != "" && getuid() == geteuid() && getgid() == getegid()) {
    readProfile(expandPrompt(valueOf("ENV")));
  }
}

/** It need not exist, and an error in it does not keep the shell from starting. */
function readProfile(path: string): void {
  const lines = openScript(path);
  if (lines) runFile(path, lines);
  shell.unwinding = Unwinding.None;
}
