/** A command's standard streams: ordinary pipes, with a host task at the far end of each. */
import { Errno } from "../abi/errno.js";
import { FIOAWAITREADER } from "../abi/ioctl.js";
import { Signal } from "../abi/signal.js";
import { type Data, isData, toBytes } from "./bytes.js";
import { hasErrno, SystemError } from "./errors.js";
import { CHUNK_SIZE } from "./kernel/calls.js";
import type { Process } from "./process.js";
import { awaiting, blocking, type Routine, writeAll } from "./routine.js";
import type { Identity } from "./users.js";

abstract class HostEnd {
  protected readonly task: Process;
  protected readonly fd: number;

  /** Makes a pipe, and gives `child` one end of it as each of `childFds`. */
  constructor(child: Process, owner: Identity, childFds: readonly number[], childReads: boolean) {
    this.task = child.scheduler.createTask(owner);
    const { calls } = this.task;
    try {
      const [readFd, writeFd] = calls.pipe();
      const [ours, theirs] = childReads ? [writeFd, readFd] : [readFd, writeFd];
      for (const fd of childFds) calls.kernel.exports.process_pass(this.task.pid, theirs, child.pid, fd);
      calls.close(theirs);
      this.fd = ours;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    this.task.signal(Signal.SIGKILL);
  }
}

/** The program has stopped reading, or has ended. */
function isHangUp(error: unknown): boolean {
  return hasErrno(error, Errno.EPIPE, Errno.ECANCELED);
}

export class InputPipe extends HostEnd {
  constructor(child: Process, owner: Identity, childFd: number) {
    super(child, owner, [childFd], true);
  }

  writable(): WritableStream<Uint8Array | string> {
    return new WritableStream({
      write: (chunk) =>
        this.task.perform(writeAll(this.task.calls, this.fd, toBytes(chunk))).catch((error: unknown) => {
          throw isHangUp(error) ? new SystemError(Errno.EPIPE, "write") : error;
        }),
      close: () => this.close(),
      abort: () => this.close(),
    });
  }

  /** Writes all of `source`, and closes. What the program does not read is no error, but a failing source is. */
  feed(source: Data | ReadableStream<Data> | AsyncIterable<Data>, onError: (error: unknown) => void): void {
    const chunks = isData(source) ? undefined : iterate(source);
    const routine = chunks ? this.#copy(chunks) : writeAll(this.task.calls, this.fd, toBytes(source as Data));
    void this.task
      .perform(routine)
      .catch((error: unknown) => {
        if (!isHangUp(error)) onError(error);
        return chunks?.return?.();
      })
      .catch(() => undefined)
      .finally(() => this.close());
  }

  /** Takes a chunk only when the program asks, so one that never reads consumes none of a live source. */
  *#copy(chunks: AsyncIterator<Data>): Routine {
    const { calls } = this.task;
    for (;;) {
      yield* blocking(() => calls.ioctl(this.fd, FIOAWAITREADER));
      const next = yield* awaiting(chunks.next());
      if (next.done) return;
      yield* writeAll(calls, this.fd, toBytes(next.value));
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

export class OutputPipe extends HostEnd {
  constructor(child: Process, owner: Identity, childFds: readonly number[]) {
    super(child, owner, childFds, false);
  }

  /** Passes on each chunk, until no process can write another. If `consume` returns a promise, it waits for that. */
  async drain(consume: (chunk: Uint8Array) => Promise<void> | void): Promise<void> {
    try {
      await this.task.perform(this.#copy(consume));
    } catch (error) {
      if (!isHangUp(error)) throw error;
    } finally {
      this.close();
    }
  }

  readable(): ReadableStream<Uint8Array> {
    let onDemand: (() => void) | undefined;
    let cancelled = false;
    const source: UnderlyingDefaultSource<Uint8Array> = {
      start: (controller) => {
        const enqueue = (chunk: Uint8Array): Promise<void> | void => {
          controller.enqueue(chunk);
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
      const count = yield* blocking(() => this.task.calls.read(this.fd, readBuffer));
      if (count === 0) return;
      const wait = consume(readBuffer.slice(0, count));
      if (wait) yield* awaiting(wait);
    }
  }
}
