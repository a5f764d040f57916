/** The worker in which a <kwasi-terminal> keeps its machine. worker-machine.ts is the page's side. */
import { messageOf } from "../errors.js";
import { boot, type BootOptions, type Machine, type TerminalSize } from "../index.js";
import { shareProcess } from "./remote.js";

export type WorkerRequest =
  | { type: "boot"; options: BootOptions }
  | { type: "spawn"; argv: string[]; terminal: TerminalSize; port: MessagePort }
  | { type: "close" };

let booting: Promise<Machine>;

async function obey(request: WorkerRequest): Promise<void> {
  if (request.type === "boot") booting = boot(request.options);
  const machine = await booting;
  if (request.type === "spawn")
    shareProcess(machine.spawn(request.argv, { terminal: request.terminal }), request.port);
  if (request.type === "close") await machine.close();
}

/** Each request comes with a port for its answer, which is null or the message of an error. */
onmessage = async ({ data, ports: [answer] }: MessageEvent<WorkerRequest>) => {
  answer.postMessage(await obey(data).then(() => null, messageOf));
};
