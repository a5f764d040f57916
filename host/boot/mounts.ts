/** Mounting what the `mounts` option asks for. */
import { Errno, strerror } from "../../abi/errno.js";
import { MountMode } from "../../abi/host.js";
import { ACCESSPERMS } from "../../abi/stat.js";
import { isData, startsWith, toBytes } from "../base/bytes.js";
import { checkKeys } from "../base/checks.js";
import { messageOf, SystemError } from "../base/errors.js";
import type { Calls } from "../binding/calls.js";
import { awaiting, type Routine } from "../binding/routine.js";
import { makeDirectories, realPath } from "../fs/operations.js";
import { mountDisk } from "./disks.js";
import type { MountOptions } from "./options.js";
import type { Platform } from "./platform.js";

const MODES = { ro: MountMode.ReadOnly, rw: MountMode.ReadWrite, cow: MountMode.CopyOnWrite };
/** The options of each type of mount, besides `type` and `mode`. */
const TYPES = {
  host: ["path"],
  tar: ["data"],
  disk: ["path", "device", "onWarning"],
  opfs: ["name", "size", "onWarning"],
};
const DEVICE_METHODS = ["read", "write", "flush", "close"] as const;
const GZIP_MAGIC = [0x1f, 0x8b];
const ARCHIVE_SIZE_MAX = 2 ** 31 - 1;

const ARCHIVE_FAULTS: Partial<Record<Errno, string>> = {
  [Errno.EILSEQ]: "it is not a tar archive, or has a damaged header",
  [Errno.EIO]: "the archive is truncated",
  [Errno.ENOTSUP]: "the archive has a sparse or multi-volume file, which is not supported",
  [Errno.EPERM]: 'a name in the archive has ".." in it',
  [Errno.ENOENT]: "a hard link in the archive leads nowhere",
  [Errno.ENOTDIR]: "a name in the archive leads through a file or a symbolic link",
  [Errno.EISDIR]: "the archive has a file and a directory of the same name",
};

/** The files will appear to belong to the process that `calls` is for. */
export function* mountHostDirectory(
  calls: Calls,
  guestPath: string,
  hostPath: string,
  mode: MountMode,
): Routine {
  const hostfs = calls.kernel.hostfs;
  if (!hostfs) throw new TypeError(`cannot mount "${hostPath}": a browser has no host directories`);
  yield* calls.mountHostfs(guestPath, hostfs.openRoot(hostPath), mode);
}

/** The true guest paths of the mounts that are in each mode. */
export type MountPaths = Readonly<Record<keyof typeof MODES, string[]>>;

export function* mountAll(
  platform: Platform,
  calls: Calls,
  mounts: Readonly<Record<string, MountOptions>>,
): Routine<MountPaths> {
  const paths: MountPaths = { ro: [], rw: [], cow: [] };
  // A mount inside another must come after it.
  const depth = (path: string): number => path.split("/").filter(Boolean).length;
  for (const [guestPath, options] of Object.entries(mounts).sort(([a], [b]) => depth(a) - depth(b))) {
    checkMount(guestPath, options);
    yield* makeDirectories(calls, guestPath, ACCESSPERMS);
    const isImage = options.type === "disk" || options.type === "opfs";
    const modeName = options.mode ?? (isImage ? "rw" : "ro");
    const mode = MODES[modeName];
    if (options.type === "host") yield* mountHostDirectory(calls, guestPath, options.path, mode);
    else if (isImage) yield* mountDisk(platform, calls, guestPath, options, mode);
    else yield* mountArchive(platform, calls, guestPath, toBytes(options.data), mode);
    paths[modeName].push(yield* realPath(calls, guestPath));
  }
  return paths;
}

function* mountArchive(
  platform: Platform,
  calls: Calls,
  guestPath: string,
  bytes: Uint8Array,
  mode: MountMode,
): Routine {
  try {
    const archive = startsWith(bytes, GZIP_MAGIC) ? yield* awaiting(gunzip(platform, bytes)) : bytes;
    if (archive.length > ARCHIVE_SIZE_MAX) throw tooLarge();
    yield* calls.mountTarfs(guestPath, archive, mode);
  } catch (error) {
    const cause =
      error instanceof SystemError
        ? (ARCHIVE_FAULTS[error.errno] ?? strerror(error.errno))
        : messageOf(error);
    throw new Error(`cannot mount at "${guestPath}": ${cause}`, { cause: error });
  }
}

function tooLarge(): Error {
  return new RangeError("the archive is larger than 2 GiB");
}

async function gunzip(platform: Platform, bytes: Uint8Array): Promise<Uint8Array> {
  try {
    return await platform.gunzip(bytes, ARCHIVE_SIZE_MAX);
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge()
      : new Error("its gzip compression is damaged", { cause: error });
  }
}

function checkMount(guestPath: string, options: MountOptions): void {
  const refuse = (reason: string): never => {
    throw new TypeError(`cannot mount at "${guestPath}": ${reason}`);
  };
  if (!/^\/+[^/]/.test(guestPath)) refuse("a mount point must be an absolute path other than /");
  const { type, mode = "ro" }: { type?: string; mode?: string } = options ?? {};
  if (!Object.hasOwn(TYPES, String(type))) refuse(`unknown mount type "${type}"`);
  if (!Object.hasOwn(MODES, mode)) refuse(`unknown mode "${mode}"`);
  checkKeys("mount option", options, ["type", "mode", ...TYPES[options.type]]);
  if ("onWarning" in options && typeof (options.onWarning ?? console.warn) !== "function")
    refuse("`onWarning` must be a function");
  if (options.type === "host") {
    if (typeof options.path !== "string" || options.path === "") refuse("`path` must name a host directory");
  } else if (options.type === "disk") {
    const { path, device } = options;
    const isDevice =
      Number.isSafeInteger(device?.size) &&
      DEVICE_METHODS.every((name) => typeof device?.[name] === "function");
    if (path === undefined ? !isDevice : typeof path !== "string" || path === "" || device !== undefined)
      refuse("a disk needs either the `path` of an image, or a block `device`");
  } else if (options.type === "tar") {
    if (!isData(options.data) || typeof options.data === "string")
      refuse("`data` must be the bytes of a tar archive");
    if (mode === "rw") refuse('an archive cannot be written to; "cow" keeps the changes in memory');
  }
}
