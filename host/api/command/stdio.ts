/** A command's standard streams: ordinary pipes or a terminal, with a host task at the far end of each. */
import { Errno } from "../../../abi/errno.js";
import { O_NOCTTY, O_RDWR, STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../../abi/fcntl.js";
import { FIOAWAITREADER, TIOCGPTN, TIOCSWINSZ } from "../../../abi/ioctl.js";
import { Signal } from "../../../abi/signal.js";
import { type Data, isData, toBytes } from "../../base/bytes.js";
import { hasErrno, SystemError } from "../../base/errors.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import type { SpawnOptions, TerminalSize } from "./options.js";
import type { ProcessTable } from "../../run/table.js";
import type { Process } from "../../run/process.js";
import { awaiting, type Routine } from "../../binding/routine.js";
import type { Identity } from "../../base/users.js";

/** Each task has its end as this descriptor. */
const END = 7;
const END_OF_FILE_KEY = Uint8Array.of(4);

/** The host's end of one stream. */
class FarEnd {
  /** Set while the task may still be without its descriptor. */
  connected: Promise<void> | undefined;

  constructor(readonly task: Process) {}

  perform(routine: Routine): Promise<void> {
    return this.connected?.then(() => this.task.perform(routine)) ?? this.task.perform(routine);
  }

  write(data: Data): Promise<void> {
    return this.perform(this.task.calls.write(END, toBytes(data)));
  }

  close(): void {
    if (this.connected) void this.connected.then(() => this.close());
    else this.task.signal(Signal.SIGKILL);
  }
}

export class StandardStreams {
  readonly stdin: Input;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly #ends: readonly FarEnd[];

  constructor(
    private readonly processes: ProcessTable,
    private readonly child: Process,
    private readonly owner: Identity,
    private readonly options: SpawnOptions,
  ) {
    const { terminal } = options;
    this.#ends = [STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO].map(
      () => new FarEnd(processes.createTask(owner)),
    );
    const [input, output, error] = this.#ends;
    input.task.standIn = () => undefined;
    output.task.standIn = error.task.standIn = discardOutput;
    this.stdin = new Input(input, terminal !== undefined);
    // A terminal hangs up when nobody holds its master side, so the two ends go together.
    this.stdout = new Output(output, () => terminal && input.close());
    this.stderr = new Output(error, () => undefined);
  }

  /** Gives the child its three descriptors. It is the child that must run this. */
  *connect(): Routine {
    const { terminal, mergeStderr = terminal !== undefined } = this.options;
    const [input, output, error] = this.#ends.map(({ task }) => task);
    if (terminal) {
      yield* this.#connectTerminal(input, output, terminal);
    } else {
      this.#pipe(input, STDIN_FILENO);
      this.#pipe(output, STDOUT_FILENO);
    }
    this.#pipe(error, STDERR_FILENO);
    if (mergeStderr) this.child.calls.dup3(STDOUT_FILENO, STDERR_FILENO);
  }

  /** For when the child's setting up has slept. Whatever is asked of the streams waits for it, and if it fails they close. */
  holdUntil(settingUp: Promise<void>): void {
    const release = (): void => this.#ends.forEach((end) => (end.connected = undefined));
    const connected = settingUp.then(release, () => {
      release();
      this.close();
    });
    for (const end of this.#ends) end.connected = connected;
  }

  resize(size: TerminalSize): void {
    const { task: output, connected } = this.#ends[STDOUT_FILENO];
    if (!this.options.terminal) throw new Error("the command has no terminal");
    if (connected) return void connected.then(() => this.resize(size));
    if (output.hasEnded) return;
    // The task that has the master side may be asleep.
    const helper = this.processes.createTask(this.owner);
    output.pass(END, helper, END);
    helper.takeOver(resizeAndExit(helper.calls, size));
  }

  close(): void {
    for (const end of this.#ends) end.close();
  }

  #pipe(task: Process, childFd: number): void {
    const ends = task.calls.pipe();
    const [theirs, ours] = childFd === STDIN_FILENO ? ends : [ends[1], ends[0]];
    task.pass(theirs, this.child, childFd);
    task.calls.dup3(ours, END);
    for (const fd of ends) task.calls.close(fd);
  }

  /** The child leads a session, so the terminal that it opens becomes its controlling one. */
  *#connectTerminal(input: Process, output: Process, size: TerminalSize): Routine {
    const unit = yield* awaiting(output.start(openMaster(output.calls, size)));
    output.pass(END, input, END);
    const { calls } = this.child;
    calls.dup3(yield* calls.open(`/dev/pts/${unit}`, O_RDWR), STDOUT_FILENO);
  }
}

