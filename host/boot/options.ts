/** The options of a new machine, and the checks that catch misuse. */
import { type Data, isData } from "../base/bytes.js";
import { checkKeys } from "../base/checks.js";
import type { UserName } from "../base/users.js";
import type { BlockDevice } from "../disk/device.js";
import type { CommandFunction } from "../load/commands.js";
import type { Limits } from "../run/limits.js";
import type { ToolchainOptions } from "../toolchain/options.js";
import { type Environment, environmentList } from "./environment.js";

/** The default mode is "ro", except for a disk. Under "cow", changes are kept in the machine. */
export type MountOptions = HostMount | ArchiveMount | DiskMount | OpfsMount;

interface HostMount {
  type: "host";
  /** A directory. */
  path: string;
  mode?: "ro" | "rw" | "cow";
}

interface ArchiveMount {
  type: "tar";
  /** Compressed with gzip or not. It is not copied, and must not change. */
  data: ArrayBufferView | ArrayBuffer;
  mode?: "ro" | "cow";
}

/** An ext2 or ext3 image: a host file, or a device of your own. */
export type DiskMount = ImageOptions & { type: "disk" } & (
    { path: string; device?: undefined } | { device: BlockDevice; path?: undefined }
  );

/** An image in the browser's origin private file system. Only a machine in a worker can mount one. */
export interface OpfsMount extends ImageOptions {
  type: "opfs";
  name: string;
  /** In bytes, for when the image is first made. */
  size: number;
}

interface ImageOptions {
  /** With none it is "rw", or "ro" and a warning if the image cannot safely be written. */
  mode?: "ro" | "rw" | "cow";
  /** Also told when the image turns out to be damaged, or its device fails. The default is console.warn. */
  onWarning?: (message: string) => void;
}

export interface BootOptions {
  /** From path to contents. Relative paths start at `cwd`, and parents are made. */
  files?: Readonly<Record<string, Data>>;
  /** By guest path. */
  mounts?: Readonly<Record<string, MountOptions>>;
  env?: Environment;
  /** It is made if it does not exist. The default is the user's home. */
  cwd?: string;
  user?: UserName;
  limits?: Limits;
  /** Makes the machine deterministic, with a virtual clock. */
  seed?: number;
  /** Functions to be run as programs in /usr/local/bin, by name. */
  commands?: Readonly<Record<string, CommandFunction>>;
  /** What runs stock programs. The default is JSPI where there is one, and otherwise a worker. */
  engine?: "jspi" | "worker";
  /** Adds cc, c++ and their headers. They are loaded when they are first run. */
  toolchain?: boolean | ToolchainOptions;
}

export interface CloneOptions {
  /** For the clone of a seeded machine: a new seed, so that it goes on differently. */
  seed?: number;
}

export function checkSeed(seed: unknown): void {
  if (seed !== undefined && !Number.isFinite(seed))
    throw new TypeError(`the seed must be a number, not ${String(seed)}`);
}

export function checkProgramName(name: unknown): void {
  if (typeof name !== "string" || /^\.{0,2}$|[/\0]/.test(name))
    throw new TypeError(`"${String(name)}" cannot be the name of a program`);
}

export function checkBootOptions(options: BootOptions): void {
  checkKeys("boot option", options, [
    "files",
    "mounts",
    "env",
    "cwd",
    "user",
    "limits",
    "seed",
    "commands",
    "engine",
    "toolchain",
  ]);
  checkSeed(options.seed);
  if (typeof (options.toolchain ?? false) !== "boolean")
    checkKeys("toolchain option", options.toolchain as object, ["url", "onProgress"]);
  for (const [name, command] of Object.entries(options.commands ?? {})) {
    checkProgramName(name);
    if (typeof command !== "function") throw new TypeError(`commands["${name}"] must be a function`);
  }
  environmentList(options.env ?? {});
  for (const [path, data] of Object.entries(options.files ?? {})) {
    if (!isData(data)) throw new TypeError(`files["${path}"] must be text or bytes`);
  }
}
