/** Mounting what the `mounts` option asks for. */
import { ACCESSPERMS, MNT_RDONLY } from "../abi/stat.js";
import { makeDirectories } from "./fs/operations.js";
import type { Calls } from "./kernel/calls.js";
import { checkKeys, type MountOptions } from "./options.js";

/** The files will appear to belong to the process that `calls` is for. */
export function mountHostDirectory(
  calls: Calls,
  guestPath: string,
  hostPath: string,
  writable: boolean,
): void {
  const hostfs = calls.kernel.hostfs;
  if (!hostfs) throw new TypeError(`cannot mount "${hostPath}": a browser has no host directories`);
  calls.mountHostfs(guestPath, hostfs.openRoot(hostPath), writable ? 0 : MNT_RDONLY);
}

export function mountAll(calls: Calls, mounts: Readonly<Record<string, MountOptions>>): void {
  // A mount inside another must come after it.
  const depth = (path: string): number => path.split("/").filter(Boolean).length;
  for (const [guestPath, options] of Object.entries(mounts).sort(([a], [b]) => depth(a) - depth(b))) {
    checkMount(guestPath, options);
    makeDirectories(calls, guestPath, ACCESSPERMS);
    mountHostDirectory(calls, guestPath, options.path, options.mode === "rw");
  }
}

function checkMount(guestPath: string, options: MountOptions): void {
  const refuse = (reason: string): never => {
    throw new TypeError(`cannot mount at "${guestPath}": ${reason}`);
  };
  if (!/^\/+[^/]/.test(guestPath)) refuse("a mount point must be an absolute path other than /");
  if (options?.type !== "host") refuse(`unknown mount type "${String(options?.type)}"`);
  checkKeys("mount option", options, ["type", "path", "mode"]);
  if (typeof options.path !== "string" || options.path === "") refuse("`path` must name a host directory");
  if (![undefined, "ro", "rw"].includes(options.mode)) refuse(`unknown mode "${options.mode}"`);
}
