/** `kwasi`, in a browser. */
import { browserPlatform } from "./browser/platform.js";
import { Machine } from "./api/machine.js";
import type { BootOptions } from "./boot/options.js";

export * from "./api/public.js";

/** Starts a machine. */
export function boot(options: BootOptions = {}): Promise<Machine> {
  return Machine.boot(browserPlatform, options);
}
