/** Joins a command to this process's own standard streams, its terminal and its signals. */
import { once } from "node:events";
import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl.js";
import type { Result } from "../api/command/command.js";
import type { CommandOptions } from "../api/command/options.js";
import type { ChildProcess } from "../api/command/start.js";
import type { Machine } from "../api/machine.js";

const FORWARDED_SIGNALS = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"] as const;
/** How long a command has to act on one of those before it is killed. */
const GRACE_MS = 2000;

/** Runs `argv` with live streams, and resolves when its output has been written. */
export async function runAttached(
  machine: Machine,
  argv: readonly string[],
  options: CommandOptions,
): Promise<Result> {
  const onTerminal = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
  const terminal = onTerminal ? { cols: process.stdout.columns, rows: process.stdout.rows } : undefined;
  const child = machine.spawn(argv, {
    ...options,
    stdin: standardInput(),
    mergeStderr: outputsAreOneFile(),
    terminal,
  });
  forwardSignals(child, onTerminal);
  const restore = onTerminal ? takeTerminal(child) : undefined;
  try {
    const outputs = [copy(child.stdout, process.stdout), copy(child.stderr, process.stderr)];
    await Promise.all([child.wait(), ...outputs]);
    // A limit may have ended a background job while its output was awaited.
    return await child.wait();
  } finally {
    restore?.();
  }
}

/**
 * Passes every key on to the guest's terminal, ^C included. Returns the function that undoes this.
 * Node undoes it too if it exits first, even by an uncaught error.
 */
function takeTerminal(child: ChildProcess): () => void {
  const resize = (): void => child.resize(process.stdout.columns, process.stdout.rows);
  process.stdin.setRawMode(true);
  process.stdout.on("resize", resize);
  return () => {
    process.stdout.off("resize", resize);
    // A terminal that has gone has no mode to restore.
    process.stdin.on("error", () => undefined).setRawMode(false);
  };
}

/** An interactive shell ignores SIGTERM, so on a terminal every one of these is a hang-up. */
function forwardSignals(child: ChildProcess, onTerminal: boolean): void {
  for (const signal of FORWARDED_SIGNALS) {
    process.on(signal, () => {
      child.killAll(onTerminal ? "SIGHUP" : signal);
      setTimeout(() => child.killAll("SIGKILL"), GRACE_MS);
    });
  }
}

/** A generator, so that standard input is not even opened until the program reads it. */
async function* standardInput(): AsyncIterable<Uint8Array> {
  yield* process.stdin.iterator({ destroyOnReturn: false });
}

function outputsAreOneFile(): boolean {
  const [output, error] = [STDOUT_FILENO, STDERR_FILENO].map((fd) => fstatSync(fd, { bigint: true }));
  if (output.ino === 0n) return isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
  return output.ino === error.ino && output.dev === error.dev;
}

/** When our reader goes away, the program's pipe is closed in turn, and it gets SIGPIPE. */
async function copy(from: ReadableStream<Uint8Array>, to: NodeJS.WriteStream): Promise<void> {
  const reader = from.getReader();
  void once(to, "error").then(() => reader.cancel());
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
