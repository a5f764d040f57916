/** `machine.fs`: the usual part of `node:fs/promises`, made of system calls. */
import { Errno } from "../../abi/errno.js";
import {
  AT_REMOVEDIR,
  AT_SYMLINK_NOFOLLOW,
  F_OK,
  O_APPEND,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NONBLOCK,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
} from "../../abi/fcntl.js";
import { ACCESSPERMS, DEFFILEMODE, UTIME_ATIME, UTIME_MTIME } from "../../abi/stat.js";
import { type Data, toBytes, toText } from "../base/bytes.js";
import { SystemError } from "../base/errors.js";
import type { Calls } from "../binding/calls.js";
import { ignoring, type Routine } from "../binding/routine.js";
import {
  isDirectory,
  listDirectory,
  makeDirectories,
  readFile,
  realPath,
  removeTree,
  writeFile,
} from "./operations.js";
import { Dirent, Stats } from "./stats.js";

export type Encoding = "utf8" | "utf-8";

export interface WriteOptions {
  encoding?: Encoding | null;
  mode?: number;
  flag?: keyof typeof WRITE_FLAGS;
}

const WRITE_FLAGS = {
  w: O_CREAT | O_TRUNC,
  wx: O_CREAT | O_EXCL,
  a: O_CREAT | O_APPEND,
  ax: O_CREAT | O_APPEND | O_EXCL,
  "r+": 0,
};

const COPYFILE_EXCL = 1;

/** Runs a job in a process of its own, at the machine's working directory. Its end closes what the job has opened. */
type Perform = <T>(job: (calls: Calls) => Routine<T>) => Promise<T>;

export class FileSystem {
  readonly #perform: Perform;

  /** @internal */
  constructor(perform: Perform) {
    this.#perform = perform;
  }

  readFile(path: string, options?: { encoding?: null } | null): Promise<Uint8Array>;
  readFile(path: string, options: Encoding | { encoding: Encoding }): Promise<string>;
  async readFile(
    path: string,
    options?: Encoding | { encoding?: Encoding | null } | null,
  ): Promise<string | Uint8Array> {
    const asText = checkEncoding(typeof options === "string" ? options : options?.encoding);
    const bytes = await this.#perform((calls) => readFile(calls, path));
    return asText ? toText(bytes) : bytes;
  }

  async writeFile(path: string, data: Data, options: Encoding | WriteOptions = {}): Promise<void> {
    const { encoding, mode = DEFFILEMODE, flag = "w" } = asWriteOptions(options);
    checkEncoding(encoding);
    if (!Object.hasOwn(WRITE_FLAGS, flag)) throw new TypeError(`unknown flag "${flag}"`);
    const bytes = toBytes(data);
    return this.#perform((calls) => writeFile(calls, path, bytes, O_WRONLY | WRITE_FLAGS[flag], mode));
  }

  appendFile(path: string, data: Data, options: Encoding | WriteOptions = {}): Promise<void> {
    return this.writeFile(path, data, { flag: "a", ...asWriteOptions(options) });
  }

  copyFile(from: string, to: string, flags = 0): Promise<void> {
    return this.#perform((calls) => copyFile(calls, from, to, flags));
  }

  truncate(path: string, size = 0): Promise<void> {
    return this.#perform((calls) => truncate(calls, path, size));
  }

  /** With `recursive`, resolves to the first directory that it made. */
  mkdir(
    path: string,
    options: number | { recursive?: boolean; mode?: number } = {},
  ): Promise<string | undefined> {
    const { recursive = false, mode = ACCESSPERMS } =
      typeof options === "number" ? { mode: options } : options;
    return this.#perform((calls) => mkdir(calls, path, mode, recursive));
  }

  /** Sorted by name. */
  readdir(path: string, options?: { withFileTypes?: false; recursive?: boolean }): Promise<string[]>;
  readdir(path: string, options: { withFileTypes: true; recursive?: boolean }): Promise<Dirent[]>;
  readdir(path: string, { withFileTypes = false, recursive = false } = {}): Promise<string[] | Dirent[]> {
    return this.#perform((calls) => readdir(calls, path, { withFileTypes, recursive }));
  }

  stat(path: string): Promise<Stats> {
    return this.#stat(path, 0);
  }

  lstat(path: string): Promise<Stats> {
    return this.#stat(path, AT_SYMLINK_NOFOLLOW);
  }

  access(path: string, mode = F_OK): Promise<void> {
    return this.#perform((calls) => calls.access(path, mode));
  }

  realpath(path: string): Promise<string> {
    return this.#perform((calls) => realPath(calls, path));
  }

  rename(from: string, to: string): Promise<void> {
    return this.#perform((calls) => calls.rename(from, to));
  }

  link(existing: string, path: string): Promise<void> {
    return this.#perform((calls) => calls.link(existing, path));
  }

