/** A process on a terminal, carried over a MessagePort. Not every browser can transfer the streams themselves. */
import type { Result } from "../api/command/command.js";
import type { ChildProcess } from "../api/command/start.js";
import { messageOf } from "../base/errors.js";

/** What a terminal needs of a process. `machine.spawn(argv, { terminal })` gives one. */
export type TerminalProcess = Pick<ChildProcess, "stdin" | "stdout" | "resize">;
export type RemoteProcess = TerminalProcess & Pick<ChildProcess, "wait">;

type Request =
  | { type: "input"; data: Uint8Array | string }
  | { type: "resize"; cols: number; rows: number }
  | { type: "read" | "hang-up" };

/** Each "read" gets one reply, so output waits in the machine until the page is ready for it. */
type Reply =
  { type: "output"; data: Uint8Array } | { type: "end"; result: Result } | { type: "error"; message: string };

/** Serves `child` to the `remoteProcess` at the other end of `port`. */
export function shareProcess(child: RemoteProcess, port: MessagePort): void {
  const input = child.stdin.getWriter();
  const output = child.stdout.getReader();
  const read = async (): Promise<Reply> => {
    try {
      const { value } = await output.read();
      return value ? { type: "output", data: value } : { type: "end", result: await child.wait() };
    } catch (error) {
      return { type: "error", message: messageOf(error) };
    }
  };
  port.onmessage = async ({ data: request }: MessageEvent<Request>) => {
    // Keys that arrive after the process has ended go nowhere.
    if (request.type === "input") await input.write(request.data).catch(() => undefined);
    else if (request.type === "resize") child.resize(request.cols, request.rows);
    else if (request.type === "read") port.postMessage(await read());
    else await output.cancel().then(async () => port.postMessage(await read()));
  };
}

/** The process that `shareProcess` serves. `wait()` settles once its output has been read, or cancelled. */
export function remoteProcess(port: MessagePort): RemoteProcess {
  const send = (request: Request): void => port.postMessage(request);
  let output: ReadableStreamDefaultController<Uint8Array> | undefined;
  let onOutput: (() => void) | undefined;
  const stdout = new ReadableStream<Uint8Array>({
    start: (controller) => void (output = controller),
    pull() {
      send({ type: "read" });
      return new Promise((resolve) => (onOutput = resolve));
    },
    cancel() {
      output = undefined;
      send({ type: "hang-up" });
    },
  });
  const ended = new Promise<Result>((resolve, reject) => {
    port.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      onOutput?.();
      if (reply.type === "output") return output?.enqueue(reply.data);
      port.onmessage = null;
      port.close();
      output?.close();
      if (reply.type === "end") resolve(reply.result);
      else reject(new Error(reply.message));
    };
  });
  // Nobody has to wait.
  ended.catch(() => undefined);
  return {
    stdin: new WritableStream({ write: (data) => send({ type: "input", data }) }),
    stdout,
    resize: (cols, rows) => send({ type: "resize", cols, rows }),
    wait: () => ended,
  };
}
