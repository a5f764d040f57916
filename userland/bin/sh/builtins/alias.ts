import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { compareStrings } from "../../../lib/libc/string/bytes";
import { singleQuoted } from "../characters";
import { EXIT_ERROR } from "../state";
import { aliases } from "../syntax/lexer";
import { Flags, refuse } from "./arguments";

export function alias(args: string[]): i32 {
  if (!Flags.parse(args, "p")) return EXIT_ERROR;
  const operands = args.length > 0 ? args : aliases.keys().sort(compareStrings);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < operands.length; i++) {
    const operand = operands[i];
    const equals = operand.indexOf("=");
    if (equals > 0) aliases.set(operand.substring(0, equals), operand.substring(equals + 1));
    else if (aliases.has(operand)) stdout.putLine(aliasDefinition(operand));
    else status = refuse(`${operand}: not found`, EXIT_FAILURE);
  }
  return status;
}

export function aliasDefinition(name: string): string {
  return `${name}=${singleQuoted(aliases.get(name))}`;
}

export function unalias(args: string[]): i32 {
  const flags = Flags.parse(args, "a");
  if (!flags) return EXIT_ERROR;
  if (flags.has("a")) aliases.clear();
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    if (!aliases.delete(args[i])) status = refuse(`${args[i]}: not found`, EXIT_FAILURE);
  }
  return status;
}