  symlink(target: string, path: string): Promise<void> {
    return this.#perform((calls) => calls.symlink(target, path));
  }

  async readlink(path: string): Promise<string> {
    return toText(await this.#perform((calls) => calls.readlink(path)));
  }

  unlink(path: string): Promise<void> {
    return this.#perform((calls) => calls.unlink(path));
  }

  rmdir(path: string): Promise<void> {
    return this.#perform((calls) => calls.unlink(path, AT_REMOVEDIR));
  }

  rm(path: string, { recursive = false, force = false } = {}): Promise<void> {
    return this.#perform((calls) => rm(calls, path, { recursive, force }));
  }

  chmod(path: string, mode: number | string): Promise<void> {
    return this.#perform((calls) => calls.chmod(path, typeof mode === "string" ? parseInt(mode, 8) : mode));
  }

  chown(path: string, uid: number, gid: number): Promise<void> {
    return this.#perform((calls) => calls.chown(path, uid, gid));
  }

  /** A number is seconds, as in Node; a bigint is nanoseconds. */
  utimes(path: string, atime: Date | number | bigint, mtime: Date | number | bigint): Promise<void> {
    return this.#perform((calls) =>
      calls.utimes(path, toNanoseconds(atime), toNanoseconds(mtime), UTIME_ATIME | UTIME_MTIME),
    );
  }

  async #stat(path: string, flags: number): Promise<Stats> {
    return new Stats(await this.#perform((calls) => calls.stat(path, flags)));
  }
}

function* copyFile(calls: Calls, from: string, to: string, flags: number): Routine {
  const bytes = yield* readFile(calls, from);
  const openFlags = O_WRONLY | WRITE_FLAGS[flags & COPYFILE_EXCL ? "wx" : "w"];
  yield* writeFile(calls, to, bytes, openFlags, (yield* calls.stat(from)).mode & ACCESSPERMS);
}

function* truncate(calls: Calls, path: string, size: number): Routine {
  yield* calls.ftruncate(yield* calls.open(path, O_WRONLY | O_NONBLOCK), size);
}

function* mkdir(calls: Calls, path: string, mode: number, recursive: boolean): Routine<string | undefined> {
  if (recursive) return yield* makeDirectories(calls, path, mode);
  yield* calls.mkdir(path, mode);
}

function* readdir(
  calls: Calls,
  path: string,
  { withFileTypes, recursive }: { withFileTypes: boolean; recursive: boolean },
): Routine<string[] | Dirent[]> {
  const base = path.endsWith("/") ? path : `${path}/`;
  const found = (yield* readEntries(calls, path)).map((entry) => ({ entry, relative: entry.name }));
  for (const { entry, relative } of recursive ? found : []) {
    for (const child of entry.isDirectory() ? yield* readEntries(calls, base + relative) : []) {
      found.push({ entry: child, relative: `${relative}/${child.name}` });
    }
  }
  return withFileTypes ? found.map(({ entry }) => entry) : found.map(({ relative }) => relative);
}

function* rm(
  calls: Calls,
  path: string,
  { recursive, force }: { recursive: boolean; force: boolean },
): Routine {
  const stat = yield* ignoring(
    force ? [Errno.ENOENT, Errno.ENOTDIR] : [],
    calls.stat(path, AT_SYMLINK_NOFOLLOW),
  );
  if (!stat) return;
  if (!isDirectory(stat.mode)) return yield* calls.unlink(path);
  if (!recursive) throw new SystemError(Errno.EISDIR, "rm", path);
  // These could be emptied, but never removed.
  if (/(^|\/)\.{1,2}\/*$|^\/+$/.test(path)) throw new SystemError(Errno.EINVAL, "rm", path);
  // Without its slashes, a symbolic link is refused rather than followed.
  yield* removeTree(calls, path.replace(/\/+$/, ""));
}

function asWriteOptions(options: Encoding | WriteOptions): WriteOptions {
  return typeof options === "string" ? { encoding: options } : options;
}

/** Returns whether an encoding was given. */
function checkEncoding(encoding: string | null | undefined): boolean {
  if (encoding && !/^utf-?8$/i.test(encoding))
    throw new TypeError(`unsupported encoding "${encoding}": use UTF-8 or bytes`);
  return Boolean(encoding);
}

function* readEntries(calls: Calls, path: string): Routine<Dirent[]> {
  const fd = yield* calls.open(path, O_RDONLY | O_DIRECTORY);
  const entries = (yield* listDirectory(calls, fd)).map(
    ({ name, type }) => new Dirent(toText(name), path, type),
  );
  calls.close(fd);
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function toNanoseconds(time: Date | number | bigint): bigint {
  if (typeof time === "bigint") return time;
  return BigInt(Math.round(time instanceof Date ? time.getTime() * 1e3 : time * 1e6)) * 1000n;
}
