/** Runs programs. */
import { Errno } from "../../../../abi/errno";
import { F_OK, O_RDONLY, X_OK } from "../../../../abi/fcntl";
import { S_IXALL } from "../../../../abi/stat";
import { errno, fail } from "../../../lib/libc/crt/errno";
import { _exit, EXIT_CANNOT_RUN, EXIT_NOT_FOUND } from "../../../lib/libc/crt/exit";
import { ByteBuffer } from "../../../lib/libc/string/bytes";
import { trim } from "../../../lib/libc/string/trim";
import { close, open, read } from "../../../lib/libc/sys/files";
import { DEFAULT_PATH, execScript, execve } from "../../../lib/libc/sys/process";
import { stat } from "../../../lib/libc/sys/stat";
import { report, unsupported, withCause } from "../state";
import { Command } from "../syntax/tree";
import { exportedEnvironment, PATH } from "../variables";
import { Job } from "./job";
import { CommandName, searchPath } from "./names";
import { forkInto, mayReplaceShell } from "./processes";
import { waitInForeground } from "./wait";

// prettier-ignore
const BASH_BUILTINS: StaticArray<string> = [
  "declare", "typeset", "shopt", "let", "mapfile", "readarray", "pushd", "popd", "dirs", "builtin", "caller", "disown",
  "enable", "compgen", "complete", "bind",
];

/** `directories`, if given, are searched instead of $PATH. */
export function runProgram(
  name: CommandName,
  args: string[],
  command: Command | null,
  isLast: bool,
  directories: string | null,
): i32 {
  const path = locate(name, directories);
  if (path === null) return EXIT_NOT_FOUND;
  args.unshift(name.text);
  const job = new Job(command, true);
  if ((isLast && mayReplaceShell()) || forkInto(job)) _exit(execute(path, args));
  return waitInForeground(job);
}

/** The file to run, which may yet refuse. If there is none, it says so and returns null. */
export function locate(name: CommandName, directories: string | null): string | null {
  const text = name.text;
  if (text.includes("/")) return text;
  let path = directories !== null ? searchPath(text, directories, X_OK) : name.findProgram();
  if (path === null)
    path = searchPath(text, directories !== null ? directories : PATH.valueOr(DEFAULT_PATH), F_OK);
  if (path !== null) return path;
  if (BASH_BUILTINS.includes(text)) report(unsupported(text));
  else if (text.endsWith("\r")) report(`${text.slice(0, -1)}\\r: not found (the line ends in CRLF)`);
  else report(`${text}: not found`);
  return null;
}

/** Replaces the shell. If that fails, it says why and returns the status. */
export function execute(path: string, argv: string[]): i32 {
  const environment = exportedEnvironment();
  execve(path, argv, environment);
  if (errno == Errno.ENOEXEC && isText(path)) execScript(path, argv, environment);
  const isMissing = errno == Errno.ENOENT || errno == Errno.ENOTDIR;
  const firstLine = errno == Errno.ENOENT ? firstLineOf(path) : "";
  if (errno == Errno.EACCES && lacksOnlyMode(path)) report(`${withCause(argv[0])} (it needs chmod +x)`);
  else if (!firstLine.startsWith("#!")) report(isMissing ? `${argv[0]}: not found` : withCause(argv[0]));
  else if (firstLine.endsWith("\r")) report(`${argv[0]}: bad interpreter (the line ends in CRLF)`);
  else report(`${argv[0]}: ${trim(firstLine.substring(2))}: interpreter not found`);
  return isMissing ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

const WASM_MAGIC = "\0asm";

/** WASI has no modes, so this is how a stock linker leaves its output. Leaves `errno` alone. */
function lacksOnlyMode(path: string): bool {
  const error = errno;
  const file = stat(path);
  fail(error);
  return file != null && file.isRegular && !(file.mode & S_IXALL) && firstLineOf(path).startsWith(WASM_MAGIC);
}

function isText(path: string): bool {
  return !firstLineOf(path).includes("\0");
}

const SAMPLE_SIZE = 128;

/** Leaves `errno` alone. */
function firstLineOf(path: string): string {
  const error = errno;
  const sample = new ByteBuffer(SAMPLE_SIZE);
  const fd = open(path, O_RDONLY);
  sample.length = max(0, read(fd, sample.address, SAMPLE_SIZE));
  close(fd);
  fail(error);
  return (sample.toString() + "\n").split("\n")[0];
}
