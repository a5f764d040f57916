/** What a command's name stands for. As with variables, there is one record for each name, found at parse time. */
import { AT_EACCESS, AT_FDCWD, X_OK } from "../../../../abi/fcntl";
import { FAILED } from "../../../lib/libc/crt/errno";
import { DEFAULT_PATH, pathCandidates } from "../../../lib/libc/sys/process";
import { faccessat, stat } from "../../../lib/libc/sys/stat";
import { FunctionDefinition } from "../syntax/tree";
import { PATH } from "../variables";

/** Takes the arguments after the name, which it may change, and returns the status. */
export type Builtin = (args: string[]) => i32;

export class CommandName {
  builtin: Builtin | null = null;
  /** A special built-in keeps the assignments before it, and its errors end a script. */
  isSpecial: bool = false;
  definition: FunctionDefinition | null = null;
  /** Where the program was last found, which holds for as long as PATH has `pathVersion`. */
  private path: string | null = null;
  private pathVersion: i32 = 0;

  constructor(readonly text: string) {}

  get rememberedPath(): string | null {
    return this.pathVersion == PATH.version ? this.path : null;
  }

  forgetPath(): void {
    this.path = null;
  }

  /** The program of this name in $PATH, or null. */
  findProgram(): string | null {
    const remembered = this.rememberedPath;
    if (remembered !== null && isUsableFile(remembered, X_OK)) return remembered;
    const path = searchPath(this.text, PATH.valueOr(DEFAULT_PATH), X_OK);
    this.path = path !== null && path.startsWith("/") && path != this.text ? path : null;
    this.pathVersion = PATH.version;
    return path;
  }
}

export const commandNames = new Map<string, CommandName>();

export function commandName(text: string): CommandName {
  if (!commandNames.has(text)) commandNames.set(text, new CommandName(text));
  return commandNames.get(text);
}

/** `access` is X_OK, R_OK or F_OK. */
export function isUsableFile(path: string, access: i32): bool {
  if (faccessat(AT_FDCWD, path, access, AT_EACCESS) == FAILED) return false;
  const file = stat(path);
  return file != null && !file.isDirectory;
}

export function searchPath(name: string, directories: string, access: i32): string | null {
  const candidates = pathCandidates(name, directories);
  for (let i = 0; i < candidates.length; i++) if (isUsableFile(candidates[i], access)) return candidates[i];
  return null;
}
