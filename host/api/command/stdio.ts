/** A command's standard streams: ordinary pipes or a terminal, with a host task at the far end of each. */
import { Errno } from "../../../abi/errno.js";
import { O_NOCTTY, O_RDWR, STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../../abi/fcntl.js";
import { FIOAWAITREADER, TIOCGPTN, TIOCSWINSZ } from "../../../abi/ioctl.js";
import { Signal } from "../../../abi/signal.js";
import { type Data, isData, toBytes } from "../../base/bytes.js";
import { hasErrno, SystemError } from "../../base/errors.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import type { SpawnOptions, TerminalSize } from "../../boot/options.js";
import type { Process } from "../../run/process.js";
import { awaiting, blocking, type Routine, writeAll } from "../../binding/routine.js";
import type { Identity } from "../../base/users.js";

/** Each task has its end as this descriptor. */
const END = 7;
const END_OF_FILE_KEY = Uint8Array.of(4);

export class StandardStreams {
  readonly stdin: Input;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly #tasks: Process[] = [];

  /** Gives `child` its three descriptors. */
  constructor(
    private readonly child: Process,
    private readonly owner: Identity,
    private readonly options: SpawnOptions,
  ) {
    const { terminal, mergeStderr = terminal !== undefined } = options;
    try {
      const [input, output, error] = [this.#task(), this.#task(), this.#task()];
      if (terminal) this.#connectTerminal(input, output, terminal);
      else this.#connectPipes(input, output);
      this.#pipe(error, STDERR_FILENO);
      if (mergeStderr) child.calls.dup3(STDOUT_FILENO, STDERR_FILENO);
      input.standIn = () => undefined;
      output.standIn = error.standIn = discardOutput;
      this.stdin = new Input(input, terminal !== undefined);
      // A terminal hangs up when nobody holds its master side, so the two ends go together.
      this.stdout = new Output(output, () => terminal && close(input));
      this.stderr = new Output(error, () => undefined);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  resize(size: TerminalSize): void {
    const [, output] = this.#tasks;
    if (!this.options.terminal) throw new Error("the command has no terminal");
    if (output.status) return;
    // The task that has the master side may be asleep.
    const helper = this.child.scheduler.createTask(this.owner);
    output.pass(END, helper, END);
    setSize(helper, size);
    close(helper);
  }

  close(): void {
    this.#tasks.forEach(close);
  }

  #task(): Process {
    const task = this.child.scheduler.createTask(this.owner);
    this.#tasks.push(task);
    return task;
  }

  #connectPipes(input: Process, output: Process): void {
    this.#pipe(input, STDIN_FILENO);
    this.#pipe(output, STDOUT_FILENO);
  }

  #pipe(task: Process, childFd: number): void {
    const ends = task.calls.pipe();
    const [theirs, ours] = childFd === STDIN_FILENO ? ends : [ends[1], ends[0]];
    task.pass(theirs, this.child, childFd);
    task.calls.dup3(ours, END);
    for (const fd of ends) task.calls.close(fd);
  }

  /** The child leads a session, so the terminal that it opens becomes its controlling one. */
  #connectTerminal(input: Process, output: Process, size: TerminalSize): void {
    output.calls.dup3(output.calls.open("/dev/ptmx", O_RDWR | O_NOCTTY), END);
    output.pass(END, input, END);
    setSize(output, size);
    const { calls } = this.child;
    calls.dup3(calls.open(`/dev/pts/${output.calls.ioctl(END, TIOCGPTN)}`, O_RDWR), STDOUT_FILENO);
  }
}

/** In a clone, nobody is at the far end of a stream. Output is thrown away, and no input ever comes. */
function discardOutput(twin: Process): void {
  twin.schedule(readAndExit(twin.calls));
  twin.ready();
}

function* readAndExit(calls: Calls): Routine {
  while ((yield* blocking(() => calls.read(END, readBuffer))) > 0);
  calls.exit(0);
}

function setSize(task: Process, { rows, cols }: TerminalSize): void {
  task.calls.ioctl(END, TIOCSWINSZ, Uint16Array.of(rows, cols, 0, 0));
}

function close(task: Process): void {
  task.signal(Signal.SIGKILL);
}

/** The program has stopped reading, or has ended. */
function isHangUp(error: unknown): boolean {
  return hasErrno(error, Errno.EPIPE, Errno.EIO, Errno.ECANCELED);
}

