/** Filling a new machine with what the boot options ask for: first as root, and then as its user. */
import { Errno } from "../../abi/errno.js";
import { ACCESSPERMS } from "../../abi/stat.js";
import { type Identity, USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import { ignoring, type Routine } from "../binding/routine.js";
import { addFile, makeDirectories } from "../fs/operations.js";
import { commandStub } from "../load/commands.js";
import type { Loader } from "../load/loader.js";
import { installBaseSystem, LOCAL_BIN } from "./base-system.js";
import { mountAll, type MountPaths } from "./mounts.js";
import type { BootOptions } from "./options.js";
import type { Platform } from "./platform.js";
import type { System } from "./system.js";
import { installToolchain } from "./toolchain.js";
import { installUserland } from "./userland.js";

/** The true paths of a machine's working directory and its mounts. */
interface Places {
  readonly cwd: string;
  readonly mountPaths: MountPaths;
}

export async function populate(system: System, user: Identity, options: BootOptions): Promise<Places> {
  const { processes, jobs, loader, platform } = system;
  await jobs.start(processes.createTask(USERS.root), (root) => installSystem(root, loader, options));
  return jobs.start(processes.createTask(user), (calls) => installUserFiles(calls, platform, user, options));
}

function* installSystem(root: Calls, loader: Loader, { toolchain, commands }: BootOptions): Routine {
  yield* installBaseSystem(root);
  installUserland(root);
  if (toolchain) yield* installToolchain(root, loader);
  for (const name of Object.keys(commands ?? {}))
    yield* addFile(root, `${LOCAL_BIN}/${name}`, commandStub(name));
}

function* installUserFiles(
  calls: Calls,
  platform: Platform,
  user: Identity,
  options: BootOptions,
): Routine<Places> {
  const { mounts = {}, files = {}, cwd = user.home } = options;
  const mountPaths = yield* mountAll(platform, calls, mounts);
  // A mount may have covered the home. If it cannot be made again, that matters only to a `cwd` inside it.
  yield* ignoring(cwd.startsWith("/") ? [Errno.EROFS, Errno.EACCES] : [], makeAndEnter(calls, user.home));
  yield* makeAndEnter(calls, cwd);
  for (const [path, data] of Object.entries(files)) yield* addFile(calls, path, data);
  return { cwd: calls.getcwd(), mountPaths };
}

function* makeAndEnter(calls: Calls, path: string): Routine {
  yield* makeDirectories(calls, path, ACCESSPERMS);
  yield* calls.chdir(path);
}
