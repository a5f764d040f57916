/** Node's side of hostfs: the imports that vfs/fs/hostfs/hostfs.ts declares, on node:fs. */
import fs from "node:fs";
import { constants as hostConstants } from "node:os";
import { Errno } from "../../../abi/errno.js";
import { HostOpen } from "../../../abi/host.js";
import { ACCESSPERMS } from "../../../abi/stat.js";
import { SystemError } from "../../base/errors.js";
import type { HostFileSystem, KernelMemories } from "../../binding/devices.js";
import { HostAttributes } from "./attributes.js";
import { failure, HostDirectory, openRootDirectory } from "./directory.js";

/** Host descriptors that one machine may hold. This also bounds how deep a tree it can walk. */
const HANDLES_MAX = 4096;

const {
  O_CREAT,
  O_EXCL,
  O_NOATIME = 0,
  O_NOFOLLOW = 0,
  O_NONBLOCK = 0,
  O_RDONLY,
  O_RDWR,
  O_WRONLY,
} = fs.constants;

/** O_NONBLOCK is in case a FIFO has taken the file's place since it was looked up. */
const OPEN_FLAGS = {
  [HostOpen.Read]: O_RDONLY | O_NOFOLLOW | O_NONBLOCK,
  [HostOpen.ReadUnnoticed]: O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOATIME,
  [HostOpen.Write]: O_WRONLY | O_NOFOLLOW | O_NONBLOCK,
  [HostOpen.Create]: O_RDWR | O_CREAT | O_EXCL,
};

const BIGINT = { bigint: true } as const;

export function errnoOf(error: unknown): Errno {
  const { code = "", errno } = error as NodeJS.ErrnoException;
  if (code === "ERR_OUT_OF_RANGE") return Errno.EINVAL;
  // libuv has no name for some errors, such as EDQUOT and ESTALE, and passes on only their numbers.
  const name =
    code in Errno ? code : Object.entries(hostConstants.errno).find(([, number]) => -number === errno)?.[0];
  return Errno[name as keyof typeof Errno] ?? Errno.EIO;
}

export interface Settings {
  readonly repeatable: boolean;
  /** Chooses between the two kinds of HostDirectory. The default is the best there is. */
  readonly byDescriptor?: boolean;
}

interface Handle {
  /** A host descriptor for a file, or a HostDirectory. */
  readonly opened: number | HostDirectory;
  /** A machine and its clones share what was open when they parted. */
  holders: number;
}

