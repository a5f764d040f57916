/** `kwasi`, in Node. */
import { Machine } from "../machine.js";
import type { BootOptions } from "../options.js";
import { nodePlatform } from "./platform.js";

export * from "../public.js";

/** Starts a machine. */
export function boot(options: BootOptions = {}): Promise<Machine> {
  return Machine.boot(nodePlatform, options);
}
