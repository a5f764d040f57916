/** The platform of Node. */
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { isatty } from "node:tty";

import { Errno } from "../../abi/errno.js";
import type { HostStream } from "../binding/devices.js";
import type { Platform } from "../boot/platform.js";
import { errnoOf, NodeFileSystem } from "./hostfs/hostfs.js";
import { packageSource } from "./toolchain.js";
import { openImage } from "./image-file.js";
import { readPack } from "./packs.js";
import { workerEngine } from "./worker-engine.js";

const RETRY_INTERVAL_MS = 2;
/** Each memory reserves up to 10 GiB of addresses, and a 64-bit process has 128 TiB. */
const RESIDENTS_MAX = 4096;

function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Node may have made the descriptor non-blocking, and offers no way to wait on it but to try again. */
function transfer(attempt: () => number): number {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EOF") return 0;
      if (errnoOf(error) !== Errno.EAGAIN) return -errnoOf(error);
      block(RETRY_INTERVAL_MS);
    }
  }
}

function openStream(fd: number): HostStream {
  return {
    isTerminal: isatty(fd),
    read: (buffer) => transfer(() => fs.readSync(fd, buffer)),
    write: (bytes) => transfer(() => fs.writeSync(fd, bytes)),
  };
}

/** Few machines need zlib, so it is not loaded sooner. */
async function gunzip(bytes: Uint8Array, maxOutputLength: number): Promise<Uint8Array> {
  const [{ promisify }, zlib] = await Promise.all([import("node:util"), import("node:zlib")]);
  return promisify(zlib.gunzip)(bytes, { maxOutputLength });
}

export const nodePlatform: Platform = {
  createHostFileSystem: (repeatable) => new NodeFileSystem({ repeatable }),
  openImage,
  readPack,
  workerEngine,
  toolchain: packageSource,
  residentsMax: RESIDENTS_MAX,
  gunzip,
  nextTurn: () => setImmediate(),
  openStream,
  block,
  exit: (code) => process.exit(code),
};
