/** The toolchain in Node: two optional packages, and files of our own. */
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { LoadError } from "../base/errors.js";
import {
  type BinaryenThread,
  INSTALL_ADVICE,
  type ToolchainFile,
  type ToolchainSource,
} from "../toolchain/source.js";

function resolvePackage(name: string, purpose: string): string {
  try {
    return createRequire(import.meta.url).resolve(name);
  } catch {
    throw new LoadError(`${purpose} needs the package ${name}, which is not installed: ${INSTALL_ADVICE}`);
  }
}

const ofClang = (file: string): string =>
  join(dirname(resolvePackage("@yowasp/clang", "the toolchain")), file);
const ofOurs = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const PATHS: Record<ToolchainFile, () => string> = {
  "llvm.core.wasm": () => ofClang("llvm.core.wasm"),
  "llvm-resources.tar": () => ofClang("llvm-resources.tar"),
  "kwasi-c.tar": () => ofOurs("../../c/kwasi-c.tar"),
  "binaryen.js": () => resolvePackage("binaryen", "a program that forks"),
  "asyncify.js": () => ofOurs("../toolchain/asyncify.js"),
};

/** From the name that a browser asks for to the file's path. Throws if a package is missing, saying what to install. */
export function toolchainFiles(): Record<string, string> {
  return Object.fromEntries(Object.entries(PATHS).map(([file, path]) => [file, path()]));
}

async function startBinaryen(): Promise<BinaryenThread> {
  const worker = new Worker(new URL("./binaryen-thread.js", import.meta.url), {
    workerData: pathToFileURL(PATHS["binaryen.js"]()).href,
    execArgv: [],
  });
  return {
    async asyncify(module) {
      worker.ref();
      worker.postMessage(module);
      const [result] = (await once(worker, "message")) as [Uint8Array<ArrayBuffer>];
      worker.unref();
      return result;
    },
    terminate: () => void worker.terminate(),
  };
}

export const packageSource: ToolchainSource = {
  location: "node:",
  check: () => void PATHS["llvm.core.wasm"](),
  read: async (file) => readFile(PATHS[file]()),
  startBinaryen,
};
