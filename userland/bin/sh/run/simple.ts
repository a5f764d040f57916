/** Simple commands: expands the words, redirects, assigns, and then runs a built-in, a function or a program. */
import { strerror, Errno } from "../../../../abi/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { complain, setBuiltinName } from "../builtins/arguments";
import { expandString, expandWords } from "../expand/word";
import { isOn, Option } from "../options";
import { EXIT_ERROR, shell, Unwinding } from "../state";
import { Assignment, FunctionDefinition, Simple } from "../syntax/tree";
import { closeScope, LAST_ARGUMENT, makeLocal, openScope } from "../variables";
import { evaluate } from "./evaluate";
import { CommandName, commandName } from "./names";
import { runProgram } from "./program";
import { keepRedirections, redirect, redirectionMark } from "./redirect";
import { trace } from "./trace";

/** The caller undoes the redirections. */
export function runSimple(command: Simple, isLast: bool): i32 {
  shell.substitutionStatus = EXIT_SUCCESS;
  let name = command.name;
  const args = expandWords(command.words, name ? 1 : 0);
  if (shell.unwinding) return EXIT_ERROR;
  if (!name && args.length > 0) name = commandName(args.shift());

  const mark = redirectionMark();
  const redirections = command.redirections;
  if (redirections && !redirect(redirections)) {
    if (name && name.isSpecial && !shell.unwinding) shell.unwinding = Unwinding.Error;
    return EXIT_ERROR;
  }

  const scope = openScope();
  const assignments = command.assignments;
  const isTemporary = name != null && assignments.length > 0 && !keepsAssignments(name, args);
  for (let i = 0; i < assignments.length && !shell.unwinding; i++) assign(assignments[i], isTemporary, scope);
  const scopeEnd = openScope();
  if (isOn(Option.XTrace) && !shell.unwinding) trace(assignments, name, args, mark);

  let status = shell.unwinding ? EXIT_ERROR : shell.substitutionStatus;
  if (name && !shell.unwinding) {
    const lastArgument = args.length > 0 ? args[args.length - 1] : name.text;
    if (redirections && onlyRedirects(name, args)) keepRedirections(mark);
    if (name.definition) status = callFunction(name.definition!, args, isLast);
    else if (name.builtin) status = runBuiltin(name, args);
    else status = runProgram(name, args, command, isLast, null);
    LAST_ARGUMENT.store(lastArgument);
  }
  if (isTemporary) closeScope(scope, scopeEnd);
  return status;
}

/** A special built-in does, but those before `exec program` are for the program's environment. */
function keepsAssignments(name: CommandName, args: string[]): bool {
  return name.isSpecial && !isExec(name, args);
}

function isExec(name: CommandName, args: string[]): bool {
  return name.text == "exec" && args.length > 0 && args[args.length - 1] != "--";
}

/** Whether it is an `exec` with no program, whose redirections last. */
function onlyRedirects(name: CommandName, args: string[]): bool {
  if (name.text == "exec") return !isExec(name, args);
  return name.text == "command" && !name.definition && args.length == 1 && args[0] == "exec";
}

function assign(assignment: Assignment, isTemporary: bool, scope: i32): void {
  const variable = assignment.variable;
  const value = expandString(assignment.value);
  if (shell.unwinding) return;
  if (isTemporary) {
    makeLocal(variable, scope);
    variable.isExported = true;
  }
  variable.assign(assignment.appends ? variable.valueOr("") + value : value);
}

export function runBuiltin(name: CommandName, args: string[]): i32 {
  setBuiltinName(name);
  const builtin = name.builtin!;
  const status = builtin(args);
  if (stdout.flush()) return status;
  const error = stdout.error;
  stdout.error = Errno.OK;
  complain(`write error: ${strerror(error)}`);
  return EXIT_FAILURE;
}

/** Where the running function's local variables begin; negative outside a function. */
export let functionScope = -1;

function callFunction(definition: FunctionDefinition, args: string[], isLast: bool): i32 {
  const positional = shell.positional;
  const loops = shell.loops;
  const file = shell.file;
  const outerScope = functionScope;
  shell.positional = args;
  shell.loops = 0;
  shell.file = definition.file;
  functionScope = openScope();

  shell.calls++;
  const status = evaluate(definition.body, isLast);
  shell.calls--;
  if (shell.unwinding == Unwinding.Return) shell.unwinding = Unwinding.None;

  closeScope(functionScope);
  functionScope = outerScope;
  shell.file = file;
  shell.loops = loops;
  shell.positional = positional;
  return status;
}