export class NodeFileSystem implements HostFileSystem {
  #handles = new Map<number, Handle>();
  #lastHandle = 0;
  #listing: Buffer[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly attributes = new HostAttributes(settings.repeatable),
  ) {}

  copy(): HostFileSystem {
    const copy = new NodeFileSystem(this.settings, this.attributes.copy());
    copy.#handles = new Map(this.#handles);
    copy.#lastHandle = this.#lastHandle;
    for (const handle of this.#handles.values()) handle.holders++;
    return copy;
  }

  openRoot(path: string): number {
    try {
      return this.#add(() => openRootDirectory(path, this.settings.byDescriptor));
    } catch (error) {
      throw new SystemError(errnoOf(error), "mount", path);
    }
  }

  closeAll(): void {
    for (const handle of [...this.#handles.keys()]) this.#close(handle);
  }

  imports(kernel: KernelMemories): WebAssembly.ModuleImports {
    const guarded = Object.entries(this.#operations(kernel)).map(([name, operation]) => [
      name,
      (...args: never[]): number => {
        try {
          return operation(...args) ?? Errno.OK;
        } catch (error) {
          return -errnoOf(error);
        }
      },
    ]);
    return Object.fromEntries(guarded) as WebAssembly.ModuleImports;
  }

  #operations(kernel: KernelMemories): Record<string, (...args: never[]) => number | void> {
    const { memory } = kernel;
    const bytes = (address: number, length: number): Buffer => Buffer.from(memory.subarray(address, length));
    const child = (handle: number, name: number, length: number): Buffer =>
      this.#directory(handle).child(bytes(name, length));
    const target = (handle: number, name: number, length: number): Target =>
      length > 0 ? { link: child(handle, name, length) } : this.#self(handle);
    const buffer = (address: number, length: number, inUserSpace: number): Uint8Array =>
      (inUserSpace ? kernel.user : memory).subarray(address, length);
    const give = (data: Buffer | undefined, address: number, size: number): number =>
      data?.copy(memory.subarray(address, size)) ?? 0;

    return {
      stat: (handle: number, name: number, length: number, record: number) =>
        this.attributes.storeStat(stat(target(handle, name, length)), memory.data, record >>> 0),
      statfs: (handle: number, record: number) =>
        this.attributes.storeSpace(this.#directory(handle).path(), memory.data, record >>> 0),
      chmod: (handle: number, name: number, length: number, mode: number) =>
        chmod(target(handle, name, length), mode),
      utimes: (handle: number, name: number, length: number, atime: bigint, mtime: bigint) =>
        utimes(target(handle, name, length), atime, mtime),

      open: (handle: number, name: number, length: number, how: HostOpen, mode: number) =>
        this.#add(() =>
          how === HostOpen.Directory
            ? this.#directory(handle).open(bytes(name, length))
            : openFile(child(handle, name, length), how, mode),
        ),
      close: (handle: number) => this.#close(handle),
      moved: (handle: number, parent: number, name: number, length: number) =>
        this.#directory(handle).moved(this.#directory(parent), bytes(name, length)),

      read: (handle: number, offset: number, address: number, length: number, inUserSpace: number) =>
        fs.readSync(this.#fd(handle), buffer(address, length, inUserSpace), 0, length, offset),
      write: (handle: number, offset: number, address: number, length: number, inUserSpace: number) =>
        fs.writeSync(this.#fd(handle), buffer(address, length, inUserSpace), 0, length, offset),
      truncate: (handle: number, size: number) => fs.ftruncateSync(this.#fd(handle), size),
      fsync: (handle: number) => fsync(this.#self(handle)),

      list: (handle: number) =>
        void (this.#listing = fs
          .readdirSync(this.#directory(handle).path(), "buffer")
          .sort(Buffer.compare)
          .reverse()),
      next_name: (address: number) => give(this.#listing.pop(), address, NAME_BUFFER_SIZE),

      mkdir: (handle: number, name: number, length: number, mode: number) =>
        mkdir(child(handle, name, length), mode),
      rmdir: (handle: number, name: number, length: number) => fs.rmdirSync(child(handle, name, length)),
      unlink: (handle: number, name: number, length: number) => fs.unlinkSync(child(handle, name, length)),
      symlink: (handle: number, name: number, length: number, text: number, size: number) =>
        fs.symlinkSync(bytes(text, size), child(handle, name, length)),
      readlink: (handle: number, name: number, length: number, address: number, size: number) =>
        give(fs.readlinkSync(child(handle, name, length), "buffer"), address, size),
      link: (from: number, name: number, length: number, to: number, newName: number, newLength: number) =>
        link(child(from, name, length), child(to, newName, newLength)),
      rename: (from: number, name: number, length: number, to: number, newName: number, newLength: number) =>
        fs.renameSync(child(from, name, length), child(to, newName, newLength)),
    };
  }

  #add(open: () => number | HostDirectory): number {
    if (this.#handles.size >= HANDLES_MAX) throw failure("ENFILE");
    const opened = open();
    do this.#lastHandle = (this.#lastHandle + 1) % 2 ** 30;
    while (this.#handles.has(this.#lastHandle));
    this.#handles.set(this.#lastHandle, { opened, holders: 1 });
    return this.#lastHandle;
  }

  #close(handle: number): void {
    const entry = this.#handles.get(handle);
    this.#handles.delete(handle);
    if (!entry || --entry.holders > 0) return;
    const { opened } = entry;
    if (typeof opened === "number") fs.closeSync(opened);
    else opened.close();
  }

  #fd(handle: number): number {
    const opened = this.#handles.get(handle)?.opened;
    if (typeof opened !== "number") throw failure("EBADF");
    return opened;
  }

  #directory(handle: number): HostDirectory {
    const opened = this.#handles.get(handle)?.opened;
    if (!(opened instanceof HostDirectory)) throw failure("EBADF");
    return opened;
  }

  #self(handle: number): Self {
    const opened = this.#handles.get(handle)?.opened;
    return typeof opened === "number" ? { fd: opened } : { directory: this.#directory(handle).path() };
  }
}

/** Enough for 255 UTF-16 units as UTF-8, which some hosts allow. */
const NAME_BUFFER_SIZE = 1024;

/** An open file, or the path of an open directory. */
type Self = { fd: number } | { directory: Buffer };
/** Or else a name that may be a symbolic link, and must not be followed. */
type Target = Self | { link: Buffer };

function stat(target: Target): fs.BigIntStats {
  if ("fd" in target) return fs.fstatSync(target.fd, BIGINT);
  if ("directory" in target) return fs.statSync(target.directory, BIGINT);
  // Failed lookups are common, and Node's own errors are slow to make.
  const stats = fs.lstatSync(target.link, { bigint: true, throwIfNoEntry: false });
  if (!stats) throw NOT_FOUND;
  return stats;
}

const NOT_FOUND = failure("ENOENT");

function chmod(target: Target, mode: number): void {
  if ("fd" in target) return fs.fchmodSync(target.fd, mode);
  if ("link" in target && stat(target).isSymbolicLink()) throw failure("ESTALE");
  fs.chmodSync("link" in target ? target.link : target.directory, mode);
}

/** Node takes seconds as a double, and cuts them to microseconds: the half keeps rounding error out of it. */
function toSeconds(nanoseconds: bigint): number | Date {
  return nanoseconds < 0n
    ? new Date(Number(nanoseconds / 1_000_000n))
    : (Number(nanoseconds / 1000n) + 0.5) / 1e6;
}

function utimes(target: Target, atime: bigint, mtime: bigint): void {
  const times = [toSeconds(atime), toSeconds(mtime)] as const;
  if ("fd" in target) fs.futimesSync(target.fd, ...times);
  else if ("link" in target) fs.lutimesSync(target.link, ...times);
  else fs.utimesSync(target.directory, ...times);
}

function fsync(self: Self): void {
  if ("fd" in self) return fs.fsyncSync(self.fd);
  const fd = fs.openSync(self.directory, O_RDONLY);
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** The guest's umask has been applied to `mode`, here and in mkdir. The host's must not be as well. */
function openFile(path: Buffer, how: keyof typeof OPEN_FLAGS, mode: number): number {
  let fd: number;
  try {
    fd = fs.openSync(path, OPEN_FLAGS[how], mode);
  } catch (error) {
    // Only a file's owner may ask for O_NOATIME.
    if (how === HostOpen.ReadUnnoticed && errnoOf(error) === Errno.EPERM)
      return openFile(path, HostOpen.Read, mode);
    throw error;
  }
  const stats = fs.fstatSync(fd);
  if (!stats.isFile()) {
    fs.closeSync(fd);
    throw failure("ESTALE");
  }
  if (how === HostOpen.Create) restoreMode({ fd }, stats.mode, mode);
  return fd;
}

function mkdir(path: Buffer, mode: number): void {
  fs.mkdirSync(path, mode);
  restoreMode({ link: path }, fs.lstatSync(path).mode, mode);
}

function restoreMode(target: Target, actual: number, wanted: number): void {
  try {
    if ((actual & ACCESSPERMS) !== (wanted & ACCESSPERMS)) chmod(target, wanted);
  } catch {
    // The file has been made, on a file system that has no modes.
  }
}

function link(from: Buffer, to: Buffer): void {
  // Only Linux links to a symbolic link itself. Others link to its target, which may be anywhere.
  if (process.platform !== "linux" && fs.lstatSync(from).isSymbolicLink()) throw failure("EPERM");
  fs.linkSync(from, to);
}
