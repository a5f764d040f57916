/** `kwasi`, in a browser. */
import { browserPlatform } from "./browser.js";
import { Machine } from "./machine.js";
import type { BootOptions } from "./options.js";

export * from "./public.js";

/** Starts a machine. */
export function boot(options: BootOptions = {}): Promise<Machine> {
  return Machine.boot(browserPlatform, options);
}
