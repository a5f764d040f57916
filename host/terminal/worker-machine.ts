/** A machine in a worker, where no program can hold up the page, and where it can mount `opfs`. */
import type { TerminalSize } from "../api/command/options.js";
import { messageOf } from "../base/errors.js";
import type { BootOptions } from "../boot/options.js";
import { WebSource } from "../toolchain/web-source.js";
import { type RemoteProcess, remoteProcess } from "./remote.js";
import type { PackAnswer, PackRequest, WorkerNotice, WorkerRequest } from "./worker.js";

/** A program that cannot be preempted must not keep the worker alive for ever. */
const CLOSE_PATIENCE_MS = 5000;

let workerUrl: string | undefined;

/** A blob works under every bundler, and when kwasi comes from another origin. Only a page that boots loads it. */
async function startWorker(): Promise<Worker> {
  const { WORKER_SOURCE } = await import("./worker-source.js");
  workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  return new Worker(workerUrl, { name: "kwasi" });
}

async function importPack(name: string): Promise<PackAnswer> {
  try {
    const { PACK_IMPORTS } = await import("./worker-source.js");
    return { default: (await PACK_IMPORTS[name]()).default };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

/** No URL can be relative to a blob. */
function locateToolchain({ toolchain }: BootOptions): BootOptions["toolchain"] {
  return toolchain && { url: new WebSource(toolchain === true ? {} : toolchain).location };
}

export class WorkerMachine {
  private constructor(private readonly worker: Worker) {}

  static async boot(options: BootOptions, onNotice: (notice: WorkerNotice) => void): Promise<WorkerMachine> {
    if (options.commands)
      throw new TypeError(
        "functions cannot be sent to a worker: for `commands`, boot() and attach() yourself",
      );
    const machine = new WorkerMachine(await startWorker());
    machine.worker.onmessage = async ({ data, ports }: MessageEvent<WorkerNotice | PackRequest>) => {
      if ("pack" in data) ports[0].postMessage(await importPack(data.pack));
      else onNotice(data);
    };
    try {
      await machine.#ask({ type: "boot", options: { ...options, toolchain: locateToolchain(options) } });
    } catch (error) {
      machine.worker.terminate();
      throw error;
    }
    return machine;
  }

  async spawn(argv: string[], terminal: TerminalSize): Promise<RemoteProcess> {
    const { port1, port2 } = new MessageChannel();
    await this.#ask({ type: "spawn", argv, terminal, port: port2 }, port2);
    return remoteProcess(port1);
  }

  /** Flushes its disks, and ends the worker. */
  async close(): Promise<void> {
    const tooLate = new Promise((resolve) => setTimeout(resolve, CLOSE_PATIENCE_MS));
    await Promise.race([this.#ask({ type: "close" }), tooLate]).finally(() => this.worker.terminate());
  }

  #ask(request: WorkerRequest, ...transfer: Transferable[]): Promise<void> {
    return new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data: failure }: MessageEvent<string | null>) => {
        port1.close();
        if (failure === null) resolve();
        else reject(new Error(failure));
      };
      this.worker.onerror = ({ message }) =>
        reject(
          new Error(message || "cannot start a worker: the page's Content-Security-Policy must allow blob:"),
        );
      this.worker.postMessage(request, [port2, ...transfer]);
    });
  }
}
