/** `kwasi/wasi`, in a browser. */
import { SynchronousWasi, type WASIOptions } from "./api/synchronous-wasi.js";
import { browserPlatform } from "./browser/platform.js";

export type { WASIOptions };

/** A replacement for the class in `node:wasi`. */
export class WASI extends SynchronousWasi {
  constructor(options: WASIOptions = {}) {
    super(browserPlatform, options);
  }
}
