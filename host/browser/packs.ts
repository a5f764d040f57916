/** In a browser, each pack is a JavaScript module. The base comes with the library, and the others on demand. */
import { decodeModule, type EmbeddedModule } from "../base/embedded.js";
import type { Platform } from "../boot/platform.js";
import basePack from "../generated/base-pack.js";
import { browserPlatform } from "./platform.js";

export function platformWithPacks(
  importPack: (name: string) => Promise<{ default: EmbeddedModule }>,
): Platform {
  return {
    ...browserPlatform,
    readPack: (name) =>
      name === "base" ? decodeModule(basePack) : importPack(name).then((pack) => decodeModule(pack.default)),
  };
}
