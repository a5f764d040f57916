/** The built-ins that change what runs next. */
import { R_OK } from "../../../../abi/fcntl";
import { EXIT_NOT_FOUND, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { countValue } from "../../../lib/libc/stdlib/digits";
import { BAD_NUMBER, parseInteger } from "../../../lib/libc/stdlib/number";
import { saveHistory } from "../interactive/history";
import { mayExit } from "../interactive/session";
import { isOn, Option } from "../options";
import { exitShell } from "../run/exit";
import { releaseTerminal, updateJobControl } from "../run/job-control";
import { commandName, searchPath } from "../run/names";
import { execute, locate } from "../run/program";
import { openScript, runFile, runText } from "../run/script";
import { callsBeforeTrap, releaseOwnSignals, statusBeforeTrap } from "../run/traps";
import { EXIT_ERROR, shell, Unwinding, withCause } from "../state";
import { PATH } from "../variables";
import { complain, Flags, refuse, skipEndOfOptions } from "./arguments";

const STATUS_MASK = 0xff;
const BAD_STATUS = -1;

export function breakLoop(args: string[]): i32 {
  return leaveLoops(args, Unwinding.Break);
}

export function continueLoop(args: string[]): i32 {
  return leaveLoops(args, Unwinding.Continue);
}

function leaveLoops(args: string[], how: Unwinding): i32 {
  skipEndOfOptions(args);
  const count = args.length > 0 ? countValue(args[0]) : 1;
  if (count <= 0) return refuse(`${args[0]}: not a positive number`);
  shell.loopsToLeave = min(count, shell.loops);
  if (shell.loops > 0) shell.unwinding = how;
  return EXIT_SUCCESS;
}

/** The operand of `exit` or `return`, or `fallback`. */
function statusOperand(args: string[], fallback: i32): i32 {
  skipEndOfOptions(args);
  if (args.length == 0) return fallback;
  const number = parseInteger(args[0]);
  if (number != BAD_NUMBER) return i32(number & STATUS_MASK);
  refuse(`${args[0]}: not a number`);
  return BAD_STATUS;
}

export function returnFrom(args: string[]): i32 {
  if (shell.isBash && shell.calls == 0) {
    complain("not in a function or a sourced script");
    return EXIT_ERROR;
  }
  const endsTrap = statusBeforeTrap >= 0 && shell.calls == callsBeforeTrap;
  const status = statusOperand(args, endsTrap ? statusBeforeTrap : shell.status);
  if (status == BAD_STATUS) return EXIT_ERROR;
  shell.unwinding = Unwinding.Return;
  return status;
}

export function exit(args: string[]): i32 {
  const status = statusOperand(args, statusBeforeTrap >= 0 ? statusBeforeTrap : shell.status);
  if (status == BAD_STATUS) return EXIT_ERROR;
  if (mayExit()) exitShell(status);
  return status;
}

export function evalWords(args: string[]): i32 {
  skipEndOfOptions(args);
  return runText(args.join(" "));
}

/** Looks in $PATH and then in the working directory. Further operands are the file's positional parameters. */
export function dot(args: string[]): i32 {
  if (!Flags.parse(args, "")) return EXIT_ERROR;
  if (args.length == 0) return refuse("a file is needed");
  const name = args.shift();
  const found = searchPath(name, PATH.valueOr(""), R_OK);
  const path = found !== null ? found : name;
  const lines = openScript(path);
  if (!lines) return refuse(withCause(`cannot open ${name}`));

  const positional = shell.positional;
  const hasArguments = args.length > 0;
  if (hasArguments) shell.positional = args;
  const status = runFile(path, lines);
  if (hasArguments) shell.positional = positional;
  return status;
}

/** With no program, there is nothing left to do: the caller has kept the redirections. */
export function exec(args: string[]): i32 {
  const flags = Flags.parse(args, "a:", "cl");
  if (!flags) return EXIT_ERROR;
  if (args.length == 0) return EXIT_SUCCESS;
  const path = locate(commandName(args[0]), null);
  let status = EXIT_NOT_FOUND;
  if (path !== null) {
    if (!shell.isSubshell) saveHistory();
    releaseTerminal();
    releaseOwnSignals();
    args[0] = flags.value("a", args[0]);
    status = execute(path, args);
    updateJobControl();
  }
  if (!isOn(Option.Interactive) || shell.isSubshell) exitShell(status);
  return status;
}
