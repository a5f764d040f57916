/** Filling a new machine with what the boot options ask for: first as root, and then as its user. */
import { Errno } from "../../abi/errno.js";
import { ACCESSPERMS } from "../../abi/stat.js";
import { type Identity, USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import { ignoring, type Routine } from "../binding/routine.js";
import { commandStub } from "../engines/function.js";
import { addFile, makeDirectories } from "../fs/operations.js";
import type { Loader } from "../load/loader.js";
import { thenExit } from "../run/process.js";
import type { Scheduler } from "../run/scheduler.js";
import { installBaseSystem, LOCAL_BIN } from "./base-system.js";
import { mountAll, type MountPaths } from "./mounts.js";
import type { BootOptions } from "./options.js";
import type { Platform } from "./platform.js";
import { installToolchain } from "./toolchain.js";
import { installUserland } from "./userland.js";

/** The true paths of a machine's working directory and its mounts. */
interface Places {
  readonly cwd: string;
  readonly mountPaths: MountPaths;
}

export async function populate(scheduler: Scheduler, user: Identity, options: BootOptions): Promise<Places> {
  const runAs = <T>(identity: Identity, job: (calls: Calls) => Routine<T>): T | Promise<T> => {
    const task = scheduler.createTask(identity);
    const result = task.start(thenExit(task.calls, job));
    return result instanceof Promise ? scheduler.waitFor(result) : result;
  };
  await runAs(USERS.root, (root) => installSystem(root, scheduler.loader, options));
  return runAs(user, (calls) => installUserFiles(calls, scheduler.platform, user, options));
}

function* installSystem(root: Calls, loader: Loader, { toolchain, commands }: BootOptions): Routine {
  yield* installBaseSystem(root);
  yield* installUserland(root, loader);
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