/** Makes END the master side of a new terminal, and returns that terminal's number. */
function* openMaster(calls: Calls, size: TerminalSize): Routine<number> {
  calls.dup3(yield* calls.open("/dev/ptmx", O_RDWR | O_NOCTTY), END);
  yield* setSize(calls, size);
  return yield* calls.ioctl(END, TIOCGPTN);
}

function* setSize(calls: Calls, { rows, cols }: TerminalSize): Routine {
  yield* calls.ioctl(END, TIOCSWINSZ, Uint16Array.of(rows, cols, 0, 0));
}

function* resizeAndExit(calls: Calls, size: TerminalSize): Routine {
  yield* setSize(calls, size);
  yield* calls.exit(0);
}

/** In a clone, nobody is at the far end of a stream. Output is thrown away, and no input ever comes. */
function discardOutput(copy: Process): void {
  copy.schedule(readAndExit(copy.calls));
  copy.ready();
}

function* readAndExit(calls: Calls): Routine {
  while ((yield* calls.read(END, readBuffer)) > 0);
  yield* calls.exit(0);
}

/** The program has stopped reading, or has ended. */
function isHangUp(error: unknown): boolean {
  return hasErrno(error, Errno.EPIPE, Errno.EIO, Errno.ECANCELED);
}

export class Input {
  constructor(
    private readonly end: FarEnd,
    private readonly isTerminal: boolean,
  ) {}

  close(): void {
    this.end.close();
  }

  /** A terminal's input has no end but the one that is typed. */
  async #finish(): Promise<void> {
    if (this.isTerminal) await this.end.write(END_OF_FILE_KEY).catch(() => undefined);
    this.close();
  }

  writable(): WritableStream<Uint8Array | string> {
    return new WritableStream({
      write: (chunk) =>
        this.end.write(chunk).catch((error: unknown) => {
          throw isHangUp(error) ? new SystemError(Errno.EPIPE, "write") : error;
        }),
      close: () => this.#finish(),
      abort: () => this.close(),
    });
  }

  /** Writes all of `source`, and closes. What the program does not read is no error, but a failing source is. */
  feed(source: Data | ReadableStream<Data> | AsyncIterable<Data>, onError: (error: unknown) => void): void {
    const chunks = isData(source) ? undefined : iterate(source);
    const written = chunks ? this.end.perform(this.#copy(chunks)) : this.end.write(source as Data);
    void written
      .catch((error: unknown) => {
        if (!isHangUp(error)) onError(error);
        return chunks?.return?.();
      })
      .catch(() => undefined)
      .finally(() => this.#finish());
  }

  /** Takes a chunk only when the program asks, so one that never reads consumes none of a live source. */
  *#copy(chunks: AsyncIterator<Data>): Routine {
    const { calls } = this.end.task;
    for (;;) {
      if (!this.isTerminal) yield* calls.ioctl(END, FIOAWAITREADER);
      const next = yield* awaiting(Promise.resolve(chunks.next()));
      if (next.done) return;
      yield* calls.write(END, toBytes(next.value));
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

/** One buffer serves every pipe, or each command would allocate two. It is emptied as soon as a read has filled it. */
const readBuffer = new Uint8Array(CHUNK_SIZE);

export class Output {
  constructor(
    private readonly end: FarEnd,
    private readonly onClose: () => void,
  ) {}

  close(): void {
    this.end.close();
    this.onClose();
  }

  /** Passes on each chunk, until no process can write another. If `consume` returns a promise, it waits for that. */
  async drain(consume: (chunk: Uint8Array) => Promise<void> | void): Promise<void> {
    try {
      await this.end.task.scheduler.waitFor(this.end.perform(this.#copy(consume)));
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
      const count = yield* this.end.task.calls.read(END, readBuffer);
      if (count === 0) return;
      yield* awaiting(consume(readBuffer.slice(0, count)));
    }
  }
}
