/** The options of the public API, their defaults, and the checks that catch misuse. */
import { type Data, isData } from "../base/bytes.js";
import type { BlockDevice } from "../disk/device.js";
import type { CommandFunction } from "../engines/function.js";
import type { UserName } from "../base/users.js";

export interface Limits {
  /** How long a command may take. There is no default. */
  timeoutMs?: number;
  /** The memory of all processes together. */
  memoryBytes?: number;
  /** The size of the file system in memory. */
  diskBytes?: number;
  processes?: number;
  /** Descriptors in each process. */
  openFiles?: number;
  /** One command's standard output and standard error together. The default does not apply to `spawn`. */
  outputBytes?: number;
}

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

export type Environment = Readonly<Record<string, string | undefined>>;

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

/** For a browser. Node finds the toolchain among its packages. */
export interface ToolchainOptions {
  /** The folder that has the toolchain's files. The default is "toolchain/", beside the page or the worker. */
  url?: string | URL;
  onProgress?(progress: ToolchainProgress): void;
}

export interface ToolchainProgress {
  readonly file: string;
  /** In bytes. The two are equal in the last call for a file, and before that the total may not be known. */
  readonly loaded: number;
  readonly total: number | undefined;
}

export interface CloneOptions {
  /** For the clone of a seeded machine: a new seed, so that it goes on differently. */
  seed?: number;
}

export interface CommandOptions {
  stdin?: Data | ReadableStream<Data> | AsyncIterable<Data>;
  /** Added to the machine's environment; `undefined` removes a variable. */
  env?: Environment;
  /** The command gets `env` and nothing else. */
  replaceEnv?: boolean;
  cwd?: string;
  user?: UserName;
  timeoutMs?: number;
  /** Aborting it kills the command. */
  signal?: AbortSignal;
  /** From name to guest directory. The program gets exactly these, and nothing resolves outside them. */
  preopens?: Readonly<Record<string, string>>;
  /** False skips the preemption pass, for trusted code. Nothing else runs until the program makes a call. */
  preempt?: boolean;
  /** Standard error goes where standard output does, which keeps the two in order. */
  mergeStderr?: boolean;
}

export interface TerminalSize {
  cols: number;
  rows: number;
}

export interface SpawnOptions extends CommandOptions {
  /** Runs the command on a terminal of its own. Standard error goes there too, unless `mergeStderr` is false. */
  terminal?: TerminalSize;
}

/** The kernel's memory has 4 GiB of addresses, and needs some for itself. */
export const DISK_BYTES_MAX = 2 ** 31;

/** Each limit's least, default and greatest value. */
const LIMIT_RANGES: Record<keyof Limits, readonly [number, number, number]> = {
  timeoutMs: [0, Infinity, Infinity],
  memoryBytes: [1 << 20, 2 ** 31, 2 ** 40],
  diskBytes: [64 << 10, 2 ** 30, DISK_BYTES_MAX],
  processes: [1, 1024, 16384],
  openFiles: [8, 1024, 16384],
  // The greatest is within the length of a JavaScript string.
  outputBytes: [0, 64 << 20, 500 << 20],
};

export function checkLimit(name: keyof Limits, value: unknown): number {
  const [least, , greatest] = LIMIT_RANGES[name];
  if (typeof value === "number" && value >= least && value <= greatest) return value;
  throw new RangeError(`${name} must be a number from ${least} to ${greatest}, not ${String(value)}`);
}

export function resolveLimits(limits: Limits = {}): Required<Limits> {
  const names = Object.keys(LIMIT_RANGES) as (keyof Limits)[];
  checkKeys("limit", limits, names);
  const entries = names.map((name) => [name, checkLimit(name, limits[name] ?? LIMIT_RANGES[name][1])]);
  return Object.fromEntries(entries) as Required<Limits>;
}

/** A misspelt option must not be ignored, least of all a limit. */
export function checkKeys(kind: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`${kind}s must be given as an object`);
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) throw new TypeError(`unknown ${kind} "${key}"`);
  }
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

const COMMAND_OPTIONS = [
  "stdin",
  "env",
  "replaceEnv",
  "cwd",
  "user",
  "timeoutMs",
  "signal",
  "preopens",
  "preempt",
  "mergeStderr",
  "terminal",
];

export function checkTerminalSize({ cols, rows }: TerminalSize): void {
  if ([cols, rows].every((count) => Number.isInteger(count) && count >= 0 && count <= 0xffff)) return;
  throw new RangeError(`a terminal cannot have ${cols} columns and ${rows} rows`);
}

export function checkCommand(argv: readonly string[], options: SpawnOptions): void {
  if (!Array.isArray(argv) || argv.length === 0)
    throw new TypeError("argv must be an array of at least one string");
  argv.forEach((argument, i) => checkString(`argv[${i}]`, argument));
  checkKeys("command option", options, COMMAND_OPTIONS);
  if (options.timeoutMs !== undefined) checkLimit("timeoutMs", options.timeoutMs);
  if (options.terminal !== undefined) checkTerminalSize(options.terminal);
  const { stdin } = options;
  if (stdin !== undefined && !isData(stdin) && !isStream(stdin)) {
    throw new TypeError("stdin must be text, bytes or a stream");
  }
}

function isStream(value: unknown): boolean {
  return (
    typeof value === "object" && value !== null && ("getReader" in value || Symbol.asyncIterator in value)
  );
}

function checkString(what: string, value: unknown): void {
  if (typeof value !== "string") throw new TypeError(`${what} must be a string, not ${typeof value}`);
  if (value.includes("\0")) throw new TypeError(`${what} must not contain a NUL`);
}

/** As "NAME=value" strings. */
export function environmentList(environment: Environment): string[] {
  return Object.entries(environment).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (name === "" || name.includes("=", 1))
      throw new TypeError(`"${name}" cannot be the name of a variable`);
    checkString(`env.${name}`, `${name}${value}`);
    return [`${name}=${value}`];
  });
}
