/** command, type and hash: the built-ins that are about looking commands up. */
import { X_OK } from "../../../../abi/fcntl";
import { EXIT_FAILURE, EXIT_NOT_FOUND, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { joinPath } from "../../../lib/libc/fs/path";
import { stdout } from "../../../lib/libc/stdio/output";
import { DEFAULT_PATH } from "../../../lib/libc/sys/process";
import { commandName, commandNames, searchPath } from "../run/names";
import { runProgram } from "../run/program";
import { runBuiltin } from "../run/simple";
import { EXIT_ERROR, shell, Unwinding } from "../state";
import { aliases, RESERVED_WORDS } from "../syntax/lexer";
import { valueOf } from "../variables";
import { aliasDefinition } from "./alias";
import { Flags, refuse } from "./arguments";

enum Style {
  /** As `command -v` does. */
  Name,
  Sentence,
  /** As `type -t` does. */
  Kind,
}

export function command(args: string[]): i32 {
  let directories: string | null = null;
  // "command command ..." is followed here, and not by recursion.
  while (true) {
    const flags = Flags.parse(args, "pvV");
    if (!flags) return EXIT_ERROR;
    if (flags.has("p")) directories = DEFAULT_PATH;
    if (flags.has("v") || flags.has("V"))
      return describeAll(args, flags.has("V") ? Style.Sentence : Style.Name, directories);
    if (args.length == 0) return EXIT_SUCCESS;
    const name = commandName(args.shift());
    if (name.text == "command") continue;
    if (!name.builtin) return runProgram(name, args, null, false, directories);
    const status = runBuiltin(name, args);
    if (shell.unwinding == Unwinding.Error) shell.unwinding = Unwinding.None;
    return status;
  }
}

export function type(args: string[]): i32 {
  const flags = Flags.parse(args, "tpP", "af");
  if (!flags) return EXIT_ERROR;
  if (!flags.has("p") && !flags.has("P"))
    return describeAll(args, flags.has("t") ? Style.Kind : Style.Sentence, null);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    const path = commandName(args[i]).findProgram();
    if (path !== null) stdout.putLine(path);
    else status = EXIT_FAILURE;
  }
  return status;
}

function describeAll(names: string[], style: Style, directories: string | null): i32 {
  let status = EXIT_SUCCESS;
  for (let i = 0; i < names.length; i++) {
    const description = describe(names[i], style, directories);
    if (description != "") stdout.putLine(description);
    else status = style == Style.Sentence ? refuse(`${names[i]}: not found`, EXIT_NOT_FOUND) : EXIT_NOT_FOUND;
  }
  return status;
}

/** "" if there is no such command. */
function describe(text: string, style: Style, directories: string | null): string {
  const name = commandName(text);
  if (RESERVED_WORDS.includes(text)) return styled(style, text, text, "keyword", "a shell keyword");
  if (aliases.has(text)) {
    return styled(
      style,
      text,
      `alias ${aliasDefinition(text)}`,
      "alias",
      `an alias for ${aliases.get(text)}`,
    );
  }
  if (name.definition) return styled(style, text, text, "function", "a shell function");
  if (name.builtin)
    return styled(style, text, text, "builtin", `a ${name.isSpecial ? "special " : ""}shell builtin`);
  const path = directories !== null ? searchPath(text, directories, X_OK) : name.findProgram();
  if (path === null) return "";
  const absolute = path.startsWith("/")
    ? path
    : joinPath(valueOf("PWD"), path.startsWith("./") ? path.substring(2) : path);
  return styled(style, text, absolute, "file", absolute);
}

function styled(style: Style, text: string, name: string, kind: string, phrase: string): string {
  return style == Style.Name ? name : style == Style.Kind ? kind : `${text} is ${phrase}`;
}

export function hash(args: string[]): i32 {
  const flags = Flags.parse(args, "r");
  if (!flags) return EXIT_ERROR;
  const all = commandNames.values();
  for (let i = 0; i < all.length; i++) {
    if (flags.has("r")) all[i].forgetPath();
    const path = all[i].rememberedPath;
    if (args.length == 0 && path !== null) stdout.putLine(path);
  }
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    const name = commandName(args[i]);
    name.forgetPath();
    if (!name.builtin && !name.definition && name.findProgram() === null) {
      status = refuse(`${args[i]}: not found`, EXIT_FAILURE);
    }
  }
  return status;
}
