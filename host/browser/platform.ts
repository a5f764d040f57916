/** The platform of a page or a web worker. */
import { STDERR_FILENO } from "../../abi/fcntl.js";
import { now } from "../base/clock.js";
import type { HostStream } from "../binding/devices.js";
import type { Platform } from "../boot/platform.js";
import { gunzipByStream } from "./gunzip.js";

/** Of Chromium's 125 memories, this leaves most to kernels, stock programs and the page's other workers. */
const RESIDENTS_MAX = 24;

/** A message is the one way to yield that browsers neither delay nor throttle. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Input is empty, and output goes to the console a line at a time. */
function openStream(fd: number): HostStream {
  const decoder = new TextDecoder();
  let unfinished = "";
  return {
    isTerminal: false,
    read: () => 0,
    write(bytes) {
      const lines = (unfinished + decoder.decode(bytes.slice(), { stream: true })).split("\n");
      unfinished = lines.pop() ?? "";
      for (const line of lines) console[fd === STDERR_FILENO ? "error" : "log"](line);
      return bytes.length;
    },
  };
}

/** Without cross-origin isolation, a page has no way to block but to spin. */
function block(milliseconds: number): void {
  const until = now() + milliseconds;
  while (now() < until);
}

/** It has no packs, so that the WASI class comes without them: see packs.ts. */
export const browserPlatform: Omit<Platform, "readPack"> = {
  residentsMax: RESIDENTS_MAX,
  gunzip: gunzipByStream,
  nextTurn,
  openStream,
  block,
};
