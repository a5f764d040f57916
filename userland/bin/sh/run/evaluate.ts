/**
 * Runs a tree of commands.
 *
 * `isLast` says that the process will exit as soon as the command ends. Then a program can replace
 * the shell, and a subshell can be the shell, with no fork.
 */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { yieldPoint } from "../../../lib/libc/sys/sched";
import { expandArithmetic } from "../expand/arithmetic";
import { matchesWord } from "../expand/pattern";
import { expandString } from "../expand/word";
import { MAX_DEPTH } from "../limits";
import { isOn, Option } from "../options";
import { EXIT_ERROR, raiseError, shell, Unwinding } from "../state";
import {
  AndOr,
  Calculation,
  Case,
  CaseEnding,
  CaseItem,
  Command,
  CountingFor,
  For,
  FunctionDefinition,
  If,
  Kind,
  List,
  Simple,
  Timed,
  While,
  Wrapper,
} from "../syntax/tree";
import { runTests } from "./conditional";
import { exitShell } from "./exit";
import { runCountingFor, runFor, runWhile } from "./loops";
import { runInBackground, runPipeline, runSubshell } from "./processes";
import { redirect, redirectionMark, undoRedirections } from "./redirect";
import { runSimple } from "./simple";
import { runTimed } from "./timed";
import { pendingSignals, runPendingTraps } from "./traps";

/** Sets $?, and returns it. */
export function evaluate(command: Command, isLast: bool = false): i32 {
  if (isOn(Option.NoExec) && !isOn(Option.Interactive)) return shell.status;
  yieldPoint();
  if (command.line) shell.line = command.line;
  const mark = redirectionMark();
  let status = EXIT_ERROR;
  let mayExit = true;
  if (++shell.depth > MAX_DEPTH) {
    raiseError(`commands and function calls nested more than ${MAX_DEPTH} deep`);
  } else if (command.kind == Kind.Simple) {
    status = runSimple(command as Simple, isLast);
  } else if (!command.redirections || redirect(command.redirections!)) {
    status = runCompound(command, isLast);
    mayExit = hasOwnStatus(command.kind);
  }
  if (redirectionMark() > mark) undoRedirections(mark);

  shell.status = shell.unwinding == Unwinding.Error && status == EXIT_SUCCESS ? EXIT_ERROR : status;
  if (pendingSignals) runPendingTraps();
  shell.depth--;
  if (status && mayExit && isOn(Option.ErrExit) && !shell.isTested && !shell.unwinding) exitShell(status);
  return shell.status;
}

/** `set -e` passes over a command whose status is only that of a command inside it. */
function hasOwnStatus(kind: Kind): bool {
  return kind == Kind.Pipeline || kind == Kind.Subshell || kind == Kind.Brackets || kind == Kind.Calculation;
}

/** Runs a command whose failure is an answer, and no reason for `set -e` to exit. */
export function evaluateTested(command: Command): i32 {
  const wasTested = shell.isTested;
  shell.isTested = true;
  const status = evaluate(command);
  shell.isTested = wasTested;
  return status;
}

function runCompound(command: Command, isLast: bool): i32 {
  // prettier-ignore
  switch (command.kind) {
    case Kind.Sequence: return runSequence((command as List).commands, isLast);
    case Kind.AndOr: return runAndOr(command as AndOr, isLast);
    case Kind.Pipeline: return runPipeline(command);
    case Kind.Not: return negate(evaluateTested((command as Wrapper).body));
    case Kind.Timed: return runTimed(command as Timed);
    case Kind.Background: return runInBackground((command as Wrapper).body);
    case Kind.Subshell: return runSubshell(command as Wrapper, isLast);
    case Kind.If: return runIf(command as If, isLast);
    case Kind.While: return runWhile(command as While);
    case Kind.For: return runFor(command as For);
    case Kind.CountingFor: return runCountingFor(command as CountingFor);
    case Kind.Case: return runCase(command as Case, isLast);
    case Kind.Brackets: return runTests((command as Wrapper).body);
    case Kind.Calculation: return i32(expandArithmetic((command as Calculation).expression) == 0);
    default: return define(command as FunctionDefinition);
  }
}

function negate(status: i32): i32 {
  return shell.unwinding ? status : status == EXIT_SUCCESS ? EXIT_FAILURE : EXIT_SUCCESS;
}

function define(definition: FunctionDefinition): i32 {
  definition.name.definition = definition;
  return EXIT_SUCCESS;
}

function runSequence(commands: Command[], isLast: bool): i32 {
  let status = EXIT_SUCCESS;
  for (let i = 0; i < commands.length && !shell.unwinding; i++) {
    status = evaluate(commands[i], isLast && i == commands.length - 1);
  }
  return status;
}

function runAndOr(list: AndOr, isLast: bool): i32 {
  const commands = list.commands;
  let status = evaluateTested(commands[0]);
  for (let i = 1; i < commands.length && !shell.unwinding; i++) {
    if ((status == EXIT_SUCCESS) != list.needsSuccess[i - 1]) continue;
    status = i == commands.length - 1 ? evaluate(commands[i], isLast) : evaluateTested(commands[i]);
  }
  return status;
}

function runIf(command: If, isLast: bool): i32 {
  let branch = 0;
  for (; branch < command.conditions.length; branch++) {
    const status = evaluateTested(command.conditions[branch]);
    if (shell.unwinding) return status;
    if (status == EXIT_SUCCESS) break;
  }
  return branch < command.branches.length ? evaluate(command.branches[branch], isLast) : EXIT_SUCCESS;
}

function runCase(command: Case, isLast: bool): i32 {
  const subject = expandString(command.subject);
  let status = EXIT_SUCCESS;
  let fallsThrough = false;
  for (let i = 0; i < command.items.length && !shell.unwinding; i++) {
    const item = command.items[i];
    if (!fallsThrough && !matches(item, subject)) continue;
    status = evaluate(item.body, isLast && item.ending == CaseEnding.Stop);
    if (item.ending == CaseEnding.Stop) break;
    fallsThrough = item.ending == CaseEnding.FallThrough;
  }
  return status;
}

function matches(item: CaseItem, subject: string): bool {
  for (let i = 0; i < item.patterns.length; i++) {
    if (matchesWord(item.patterns[i], subject)) return !shell.unwinding;
  }
  return false;
}
