/** Putting the bundled programs in /bin. */
import { O_CREAT, O_WRONLY } from "../../abi/fcntl.js";
import type { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";
import { bundledProgram } from "../engines/bundled.js";
import { bundledBytes } from "../engines/userland-instance.js";
import { USERLAND_PROGRAMS } from "../generated/userland.js";
import type { Loader } from "../load/loader.js";

const PROGRAM_MODE = 0o755;

/** One file with many names, whose bytes stay in the host and are shared by all machines. */
export function* installUserland(root: Calls, loader: Loader): Routine {
  const [first, ...others] = USERLAND_PROGRAMS.map((name) => `/bin/${name}`);
  const fd = yield* root.open(first, O_WRONLY | O_CREAT, PROGRAM_MODE);
  root.attachBlob(fd, bundledBytes());
  root.close(fd);
  for (const path of others) yield* root.link(first, path);
  loader.pin(yield* root.stat(first), bundledProgram);
}
