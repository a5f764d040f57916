/** Joins a command to this process's own standard streams. */
import { once } from "node:events";
import { fstatSync } from "node:fs";
import { STDERR_FILENO, STDOUT_FILENO } from "../../abi/fcntl.js";
import type { Result } from "../command.js";
import type { Machine } from "../machine.js";
import type { CommandOptions } from "../options.js";

/** Runs `argv` with live streams, and resolves when its output has been written. */
export async function runAttached(
  machine: Machine,
  argv: readonly string[],
  options: CommandOptions,
): Promise<Result> {
  const child = machine.spawn(argv, { ...options, stdin: standardInput(), mergeStderr: outputsAreOneFile() });
  const [result] = await Promise.all([
    child.wait(),
    copy(child.stdout, process.stdout),
    copy(child.stderr, process.stderr),
  ]);
  return result;
}

/** A generator, so that standard input is not even opened until the program reads it. */
async function* standardInput(): AsyncIterable<Uint8Array> {
  yield* process.stdin;
}

function outputsAreOneFile(): boolean {
  const [output, error] = [STDOUT_FILENO, STDERR_FILENO].map((fd) => fstatSync(fd, { bigint: true }));
  return output.ino !== 0n && output.ino === error.ino && output.dev === error.dev;
}

/** When our reader goes away, the program's pipe is closed in turn, and it gets SIGPIPE. */
async function copy(from: ReadableStream<Uint8Array>, to: NodeJS.WriteStream): Promise<void> {
  const reader = from.getReader();
  const failed = once(to, "error").then(([error]) => error as NodeJS.ErrnoException);
  void failed.then(() => reader.cancel());
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const chunk = next.value;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      to.write(chunk, resolve),
    );
    if (!error) continue;
    await reader.cancel();
    if (error.code !== "EPIPE") throw new Error(`write error: ${error.message}`);
  }
}
