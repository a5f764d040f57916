/** Binaryen's thread. It is told where the package is, and answers each module with its new form. */
import { parentPort, workerData } from "node:worker_threads";
import { asyncify } from "../toolchain/asyncify.js";

// What binaryen prints is the cause of a failure, and belongs in the error and not on the host's terminal.
let complaint = "";
console.error = console.warn = console.log = (text: string) => void (complaint ||= text);

const { default: binaryen } = await import(workerData as string);

parentPort!.on("message", (module: Uint8Array) => {
  complaint = "";
  try {
    parentPort!.postMessage(asyncify(binaryen, module));
  } catch (error) {
    throw new Error(complaint || (error as Error).message, { cause: error });
  }
});
