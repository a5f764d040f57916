/** `kwasi/wasi`, in Node. */
import { SynchronousWasi, type WASIOptions } from "../api/synchronous-wasi.js";
import { nodePlatform } from "./platform.js";

export type { WASIOptions };

/** A replacement for the class in `node:wasi`. */
export class WASI extends SynchronousWasi {
  constructor(options: WASIOptions = {}) {
    super(nodePlatform, options);
  }
}
