/** cd and pwd. $PWD keeps the path as the user came by it, so that .. leads back through a symbolic link. */
import { Errno } from "../../../../abi/errno";
import { PATH_MAX } from "../../../../abi/limits";
import { fail, FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { dirname, isDotOrDotDot, joinPath } from "../../../lib/libc/fs/path";
import { stdout } from "../../../lib/libc/stdio/output";
import { chdir, getcwd } from "../../../lib/libc/sys/names";
import { stat } from "../../../lib/libc/sys/stat";
import { workingDirectory } from "../../../lib/libutil/files/workdir";
import { EXIT_ERROR, withCause } from "../state";
import { valueOf, variable } from "../variables";
import { assignByName, Flags, refuse } from "./arguments";

export function pwd(args: string[]): i32 {
  const flags = Flags.parse(args, "LP");
  if (!flags) return EXIT_ERROR;
  const path = flags.prefers("P", "L") ? getcwd() : workingDirectory(variable("PWD").value);
  if (path === null) return refuse(withCause("cannot find the working directory"), EXIT_FAILURE);
  stdout.putLine(path);
  return EXIT_SUCCESS;
}

export function cd(args: string[]): i32 {
  const flags = Flags.parse(args, "LPe");
  if (!flags) return EXIT_ERROR;
  if (args.length > 1) return refuse("too many arguments");
  const from = args.length == 0 ? "HOME" : args[0] == "-" ? "OLDPWD" : "";
  const operand = from != "" ? valueOf(from) : args[0];
  if (operand == "") return refuse(from != "" ? `${from} is not set` : "the directory's name is empty");

  const found = searchCdpath(operand);
  const known = workingDirectory(variable("PWD").value);
  const old = known !== null ? known : valueOf("PWD");
  const isPhysical = flags.prefers("P", "L");
  const path = found != "" ? found : operand;
  const target: string | null = isPhysical ? path : logicalPath(old, path);
  if (target === null || chdir(shortened(target, old)) == FAILED) return refuse(withCause(operand));

  const reached = isPhysical ? getcwd() : target;
  if (reached !== null && (found != "" || from == "OLDPWD")) stdout.putLine(reached);
  if (!assignByName("OLDPWD", old) || !assignByName("PWD", reached)) return EXIT_ERROR;
  variable("OLDPWD").isExported = true;
  return reached === null && flags.has("e") ? EXIT_FAILURE : EXIT_SUCCESS;
}

function isDirectory(path: string): bool {
  const file = stat(path);
  if (file && !file.isDirectory) fail(Errno.ENOTDIR);
  return file != null && file.isDirectory;
}

/** The directory that an entry of $CDPATH leads to; "" if `operand` is to be taken as it is. */
function searchCdpath(operand: string): string {
  if (operand.startsWith("/") || isDotOrDotDot(operand.split("/")[0])) return "";
  const entries = valueOf("CDPATH").split(":");
  for (let i = 0; i < entries.length; i++) {
    const candidate = entries[i] == "" ? operand : joinPath(entries[i], operand);
    if (isDirectory(candidate)) return entries[i] == "" ? "" : candidate;
  }
  return "";
}

/** Resolves . and .. as text. Null if what comes before a .. is no directory. */
function logicalPath(base: string, path: string): string | null {
  let resolved = path.startsWith("/") ? "/" : base;
  const names = path.split("/");
  for (let i = 0; i < names.length; i++) {
    if (names[i] == "..") {
      if (resolved != base && !isDirectory(shortened(resolved, base))) return null;
      resolved = dirname(resolved);
    } else if (names[i] != "" && names[i] != ".") {
      resolved = joinPath(resolved, names[i]);
    }
  }
  return resolved;
}

/** A path that is too long for the kernel may still be reached from the working directory. */
function shortened(path: string, base: string): string {
  if (path.length < PATH_MAX) return path;
  if (path == dirname(base)) return "..";
  return path.startsWith(base + "/") ? path.substring(base.length + 1) : path;
}
