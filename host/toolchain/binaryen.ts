/** Handing modules to binaryen's thread. All the machines of a host share one, and take turns. */
import { LoadError, messageOf } from "../errors.js";
import { type BinaryenThread, remembered, type ToolchainSource } from "./source.js";

const threads = new Map<string, Promise<BinaryenThread>>();
let lastJob: Promise<unknown> = Promise.resolve();

/** Rejects with a LoadError. */
export function runAsyncify(source: ToolchainSource, module: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  const job = lastJob.then(() => runJob(source, module));
  lastJob = job.catch(() => undefined);
  return job;
}

async function runJob(source: ToolchainSource, module: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  const thread = await remembered(threads, source.location, () => source.startBinaryen());
  try {
    return await thread.asyncify(module);
  } catch (error) {
    threads.delete(source.location);
    thread.terminate();
    throw new LoadError(`the module imports fork, but binaryen cannot prepare it: ${messageOf(error)}`);
  }
}
