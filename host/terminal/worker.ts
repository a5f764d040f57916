/** The worker in which a <kwasi-terminal> keeps its machine. worker-machine.ts is the page's side. */
import { Machine } from "../api/machine.js";
import type { BootOptions, TerminalSize, ToolchainProgress } from "../api/public.js";
import type { EmbeddedModule } from "../base/embedded.js";
import { messageOf } from "../base/errors.js";
import { platformWithPacks } from "../browser/packs.js";
import { shareProcess } from "./remote.js";

export type WorkerRequest =
  | { type: "boot"; options: BootOptions }
  | { type: "spawn"; argv: string[]; terminal: TerminalSize; port: MessagePort }
  | { type: "close" };

/** What the worker says unasked: something that has gone wrong, or how far a download has come ("" once it is over). */
export type WorkerNotice = { warning: string } | { status: string };

/** The worker has no URL that a pack could be relative to, so it has the page import one. It comes with a port. */
export type PackRequest = { pack: string };
export type PackAnswer = { default: EmbeddedModule } | { failure: string };

let booting: Promise<Machine>;

const notify = (notice: WorkerNotice): void => postMessage(notice);

function askForPack(pack: string): Promise<{ default: EmbeddedModule }> {
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }: MessageEvent<PackAnswer>) => {
      port1.close();
      if ("failure" in data) reject(new Error(data.failure));
      else resolve(data);
    };
    postMessage({ pack } satisfies PackRequest, { transfer: [port2] });
  });
}

const platform = platformWithPacks(askForPack);
const boot = (options: BootOptions): Promise<Machine> => Machine.boot(platform, options);

/** Adds the options that are functions, which the page cannot send. */
function withNotices(options: BootOptions): BootOptions {
  const { toolchain } = options;
  if (typeof toolchain === "object") toolchain.onProgress = showDownloads();
  for (const mount of Object.values(options.mounts ?? {}))
    if (mount.type === "opfs") mount.onWarning = (warning) => notify({ warning });
  return options;
}

/** A page gives the same starter files at every visit. They must not replace what the reader has made of them. */
async function bootKeepingEdits(options: BootOptions): Promise<Machine> {
  const files = { ...options.files };
  const images = Object.entries(options.mounts ?? {}).filter(([, { type }]) => type === "opfs");
  if (images.length === 0 || Object.keys(files).length === 0) return boot(options);

  const scout = await boot({ ...options, files: {} });
  const deviceOf = (path: string): Promise<number | undefined> =>
    scout.fs.lstat(path).then(
      ({ dev }) => dev,
      () => undefined,
    );
  const lasting = await Promise.all(images.map(([path]) => deviceOf(path)));
  for (const path of Object.keys(files)) if (lasting.includes(await deviceOf(path))) delete files[path];
  await scout.close();
  return boot({ ...options, files });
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
  if (request.type === "boot") booting = bootKeepingEdits(withNotices(request.options));
  const machine = await booting;
  if (request.type === "spawn")
    shareProcess(machine.spawn(request.argv, { terminal: request.terminal }), request.port);
  if (request.type === "close") await machine.close();
}

/** Each request comes with a port for its answer, which is null or the message of an error. */
onmessage = async ({ data, ports: [answer] }: MessageEvent<WorkerRequest>) => {
  answer.postMessage(await obey(data).then(() => null, messageOf));
};
