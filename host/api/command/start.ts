/** The two ways to start a command: for its result, or for its streams. */
import { NSIG, Signal } from "../../../abi/signal.js";
import { concatenate } from "../../base/memory.js";
import type { System } from "../../boot/system.js";
import { Command, type CommandDefaults, type Result, type SignalName } from "./command.js";
import type { Output } from "./far-ends.js";
import { checkCommand, checkTerminalSize, type CommandOptions, type SpawnOptions } from "./options.js";

export interface ChildProcess {
  readonly pid: number;
  readonly stdin: WritableStream<Uint8Array | string>;
  /** The program waits when it has written more than is being read. */
  readonly stdout: ReadableStream<Uint8Array>;
  readonly stderr: ReadableStream<Uint8Array>;
  /** The default is SIGTERM. */
  kill(signal?: SignalName | number): void;
  /** The same, for every process that descends from it as well. */
  killAll(signal?: SignalName | number): void;
  /** The result's output is empty: that goes to the streams. A later call tells of a limit that has struck since. */
  wait(): Promise<Result>;
  /** Changes the size of its terminal. */
  resize(cols: number, rows: number): void;
}

/**
 * Resolves when the first process has ended, and no other can add to the output.
 * @internal
 */
export async function run(
  system: System,
  defaults: CommandDefaults,
  argv: readonly string[],
  options: CommandOptions,
): Promise<Result> {
  checkCommand(argv, options);
  const command = new Command(system.processes, defaults, argv, options);
  const { streams } = command;
  streams.stdin.feed(options.stdin ?? "", (error) => command.fail(error));

  const admit = command.limitOutput(defaults.limits.outputBytes);
  const collect = async (output: Output): Promise<Uint8Array> => {
    const chunks: Uint8Array[] = [];
    await output.drain((chunk) => void chunks.push(admit(chunk)));
    return concatenate(chunks);
  };
  const outputs = Promise.all([collect(streams.stdout), collect(streams.stderr)]);
  return system.scheduler.waitFor(outputs.then(([stdout, stderr]) => command.result(stdout, stderr)));
}

/** @internal */
export function spawn(
  system: System,
  defaults: CommandDefaults,
  argv: readonly string[],
  options: SpawnOptions,
): ChildProcess {
  checkCommand(argv, options);
  const command = new Command(system.processes, defaults, argv, options);
  const { streams } = command;
  const stdin = streams.stdin.writable();
  if (options.stdin !== undefined) {
    // The stream is locked, to show that the input is spoken for.
    stdin.getWriter();
    streams.stdin.feed(options.stdin, (error) => command.fail(error));
  }
  const wait = (): Promise<Result> => command.result(new Uint8Array(), new Uint8Array());
  // This closes standard input at the end, even if nobody else waits.
  system.scheduler.waitFor(wait()).catch(() => undefined);
  // Streams hold nothing back in the host, so they need no limit unless one was asked for.
  const admit = command.limitOutput(defaults.chosenLimits.outputBytes ?? Infinity);
  return {
    pid: command.process.pid,
    stdin,
    stdout: streams.stdout.readable(admit),
    stderr: streams.stderr.readable(admit),
    kill: (signal = "SIGTERM") => command.process.signal(signalNumber(signal)),
    killAll: (signal = "SIGTERM") => command.signalAll(signalNumber(signal)),
    wait,
    resize(cols, rows) {
      checkTerminalSize({ cols, rows });
      streams.resize({ cols, rows });
    },
  };
}

function signalNumber(signal: SignalName | number): number {
  const number = typeof signal === "string" ? Signal[signal] : signal;
  if (!Number.isInteger(number) || number < 1 || number >= NSIG)
    throw new TypeError(`unknown signal ${signal}`);
  return number;
}
