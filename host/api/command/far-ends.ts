/** The far ends of a command's streams: the host tasks that write its input and read its output. */
import { Errno } from "../../../abi/errno.js";
import { FIOAWAITREADER } from "../../../abi/ioctl.js";
import { Signal } from "../../../abi/signal.js";
import { type Data, isData, toBytes } from "../../base/bytes.js";
import { hasErrno, SystemError } from "../../base/errors.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import { awaiting, type Routine } from "../../binding/routine.js";
import type { Process } from "../../run/process.js";

/** Each task has its end as this descriptor. */
export const END = 7;
const END_OF_FILE_KEY = Uint8Array.of(4);

export class FarEnd {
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

/** In a clone, nobody is at the far end of a stream. Output is thrown away, and no input ever comes. */
export function discardOutput(copy: Process): void {
  copy.schedule(readAndExit(copy.calls));
  copy.ready();
}

function* readAndExit(calls: Calls): Routine {
  while ((yield* calls.read(END, readBuffer)) > 0);
  yield* calls.exit(0);
}
