/** Handing modules to binaryen's thread. All the machines of a host share one, and take turns. */
import { LoadError, messageOf } from "../base/errors.js";
import { type BinaryenThread, remembered, type ToolchainSource } from "./source.js";

/** A module can be made to take binaryen hours, and every other would wait behind it. */
const JOB_SECONDS_MAX = 300;

const threads = new Map<string, Promise<BinaryenThread>>();
let lastJob: Promise<unknown> = Promise.resolve();

/** Rejects with a LoadError. Aborting `signal` ends the job, or keeps it from starting. */
export function runAsyncify(
  source: ToolchainSource,
  module: Uint8Array,
  signal: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const job = lastJob.then(() => runJob(source, module, signal));
  lastJob = job.catch(() => undefined);
  return job;
}

async function runJob(
  source: ToolchainSource,
  module: Uint8Array,
  signal: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  signal.throwIfAborted();
  const thread = await remembered(threads, source.location, () => source.startBinaryen());
  let timer: ReturnType<typeof setTimeout> | undefined;
  const cutShort = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, 1000 * JOB_SECONDS_MAX, new Error(`it took over ${JOB_SECONDS_MAX} seconds`));
    signal.onabort = () => reject(signal.reason);
    if (signal.aborted) reject(signal.reason);
  });
  try {
    return await Promise.race([thread.asyncify(module), cutShort]);
  } catch (error) {
    threads.delete(source.location);
    thread.terminate();
    throw new LoadError(`the module imports fork, but binaryen cannot prepare it: ${messageOf(error)}`);
  } finally {
    clearTimeout(timer);
  }
}
