/** Commands: functions of the host's, which run as real processes. */
import { Errno } from "../../abi/errno.js";
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../abi/fcntl.js";
import { Signal } from "../../abi/signal.js";
import { areEqual, type Data, toBytes, toText } from "../base/bytes.js";
import { hasErrno, messageOf } from "../base/errors.js";
import { concatenate } from "../base/memory.js";
import { type Calls, CHUNK_SIZE } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import { exitWithMessage } from "../engines/ending.js";
import { FileSystem } from "../fs/file-system.js";
import type { Job } from "../run/jobs.js";
import type { Process } from "../run/process.js";
import { namingModule } from "../wasm/binary.js";
import type { Loadable, Surroundings } from "./loadable.js";

export interface CommandInput extends ReadableStream<Uint8Array> {
  /** All that is left of it. */
  bytes(): Promise<Uint8Array>;
  text(): Promise<string>;
}

export interface CommandOutput extends WritableStream<Data> {
  /** Resolves when the bytes have been taken. */
  write(data: Data): Promise<void>;
}

export interface CommandContext {
  /** The name that it was run under, and the arguments after that. */
  readonly name: string;
  readonly args: string[];
  readonly env: Record<string, string>;
  readonly cwd: string;
  readonly stdin: CommandInput;
  readonly stdout: CommandOutput;
  readonly stderr: CommandOutput;
  /** With the process's own directory and permissions. */
  readonly fs: FileSystem;
  /** Aborted when the process has ended, as when it is killed. All its streams and files fail from then on. */
  readonly signal: AbortSignal;
}

/** Its result is its exit status: 0 if it has none. If it throws, the message is printed and the status is 1. */
export type CommandFunction = (context: CommandContext) => Promise<number | void> | number | void;

/** The file that stands for a command. */
export function commandStub(name: string): Uint8Array {
  return namingModule("kwasi:command", name);
}

/** @internal */
export function findCommand(
  bytes: Uint8Array,
  commands: Readonly<Record<string, CommandFunction>>,
): Loadable | undefined {
  const command = Object.entries(commands).find(([name]) => areEqual(commandStub(name), bytes))?.[1];
  if (!command) return undefined;
  return {
    paths: "native",
    initialBytes: 0,
    // The function is started outside the scheduler, like any other code of the host's.
    instantiate: (process, surroundings) => ({
      run: () => void start(process, surroundings, command),
      abandon: () => undefined,
    }),
  };
}

function start(process: Process, surroundings: Surroundings, command: CommandFunction): void {
  process.become(undefined);
  const invocation = new Invocation(process, surroundings);
  process.scheduler.wake();
  queueMicrotask(() => void invocation.run(command));
}

class Invocation {
  readonly #context: CommandContext;
  /** The process can make one call at a time, so its writes take turns. */
  #lastJob: Promise<unknown> = Promise.resolve();
  /** The tasks that are working for it, and must end with it. */
  readonly #shadows = new Set<Process>();

  constructor(
    private readonly process: Process,
    private readonly surroundings: Surroundings,
  ) {
    const { calls } = process;
    const [name = "", ...args] = calls.arguments();
    const variables = calls.environment().map((entry) => entry.split(/=(.*)/s).slice(0, 2));
    const ended = new AbortController();
    void process.ending.then(() => {
      for (const shadow of this.#shadows) shadow.signal(Signal.SIGKILL);
      ended.abort();
    });
    this.#context = {
      name,
      args,
      env: Object.fromEntries(variables) as Record<string, string>,
      cwd: workingDirectory(calls),
      stdin: this.#input(),
      stdout: this.#output(STDOUT_FILENO),
      stderr: this.#output(STDERR_FILENO),
      fs: new FileSystem((job) => this.#performAside(job)),
      signal: ended.signal,
    };
  }

  async run(command: CommandFunction): Promise<void> {
    const { process } = this;
    let finish: Routine;
    try {
      const status = (await command(this.#context)) ?? 0;
      if (!Number.isInteger(status)) throw new TypeError("its function must return an integer, or nothing");
      finish = process.calls.exit(status);
    } catch (error) {
      finish = exitWithMessage(process, messageOf(error), 1, "");
    }
    await this.#enqueue(finish).catch(() => undefined);
  }

  async #performAside<T>(job: Job<T>): Promise<T> {
    const { processes, jobs } = this.surroundings;
    const shadow = processes.createShadow(this.process);
    this.#shadows.add(shadow);
    return jobs.perform(shadow, job).finally(() => this.#shadows.delete(shadow));
  }

  #enqueue<T>(routine: Routine<T>): Promise<T> {
    const job = this.#lastJob.then(() => this.process.performInTurn(routine));
    this.#lastJob = job.catch(() => undefined);
    return job;
  }

  /** A task of its own reads, so that waiting for input holds up no output. */
  #input(): CommandInput {
    const { process } = this;
    const reader = this.surroundings.processes.createShadow(process);
    if (process.calls.isOpen(STDIN_FILENO)) process.pass(STDIN_FILENO, reader, STDIN_FILENO);
    this.#shadows.add(reader);

    const source: UnderlyingDefaultSource<Uint8Array> = {
      async pull(controller) {
        const buffer = new Uint8Array(CHUNK_SIZE);
        const count = await reader.performInTurn(reader.calls.read(STDIN_FILENO, buffer));
        if (count > 0) controller.enqueue(buffer.slice(0, count));
        else controller.close();
      },
    };
    const stream = new ReadableStream(source, { highWaterMark: 0 });
    const bytes = (): Promise<Uint8Array> => readToEnd(stream);
    return Object.assign(stream, { bytes, text: async () => toText(await bytes()) });
  }

  #output(fd: number): CommandOutput {
    const write = (data: Data): Promise<void> =>
      this.#enqueue(this.process.calls.write(fd, toBytes(data).slice()));
    const writeUnawaited = (data: Data): Promise<void> => {
      const written = write(data);
      // A guest can make a write fail, and that must not be an unhandled rejection in the host.
      written.catch(() => undefined);
      return written;
    };
    return Object.assign(new WritableStream<Data>({ write }), { write: writeUnawaited });
  }
}

/** Empty if it has been removed, or lies too deep to name. */
function workingDirectory(calls: Calls): string {
  try {
    return calls.getcwd();
  } catch (error) {
    if (!hasErrno(error, Errno.ENOENT, Errno.ERANGE)) throw error;
    return "";
  }
}

/** As much as `run` would collect by default. A guest must not be able to fill the host's memory. */
const WHOLE_INPUT_MAX = 64 << 20;

async function readToEnd(stream: ReadableStream<Uint8Array>): Promise<Uint8Array> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let total = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    total += next.value.length;
    if (total > WHOLE_INPUT_MAX) throw new RangeError("the input is larger than 64 MiB; read it as a stream");
    chunks.push(next.value);
  }
  return concatenate(chunks);
}
