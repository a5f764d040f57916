/** The options of a command, and the checks that catch misuse. */
import { type Data, isData } from "../../base/bytes.js";
import { checkKeys, checkString } from "../../base/checks.js";
import type { UserName } from "../../base/users.js";
import type { Environment } from "../../boot/environment.js";
import { checkLimit } from "../../run/limits.js";

export interface CommandOptions {
  stdin?: Data | ReadableStream<Data> | AsyncIterable<Data>;
  /** Added to the machine's environment; `undefined` removes a variable. */
  env?: Environment;
  /** The command gets `env` and nothing else. */
  replaceEnv?: boolean;
  cwd?: string;
  user?: UserName;
  timeoutMs?: number;
  /** Aborting it kills the command. */
  signal?: AbortSignal;
  /** From name to guest directory. The program gets exactly these, and nothing resolves outside them. */
  preopens?: Readonly<Record<string, string>>;
  /** False skips the preemption pass, for trusted code. Nothing else runs until the program makes a call. */
  preempt?: boolean;
  /** Standard error goes where standard output does, which keeps the two in order. */
  mergeStderr?: boolean;
}

export interface TerminalSize {
  cols: number;
  rows: number;
}

export interface SpawnOptions extends CommandOptions {
  /** Runs the command on a terminal of its own. Standard error goes there too, unless `mergeStderr` is false. */
  terminal?: TerminalSize;
}

const COMMAND_OPTIONS = [
  "stdin",
  "env",
  "replaceEnv",
  "cwd",
  "user",
  "timeoutMs",
  "signal",
  "preopens",
  "preempt",
  "mergeStderr",
  "terminal",
];

export function checkTerminalSize({ cols, rows }: TerminalSize): void {
  if ([cols, rows].every((count) => Number.isInteger(count) && count >= 0 && count <= 0xffff)) return;
  throw new RangeError(`a terminal cannot have ${cols} columns and ${rows} rows`);
}

export function checkCommand(argv: readonly string[], options: SpawnOptions): void {
  if (!Array.isArray(argv) || argv.length === 0)
    throw new TypeError("argv must be an array of at least one string");
  argv.forEach((argument, i) => checkString(`argv[${i}]`, argument));
  checkKeys("command option", options, COMMAND_OPTIONS);
  if (options.timeoutMs !== undefined) checkLimit("timeoutMs", options.timeoutMs);
  if (options.terminal !== undefined) checkTerminalSize(options.terminal);
  const { stdin } = options;
  if (stdin !== undefined && !isData(stdin) && !isStream(stdin)) {
    throw new TypeError("stdin must be text, bytes or a stream");
  }
}

function isStream(value: unknown): boolean {
  return (
    typeof value === "object" && value !== null && ("getReader" in value || Symbol.asyncIterator in value)
  );
}
