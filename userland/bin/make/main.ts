import { Errno, strerror } from "../../../abi/errno";
import { environ, getenv, setenv, unsetenv } from "../../lib/libc/crt/environment";
import { FAILED } from "../../lib/libc/crt/errno";
import { exit, EXIT_SUCCESS, setFailureStatus } from "../../lib/libc/crt/exit";
import { die, programName, setProgramName, shown, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { parseInteger } from "../../lib/libc/stdlib/number";
import { chdir } from "../../lib/libc/sys/names";
import { execv } from "../../lib/libc/sys/process";
import { stat } from "../../lib/libc/sys/stat";
import { printDatabase } from "./database";
import { workingDirectory } from "./functions";
import {
  BUILT_IN,
  BUILT_IN_RULES,
  BUILT_IN_VARIABLES,
  convertSuffixRules,
  SHELL_VARIABLES,
  timeOf,
} from "./implicit";
import { Settings } from "./jobs";
import { inclusions, MakefileReader, readMakefile } from "./read";
import { setPlace, stop, TROUBLE } from "./report";
import { forgetFailures, targetNamed } from "./rules";
import { defineNameParts, Updater } from "./update";
import { Assignment, globalScope, Origin, setExported, Variable } from "./variables";
import { escapedWords, words } from "./words";

const HELP = `usage: make [-BeiknpqrRSstw] [-C DIR] [-f MAKEFILE]... [-j [JOBS]] [NAME=VALUE]... [TARGET]...

Brings files up to date, by the rules of a makefile.

  -f, --file=MAKEFILE          reads MAKEFILE, and not GNUmakefile, makefile or Makefile
  -C, --directory=DIR          works in DIR
  -j[JOBS], --jobs[=JOBS]      runs JOBS recipes at once, or any number
  -n, --dry-run, --just-print  prints the commands, and runs only those marked with +
  -q, --question               tells by its status whether anything is out of date
  -t, --touch                  touches the targets instead of making them
  -B, --always-make            takes every target to be out of date
  -k, --keep-going             after a failure, makes what does not depend on it
  -S, --stop                   undoes -k
  -i, --ignore-errors          takes every command to succeed
  -s, --silent, --quiet        does not print the commands
  -e, --environment-overrides  lets the environment override the makefile
  -r, --no-builtin-rules       starts with no rules
  -R, --no-builtin-variables   starts with no rules, and no variables for compilers
  -p, --print-data-base        first prints the variables and the rules
  -w, --print-directory        says which directory it works in, as it does under -C or another make
      --no-print-directory     never says so

It knows POSIX's makefiles, and GNU's pattern rules, conditionals, functions and target variables.

Lacks: -I, archive members, SCCS, .SECONDEXPANSION, private, $(file), and -j for the makes it starts.
`;

const DEFAULT_MAKEFILES: StaticArray<string> = ["GNUmakefile", "makefile", "Makefile"];
/** The options that MAKEFLAGS passes on. */
const INHERITED_LETTERS = "BeiknqrRstw";
const RESTARTS_MAX = 20;
const OUT_OF_DATE = 1;

export function main(args: string[]): i32 {
  setFailureStatus(TROUBLE);
  const origin = workingDirectory();
  const options = parseOptions(variableOr("MAKEFLAGS", ""), args);
  const level = i32.parse(variableOr("MAKELEVEL", "0"));
  const restarts = i32.parse(variableOr("MAKE_RESTARTS", "0"));
  unsetenv("MAKE_RESTARTS");
  if (level > 0) setProgramName(`make[${level}]`);
  const directories = options.values("C");
  for (let i = 0; i < directories.length; i++)
    if (chdir(directories[i]) == FAILED) die(shown(directories[i]));
  const isAway = (level > 0 || directories.length > 0) && !options.has("s") && !options.has("q");
  const announces = (isAway || options.has("w")) && !options.has("no-print-directory");
  if (announces && restarts == 0) announce("Entering");

  const goals = defineVariables(options, level);
  readMakefiles(options);
  // A makefile may add to MAKEFLAGS.
  const settings = new Settings(parseOptions(globalScope.valueOf("MAKEFLAGS"), args));
  if (remakeMakefiles(options)) restart(args, origin, restarts + 1);
  if (options.has("p")) printDatabase();
  const status = makeGoals(goals.length > 0 ? goals : defaultGoal(), settings);
  if (announces) announce("Leaving");
  return status;
}

function variableOr(name: string, fallback: string): string {
  const value = getenv(name);
  return value !== null ? value : fallback;
}

function announce(verb: string): void {
  stdout.putLine(`${programName}: ${verb} directory '${workingDirectory()}'`);
}

/** `flags` is a value of MAKEFLAGS. It may come from another kind of make, so what is unknown in it is dropped. */
function parseOptions(flags: string, args: string[]): Options {
  const all = new Array<string>();
  const inherited = escapedWords(flags);
  for (let i = 0; i < inherited.length; i++) {
    const word = inherited[i];
    const isKnown = word.startsWith("-")
      ? word.startsWith("-j") || (word.length > 2 && HELP.includes(` ${word} `))
      : word.includes("=");
    if (isKnown) all.push(word);
    for (let j = 0; j < word.length && !isKnown && !word.startsWith("--") && !word.includes("/"); j++) {
      if (INHERITED_LETTERS.includes(word.charAt(j))) all.push("-" + word.charAt(j));
    }
  }
  for (let i = 0; i < args.length; i++) {
    const hasCount = endsWithJobs(args[i]) && i + 1 < args.length && parseInteger(args[i + 1]) >= 0;
    all.push(hasCount ? args[i] + (args[i] == "--jobs" ? "=" : "") + args[++i] : args[i]);
  }
  return new Options(all, HELP);
}

/** The value of -j is optional, and yet may be the next argument: -j 4, -sj 4 and --jobs 4. */
function endsWithJobs(arg: string): bool {
  let end = 1;
  while (end < arg.length && INHERITED_LETTERS.includes(arg.charAt(end))) end++;
  return arg == "--jobs" || (arg.startsWith("-") && arg.substring(end) == "j");
}

/** Returns the operands that are not assignments. */
function defineVariables(options: Options, level: i32): string[] {
  new MakefileReader(
    SHELL_VARIABLES + (options.has("R") ? "" : BUILT_IN_VARIABLES),
    BUILT_IN,
    globalScope,
  ).read();
  defineNameParts();
  importEnvironment(options.has("e") ? Origin.EnvironmentOverride : Origin.Environment);
  const goals = new Array<string>();
  let flags = "";
  for (let i = 0; i < INHERITED_LETTERS.length; i++)
    if (options.has(INHERITED_LETTERS.charAt(i))) flags += INHERITED_LETTERS.charAt(i);
  if (options.last("kS") == "S") flags = flags.replace("k", "");
  if (options.has("no-print-directory")) flags += " --no-print-directory";

  for (let i = 0; i < options.operands.length; i++) {
    const operand = options.operands[i];
    const assignment = Assignment.parse(operand);
    if (!assignment) {
      goals.push(operand);
      continue;
    }
    assignment.origin = Origin.CommandLine;
    assignment.isExported = true;
    assignment.prepare(globalScope).applyTo(globalScope);
    flags += " " + operand.replaceAll(" ", "\\ ");
  }
  globalScope.variables.set("MAKEFLAGS", new Variable(flags, Origin.File, true));
  setExported("MAKEFLAGS", true);
  globalScope.define("MAKELEVEL", level.toString(), Origin.Environment);
  globalScope.define("CURDIR", workingDirectory(), Origin.File);
  if (goals.length > 0) globalScope.define("MAKECMDGOALS", goals.join(" "), Origin.Default);
  return goals;
}

function importEnvironment(origin: Origin): void {
  const entries = environ();
  for (let i = 0; i < entries.length; i++) {
    const name = entries[i].substring(0, entries[i].indexOf("="));
    if (name == "" || name == "SHELL") continue;
    globalScope.define(name, entries[i].substring(name.length + 1), origin, false);
    setExported(name, true);
  }
}

function readMakefiles(options: Options): void {
  if (options.last("rR") == "") new MakefileReader(BUILT_IN_RULES, BUILT_IN, globalScope).read();
  const paths = options.values("f");
  for (let i = 0; i < DEFAULT_MAKEFILES.length && paths.length == 0; i++)
    if (stat(DEFAULT_MAKEFILES[i])) paths.push(DEFAULT_MAKEFILES[i]);
  for (let i = 0; i < paths.length; i++) readMakefile(paths[i], false);
  convertSuffixRules();
}

/** Makefiles are targets too, and are really made even under -n. Returns whether any has changed. */
function remakeMakefiles(options: Options): bool {
  const settings = new Settings(options);
  settings.isDryRun = settings.isQuestion = settings.touches = settings.remakesAll = false;
  const updater = new Updater(settings, true);
  let hasChanged = false;
  for (let i = inclusions.length - 1; i >= 0; i--) {
    const path = inclusions[i].path;
    const before = timeOf(path);
    if (path != "-" && !targetNamed(path).isPhony) updater.updateGoal(targetNamed(path));
    if (updater.jobs.hasFailed && !inclusions[i].isOptional) exit(TROUBLE);
    updater.jobs.hasFailed = false;
    if (timeOf(path) != before) hasChanged = true;
  }
  updater.removeIntermediates();
  for (let i = 0; i < inclusions.length && !hasChanged; i++) {
    if (inclusions[i].isOptional || inclusions[i].error == Errno.OK) continue;
    setPlace(inclusions[i].place);
    stop(`${inclusions[i].path}: ${strerror(inclusions[i].error)}`);
  }
  forgetFailures();
  return hasChanged;
}

function restart(args: string[], directory: string, count: i32): void {
  if (count > RESTARTS_MAX) stop(`the makefiles have been remade ${RESTARTS_MAX} times, and still change`);
  setenv("MAKE_RESTARTS", count.toString());
  if (chdir(directory) != FAILED) execv("/bin/make", ["make"].concat(args));
  die("cannot start again");
}

function defaultGoal(): string[] {
  const goals = words(globalScope.valueOf(".DEFAULT_GOAL"));
  if (goals.length == 0)
    stop(inclusions.length > 0 ? "No targets" : "No targets specified and no makefile found");
  return goals;
}

function makeGoals(names: string[], settings: Settings): i32 {
  const updater = new Updater(settings);
  const jobs = updater.jobs;
  for (let i = 0; i < names.length && !jobs.mustStop; i++) {
    const goal = targetNamed(names[i]);
    const countBefore = jobs.commandCount;
    goal.isIntermediate = false;
    if (!updater.updateGoal(goal)) {
      if (settings.keepsGoing) warnx(`Target '${goal.name}' not remade because of errors.`);
    } else if (jobs.commandCount == countBefore && !settings.isSilent && !settings.isQuestion) {
      const isFile = !goal.isPhony && (goal.recipe != null || goal.hasDoubleColons);
      stdout.putLine(
        `${programName}: ${isFile ? `'${goal.name}' is up to date` : `Nothing to be done for '${goal.name}'`}.`,
      );
    }
  }
  updater.removeIntermediates();
  return jobs.hasFailed ? TROUBLE : settings.isQuestion && jobs.commandCount > 0 ? OUT_OF_DATE : EXIT_SUCCESS;
}
