/** `kwasi`, in a browser. */
import { Machine } from "./api/machine.js";
import type { BootOptions } from "./boot/options.js";
import { platformWithPacks } from "./browser/packs.js";
import { PACK_IMPORTS } from "./generated/pack-imports.js";

export * from "./api/public.js";

const platform = platformWithPacks((name) => PACK_IMPORTS[name]());

/** Starts a machine. */
export function boot(options: BootOptions = {}): Promise<Machine> {
  return Machine.boot(platform, options);
}
