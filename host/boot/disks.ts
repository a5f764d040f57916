/** Mounting disks when a machine boots, and letting go of them when it closes. */
import { Errno, strerror } from "../../abi/errno.js";
import { MountMode } from "../../abi/host.js";
import { messageOf, StorageError, SystemError } from "../base/errors.js";
import type { Calls } from "../binding/calls.js";
import { awaiting, type Routine } from "../binding/routine.js";
import { AttachedDisk } from "../disk/attached.js";
import type { BlockDevice } from "../disk/device.js";
import { openOpfsImage } from "../disk/opfs.js";
import type { Scheduler } from "../run/scheduler.js";
import type { DiskMount, OpfsMount } from "./options.js";
import type { Platform } from "./platform.js";

/** Each has a buffer cache of its own. */
const DISKS_MAX = 16;

export function* mountDisk(
  platform: Platform,
  calls: Calls,
  guestPath: string,
  options: DiskMount | OpfsMount,
  mode: MountMode,
): Routine {
  const name =
    options.type === "opfs" ? `the image "${options.name}"` : (options.path ?? `the disk at ${guestPath}`);
  const isWritable = mode === MountMode.ReadWrite;
  let disk: AttachedDisk | undefined;
  try {
    if (calls.kernel.disks.length === DISKS_MAX) throw new Error(`a machine has at most ${DISKS_MAX} disks`);
    disk = new AttachedDisk(name, yield* awaiting(openDevice(platform, options, isWritable)), isWritable);
    yield* calls.mountDisk(guestPath, disk, mode);
    // All that the kernel reports of a disk that it does mount is why it will not write to it.
    if (disk.problem && options.mode === "rw") throw new Error(disk.problem);
  } catch (error) {
    if (error instanceof StorageError) throw error;
    const reason = disk?.problem ?? (error instanceof SystemError ? strerror(error.errno) : messageOf(error));
    throw new Error(`cannot mount ${name}: ${reason}`, { cause: error });
  }
  disk.onWarning = options.onWarning ?? console.warn;
  if (disk.problem) disk.onWarning(`${name} is mounted read-only: ${disk.problem}`);
}

async function openDevice(
  platform: Platform,
  options: DiskMount | OpfsMount,
  isWritable: boolean,
): Promise<BlockDevice> {
  if (options.type === "opfs") return openOpfsImage(options.name, options.size);
  if (options.path === undefined) return options.device;
  if (!platform.openImage)
    throw new Error('a browser has no image files; use an "opfs" mount or a MemoryDevice');
  return platform.openImage(options.path, isWritable);
}

/** For a machine whose processes have ended. Returns an error if a change has been lost, or a device will not close. */
export function closeDisks({ kernel, failure }: Scheduler): Error | undefined {
  const faults = kernel.disks.flatMap((disk, unit) => {
    disk.onWarning = undefined;
    const isWhole = !disk.isWritable || (!failure && kernel.exports.disk_finish(unit) === Errno.OK);
    return isWhole ? [] : [`the last changes to ${disk.name} are lost: ${failure?.message ?? disk.problem}`];
  });
  for (const disk of kernel.disks.splice(0))
    if (!disk.release()) faults.push(`${disk.name}: ${disk.problem}`);
  return faults.length > 0 ? new Error(faults.join("; ")) : undefined;
}
