/** Every built-in. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { echo } from "../../../lib/libutil/builtins/echo";
import { printf } from "../../../lib/libutil/builtins/printf";
import { test } from "../../../lib/libutil/builtins/test";
import { isOn, Option } from "../options";
import { isSet } from "../run/conditional";
import { Builtin, commandName } from "../run/names";
import { EXIT_ERROR, unsupported } from "../state";
import { alias, unalias } from "./alias";
import { assignByName, complain, refuse } from "./arguments";
import { cd, pwd } from "./cd";
import { command, hash, type } from "./command";
import { breakLoop, continueLoop, dot, evalWords, exec, exit, returnFrom } from "./control";
import { exportVariables, local, readonly, unset } from "./declare";
import { fc, history } from "./fc";
import { getopts } from "./getopts";
import { bg, fg, kill, listJobs, wait } from "./jobs";
import { read } from "./read";
import { times, ulimit, umask } from "./resources";
import { set, shift } from "./set";
import { trap } from "./trap";

function define(name: string, builtin: Builtin, isSpecial: bool = false): void {
  const entry = commandName(name);
  entry.builtin = builtin;
  entry.isSpecial = isSpecial;
}

export function defineBuiltins(): void {
  define(".", dot, true);
  define(":", succeed, true);
  define("break", breakLoop, true);
  define("continue", continueLoop, true);
  define("eval", evalWords, true);
  define("exec", exec, true);
  define("exit", exit, true);
  define("export", exportVariables, true);
  define("readonly", readonly, true);
  define("return", returnFrom, true);
  define("set", set, true);
  define("shift", shift, true);
  define("times", times, true);
  define("trap", trap, true);
  define("unset", unset, true);

  define("[", (args: string[]): i32 => testBuiltin(args, true));
  define("alias", alias);
  define("bg", bg);
  define("cd", cd);
  define("command", command);
  define("echo", echoBuiltin);
  define("false", (_args: string[]): i32 => EXIT_FAILURE);
  define("fc", fc);
  define("fg", fg);
  define("getopts", getopts);
  define("hash", hash);
  define("history", history);
  define("jobs", listJobs);
  define("kill", kill);
  define("local", local);
  define("printf", printfBuiltin);
  define("pwd", pwd);
  define("read", read);
  define("source", dot);
  define("test", (args: string[]): i32 => testBuiltin(args, false));
  define("true", succeed);
  define("type", type);
  define("ulimit", ulimit);
  define("umask", umask);
  define("unalias", unalias);
  define("wait", wait);
}

function succeed(_args: string[]): i32 {
  return EXIT_SUCCESS;
}

/** Answers "-v NAME" and "! -v NAME", which only the shell can, by putting an equal test in their place. */
function testBuiltin(args: string[], isBracket: bool): i32 {
  const operator = args.length - i32(isBracket) - 2;
  if ((operator == 0 || (operator == 1 && args[0] == "!")) && args[operator] == "-v") {
    args[operator] = "-n";
    args[operator + 1] = isSet(args[operator + 1]) ? "set" : "";
  }
  return test(args, isBracket, complain);
}

function echoBuiltin(args: string[]): i32 {
  echo(args, isOn(Option.EchoEscapes));
  return EXIT_SUCCESS;
}

function hasTimeConversion(format: string): bool {
  return format.includes("%(") && format.replaceAll("%%", "").includes("%(");
}

/** With -v NAME, the output goes to a variable. */
function printfBuiltin(args: string[]): i32 {
  const assigns = args.length >= 2 && args[0] == "-v";
  let format = assigns ? 2 : 0;
  if (format < args.length && args[format] == "--") format++;
  if (format < args.length && hasTimeConversion(args[format])) return refuse(unsupported("%(...)T"));
  if (!assigns) return printf(args, complain, null);
  const output = new ByteBuffer();
  const status = printf(args.slice(2), complain, output);
  return assignByName(args[1], output.toString().split("\0").join("")) ? status : EXIT_ERROR;
}
