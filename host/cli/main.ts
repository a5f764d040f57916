#!/usr/bin/env node
/** The `kwasi` command. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Errno, strerror } from "../../abi/errno.js";
import { LOCAL_BIN } from "../base-system.js";
import { EXIT_CANNOT_RUN, EXIT_NOT_FOUND, EXIT_OWN_FAILURE, messageOf } from "../errors.js";
import { errnoOf } from "../node/hostfs.js";
import { boot } from "../node/index.js";
import { type CommandLine, parseCommandLine, USAGE } from "./arguments.js";
import { runAttached } from "./streams.js";

class Failure extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

async function main(args: readonly string[]): Promise<number> {
  const isRun = args[0] === "run";
  const line = parseCommandLine(isRun ? args.slice(1) : args);
  if (line.help || line.version) {
    process.stdout.write(line.help ? USAGE : `kwasi ${version()}\n`);
    return 0;
  }
  if (!isRun || line.operands.length === 0)
    throw new Error(`${USAGE.split("\n")[0]} (--help lists the options)`);
  return runProgram(line);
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

async function runProgram({
  boot: options,
  preopens,
  operands: [path, ...args],
}: CommandLine): Promise<number> {
  const wasm = readProgram(path);
  const name = basename(path);
  const machine = await boot(options);
  try {
    await machine.install(name, wasm);
    // The name alone is found only if nobody has changed PATH.
    const argv = [options.env?.PATH === undefined ? name : `${LOCAL_BIN}/${name}`, ...args];
    const { exitCode, limit } = await runAttached(machine, argv, { preopens });
    if (limit) throw new Failure(`${name}: timed out`, exitCode);
    return exitCode;
  } finally {
    await machine.close();
  }
}

/** Exits outright, because a read of standard input may still be pending. */
function exit(status: number, message = ""): void {
  process.stdout.write("", () => process.stderr.write(message, () => process.exit(status)));
}

main(process.argv.slice(2)).then(exit, (error: unknown) =>
  exit(error instanceof Failure ? error.status : EXIT_OWN_FAILURE, `kwasi: ${messageOf(error)}\n`),
);
