/** Putting the bundled programs in /bin. */
import type { Calls } from "../binding/calls.js";
import { programFile } from "../engines/bundled.js";
import { USERLAND_PACKS } from "../generated/userland.js";

const PROGRAM_MODE = 0o755;

/** Their bytes stay in the host, and are shared by all machines. */
const FILES = Object.values(USERLAND_PACKS)
  .flat()
  .sort()
  .map((name) => ({ path: `/bin/${name}`, contents: programFile(name) }));

/** /bin must be on tmpfs, where nothing sleeps. */
export function installUserland(root: Calls): void {
  for (const { path, contents } of FILES) root.makeBlobFile(path, PROGRAM_MODE, contents);
}
