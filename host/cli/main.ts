#!/usr/bin/env node
/** The `kwasi` command. */
import {
  accessSync,
  constants,
  existsSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, posix, relative, sep } from "node:path";
import { Errno, strerror } from "../../abi/errno.js";
import type { Machine } from "../api/machine.js";
import { EXIT_CANNOT_RUN, EXIT_NOT_FOUND, EXIT_OWN_FAILURE, messageOf } from "../base/errors.js";
import { DEFAULT_PATH, LOCAL_BIN, SHELL, shellCommand } from "../boot/base-system.js";
import type { BootOptions } from "../boot/options.js";
import { errnoOf } from "../node/hostfs/hostfs.js";
import { boot } from "../node/index.js";
import type { Limits } from "../run/limits.js";
import { type CommandLine, parseCommandLine, USAGE } from "./arguments.js";
import { mkfs } from "./mkfs.js";
import { serve } from "./serve.js";
import { runAttached } from "./streams.js";
import { printTrace } from "./trace.js";

class Failure extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

const LIMIT_MESSAGES: Partial<Record<keyof Limits, string>> = {
  timeoutMs: "timed out",
  memoryBytes: "out of memory",
};

async function main(args: readonly string[]): Promise<number> {
  if (args[0] === "mkfs") return mkfs(args.slice(1));
  if (args[0] === "serve") return serve(args.slice(1));
  const line = parseCommandLine(args);
  if (line.help || line.version) {
    process.stdout.write(line.help ? USAGE : `kwasi ${version()}\n`);
    return 0;
  }
  if (line.changes !== undefined) checkLayerPath(line.changes);
  const machine = await boot(line.boot);
  try {
    const argv = line.isRun ? await installProgram(machine, line) : await shellArguments(machine, line);
    if (line.trace) printTrace(machine, line.trace);
    const { exitCode, limit } = await runAttached(machine, argv, { preopens: line.preopens });
    if (line.changes !== undefined) writeFileSync(line.changes, await machine.exportChanges());
    if (limit) throw new Failure(`${basename(argv[0])}: ${LIMIT_MESSAGES[limit]}`, exitCode);
    return exitCode;
  } finally {
    await machine.close();
  }
}

/** So that a bad path does not cost a whole run. Making the file now would show it to the guest. */
function checkLayerPath(path: string): void {
  if (path === "" || statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`--changes ${path}: expected the name of a file`);
  accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
}

function version(): string {
  const manifest = readFileSync(new URL("../../../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

function readProgram(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    const errno = errnoOf(error);
    throw new Failure(
      `${path}: ${strerror(errno)}`,
      errno === Errno.ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN,
    );
  }
}

/** Both return the arguments of the command to run. */
async function installProgram(
  machine: Machine,
  { boot: options, operands: [path, ...args] }: CommandLine,
): Promise<string[]> {
  const name = basename(path);
  await machine.install(name, readProgram(path));
  // The name alone is found only if nobody has changed PATH.
  return [options.env?.PATH === undefined ? name : `${LOCAL_BIN}/${name}`, ...args];
}

async function shellArguments(
  machine: Machine,
  { boot: options, script, operands }: CommandLine,
): Promise<string[]> {
  if (script !== undefined) return shellCommand(script, operands);
  if (operands.length === 0) return process.stdin.isTTY ? [SHELL, "-l"] : [SHELL];
  return [SHELL, "--", await placeScript(machine, operands[0], options), ...operands.slice(1)];
}

/** The guest path of a script. One inside a mount stays there, so that it can find its neighbours. */
async function placeScript(machine: Machine, path: string, { mounts = {} }: BootOptions): Promise<string> {
  const onHost = existsSync(path);
  if (!onHost && (await machine.fs.stat(path).catch(() => undefined))) return path;
  const contents = readProgram(path);
  for (const [guestPath, mount] of Object.entries(mounts)) {
    if (mount.type !== "host") continue;
    const inside = relative(realpathSync(mount.path), realpathSync(path));
    if (inside.split(sep)[0] !== ".." && !isAbsolute(inside))
      return posix.join(guestPath, ...inside.split(sep));
  }
  // Under the name of a program that it calls, it would call itself.
  const namesakes = DEFAULT_PATH.split(":").map((folder) => machine.fs.stat(`${folder}/${basename(path)}`));
  const name = basename(path) + ((await Promise.any(namesakes).catch(() => undefined)) ? ".sh" : "");
  await machine.install(name, contents);
  return `${LOCAL_BIN}/${name}`;
}

/** Exits outright, because a read of standard input may still be pending. */
function exit(status: number, message = ""): void {
  process.stdout.write("", () => process.stderr.write(message, () => process.exit(status)));
}

main(process.argv.slice(2)).then(exit, (error: unknown) =>
  exit(error instanceof Failure ? error.status : EXIT_OWN_FAILURE, `kwasi: ${messageOf(error)}\n`),
);
