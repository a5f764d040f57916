/** The worker in which a <kwasi-terminal> keeps its machine. worker-machine.ts is the page's side. */
import { messageOf } from "../errors.js";
import { boot, type BootOptions, type Machine, type TerminalSize, type ToolchainProgress } from "../index.js";
import { shareProcess } from "./remote.js";

export type WorkerRequest =
  | { type: "boot"; options: BootOptions }
  | { type: "spawn"; argv: string[]; terminal: TerminalSize; port: MessagePort }
  | { type: "close" };

/** What the worker says unasked: something that has gone wrong, or how far a download has come ("" once it is over). */
export type WorkerNotice = { warning: string } | { status: string };

let booting: Promise<Machine>;

const notify = (notice: WorkerNotice): void => postMessage(notice);

/** Adds the options that are functions, which the page cannot send. */
function withNotices(options: BootOptions): BootOptions {
  const { toolchain } = options;
  if (typeof toolchain === "object") toolchain.onProgress = showDownloads();
  return options;
}

function showDownloads(): (progress: ToolchainProgress) => void {
  const downloads = new Map<string, string>();
  let shown = "";
  return ({ file, loaded, total }) => {
    if (loaded === total) downloads.delete(file);
    else downloads.set(file, `loading ${file}: ${Math.round(loaded / 1e6)} MB`);
    const [status = ""] = downloads.values();
    if (status !== shown) notify({ status: (shown = status) });
  };
}

async function obey(request: WorkerRequest): Promise<void> {
  if (request.type === "boot") booting = boot(withNotices(request.options));
  const machine = await booting;
  if (request.type === "spawn")
    shareProcess(machine.spawn(request.argv, { terminal: request.terminal }), request.port);
  if (request.type === "close") await machine.close();
}

/** Each request comes with a port for its answer, which is null or the message of an error. */
onmessage = async ({ data, ports: [answer] }: MessageEvent<WorkerRequest>) => {
  answer.postMessage(await obey(data).then(() => null, messageOf));
};
