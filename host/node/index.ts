/** `kwasi`, in Node. */
import { Machine } from "../api/machine.js";
import type { BootOptions } from "../boot/options.js";
import { nodePlatform } from "./platform.js";

export * from "../api/public.js";

/** Starts a machine. */
export function boot(options: BootOptions = {}): Promise<Machine> {
  return Machine.boot(nodePlatform, options);
}
