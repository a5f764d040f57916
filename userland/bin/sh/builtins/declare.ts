/** export, readonly, local and unset. */
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { isName, singleQuoted } from "../characters";
import { commandName } from "../run/names";
import { functionScope } from "../run/simple";
import { EXIT_ERROR, shell, unsupported } from "../state";
import { makeLocal, sortedVariables, Variable, variable } from "../variables";
import { checkName, Flags, refuse } from "./arguments";

/** Acts on NAME, NAME=VALUE or NAME+=VALUE. Null after an error. */
function declareOne(operand: string, isLocal: bool): Variable | null {
  const equals = operand.indexOf("=");
  const appends = equals > 0 && operand.charAt(equals - 1) == "+";
  const name = equals < 0 ? operand : operand.substring(0, equals - i32(appends));
  if (!checkName(name)) return null;
  const declared = variable(name);
  if (isLocal && makeLocal(declared, functionScope) && !declared.isReadOnly) declared.store(null);
  if (equals < 0) return declared;
  const value = operand.substring(equals + 1);
  return declared.assign(appends ? declared.valueOr("") + value : value) ? declared : null;
}

/** Prints the commands that would make each variable exported, or else read-only, again. */
function list(ofExported: bool): i32 {
  const all = sortedVariables();
  for (let i = 0; i < all.length; i++) {
    if (!(ofExported ? all[i].isExported : all[i].isReadOnly) || !isName(all[i].name)) continue;
    const value = all[i].value;
    stdout.put(`${ofExported ? "export" : "readonly"} ${all[i].name}`);
    stdout.putLine(value !== null ? "=" + singleQuoted(value) : "");
  }
  return EXIT_SUCCESS;
}

export function exportVariables(args: string[]): i32 {
  const flags = Flags.parse(args, "pn", "f");
  if (!flags) return EXIT_ERROR;
  for (let i = 0; i < args.length; i++) {
    const declared = declareOne(args[i], false);
    if (!declared) return EXIT_ERROR;
    declared.isExported = !flags.has("n");
  }
  return args.length == 0 ? list(true) : EXIT_SUCCESS;
}

export function readonly(args: string[]): i32 {
  if (!Flags.parse(args, "p", "aAf")) return EXIT_ERROR;
  for (let i = 0; i < args.length; i++) {
    const declared = declareOne(args[i], false);
    if (!declared) return EXIT_ERROR;
    declared.isReadOnly = true;
  }
  return args.length == 0 ? list(false) : EXIT_SUCCESS;
}

export function local(args: string[]): i32 {
  if (functionScope < 0) return refuse("not in a function");
  if (args.includes("-")) return refuse(unsupported("-"));
  const flags = Flags.parse(args, "rx", "aAgilnpu");
  if (!flags) return EXIT_ERROR;
  for (let i = 0; i < args.length; i++) {
    const declared = declareOne(args[i], true);
    if (!declared) return EXIT_ERROR;
    if (flags.has("r")) declared.isReadOnly = true;
    if (flags.has("x")) declared.isExported = true;
  }
  return EXIT_SUCCESS;
}

export function unset(args: string[]): i32 {
  const flags = Flags.parse(args, "fv", "n");
  if (!flags) return EXIT_ERROR;
  for (let i = 0; i < args.length; i++) {
    const mayBeFunction = shell.isBash && !flags.has("v") && variable(args[i]).value === null;
    if (flags.prefers("f", "v") || (mayBeFunction && commandName(args[i]).definition))
      commandName(args[i]).definition = null;
    else if (!checkName(args[i]) || !variable(args[i]).unset()) return EXIT_ERROR;
  }
  return EXIT_SUCCESS;
}