export class Input {
  constructor(
    private readonly task: Process,
    private readonly isTerminal: boolean,
  ) {}

  close(): void {
    close(this.task);
  }

  /** A terminal's input has no end but the one that is typed. */
  async #finish(): Promise<void> {
    if (this.isTerminal)
      await this.task.perform(writeAll(this.task.calls, END, END_OF_FILE_KEY)).catch(() => undefined);
    this.close();
  }

  writable(): WritableStream<Uint8Array | string> {
    return new WritableStream({
      write: (chunk) =>
        this.task.perform(writeAll(this.task.calls, END, toBytes(chunk))).catch((error: unknown) => {
          throw isHangUp(error) ? new SystemError(Errno.EPIPE, "write") : error;
        }),
      close: () => this.#finish(),
      abort: () => this.close(),
    });
  }

  /** Writes all of `source`, and closes. What the program does not read is no error, but a failing source is. */
  feed(source: Data | ReadableStream<Data> | AsyncIterable<Data>, onError: (error: unknown) => void): void {
    const chunks = isData(source) ? undefined : iterate(source);
    const routine = chunks ? this.#copy(chunks) : writeAll(this.task.calls, END, toBytes(source as Data));
    void this.task
      .perform(routine)
      .catch((error: unknown) => {
        if (!isHangUp(error)) onError(error);
        return chunks?.return?.();
      })
      .catch(() => undefined)
      .finally(() => this.#finish());
  }

  /** Takes a chunk only when the program asks, so one that never reads consumes none of a live source. */
  *#copy(chunks: AsyncIterator<Data>): Routine {
    const { calls } = this.task;
    for (;;) {
      if (!this.isTerminal) yield* blocking(() => calls.ioctl(END, FIOAWAITREADER));
      const next = yield* awaiting(chunks.next());
      if (next.done) return;
      yield* writeAll(calls, END, toBytes(next.value));
    }
  }
}

/** Not every browser's ReadableStream can be iterated. */
function iterate(source: ReadableStream<Data> | AsyncIterable<Data>): AsyncIterator<Data> {
  if (!("getReader" in source)) return source[Symbol.asyncIterator]();
  const reader = source.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<Data>>,
    return: async () => ({ done: true, value: await reader.cancel() }),
  };
}

/** Reading never overlaps, so one buffer serves every pipe. */
const readBuffer = new Uint8Array(CHUNK_SIZE);

export class Output {
  constructor(
    private readonly task: Process,
    private readonly onClose: () => void,
  ) {}

  close(): void {
    close(this.task);
    this.onClose();
  }

  /** Passes on each chunk, until no process can write another. If `consume` returns a promise, it waits for that. */
  async drain(consume: (chunk: Uint8Array) => Promise<void> | void): Promise<void> {
    try {
      await this.task.scheduler.waitFor(this.task.perform(this.#copy(consume)));
    } catch (error) {
      if (!isHangUp(error)) throw error;
    } finally {
      this.close();
    }
  }

  /** `admit` may cut each chunk short. */
  readable(admit: (chunk: Uint8Array) => Uint8Array): ReadableStream<Uint8Array> {
    let onDemand: (() => void) | undefined;
    let cancelled = false;
    const source: UnderlyingDefaultSource<Uint8Array> = {
      start: (controller) => {
        const enqueue = (chunk: Uint8Array): Promise<void> | void => {
          const admitted = admit(chunk);
          if (admitted.length > 0) controller.enqueue(admitted);
          if (controller.desiredSize! <= 0) return new Promise((resolve) => (onDemand = resolve));
        };
        this.drain(enqueue).then(
          () => cancelled || controller.close(),
          (error) => controller.error(error),
        );
      },
      pull: () => onDemand?.(),
      cancel: () => {
        cancelled = true;
        this.close();
      },
    };
    return new ReadableStream(source, { highWaterMark: CHUNK_SIZE, size: (chunk) => chunk.length });
  }

  *#copy(consume: (chunk: Uint8Array) => Promise<void> | void): Routine {
    for (;;) {
      const count = yield* blocking(() => this.task.calls.read(END, readBuffer));
      if (count === 0) return;
      const wait = consume(readBuffer.slice(0, count));
      if (wait) yield* awaiting(wait);
    }
  }
}
