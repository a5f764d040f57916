/** System calls made by the host on behalf of a process: the host's own small libc. */
import { DirentField } from "../../abi/dirent.js";
import { Errno } from "../../abi/errno.js";
import { AT_FDCWD, F_GETFD } from "../../abi/fcntl.js";
import { type MountMode, type PreopenKind, WASM_PAGE_SIZE } from "../../abi/host.js";
import { PATH_MAX } from "../../abi/limits.js";
import type { Signal } from "../../abi/signal.js";
import type { FileType } from "../../abi/stat.js";
import { toBytes, toText } from "../base/bytes.js";
import type { MemoryView } from "../base/memory.js";
import type { AttachedDisk } from "../disk/attached.js";
import { ARGUMENTS, Caller, type Path, RESULT } from "./caller.js";
import type { KernelExports } from "./kernel.js";
import { blocking, type Routine } from "./routine.js";
import { type RawStat, readStat } from "./stat.js";

/** The most that one read or write moves. */
export const CHUNK_SIZE = 64 << 10;

const REGION_SIZE_MAX = 2 ** 32 - 1;

export interface DirectoryEntry {
  /** Bytes, because a name need not be UTF-8. */
  readonly name: Uint8Array;
  readonly type: FileType;
}

/**
 * Any call that reaches a file system may sleep, and so is a routine: `yield* calls.stat(path)`.
 * Each method throws a SystemError for an errno.
 */
export class Calls extends Caller {
  // Open files.

  *open(path: Path, flags: number, mode = 0, dirfd = AT_FDCWD): Routine<number> {
    yield* this.call((sys) => sys.openat(dirfd, ...this.put(path), flags, mode, RESULT), "open", path);
    return this.stored();
  }

  close(fd: number): void {
    this.callAtOnce((sys) => sys.close(fd), "close");
  }

  isOpen(fd: number): boolean {
    return this.begin().fcntl(fd, F_GETFD, 0, RESULT) === Errno.OK;
  }

  pipe(): [read: number, write: number] {
    this.callAtOnce((sys) => sys.pipe2(RESULT, 0), "pipe");
    return [this.stored(), this.stored(RESULT + 4)];
  }

  dup3(from: number, to: number): void {
    this.callAtOnce((sys) => sys.dup3(from, to, 0), "dup3");
  }

  /** Reads at most CHUNK_SIZE bytes. */
  *read(fd: number, into: Uint8Array): Routine<number> {
    const length = Math.min(into.length, CHUNK_SIZE);
    yield* this.call((sys) => sys.read(fd, this.reserve(length), length, RESULT), "read");
    into.set(this.returned());
    return this.stored();
  }

  /** The same from `offset` in a regular file. */
  *pread(fd: number, into: Uint8Array, offset: number): Routine<number> {
    const length = Math.min(into.length, CHUNK_SIZE);
    yield* this.call((sys) => sys.pread(fd, this.reserve(length), length, BigInt(offset), RESULT), "read");
    into.set(this.returned());
    return this.stored();
  }

  /** Writes all of `bytes`, in as many calls as it takes. */
  *write(fd: number, bytes: Uint8Array): Routine {
    for (let done = 0; done < bytes.length; done += this.stored()) {
      const chunk = bytes.subarray(done, done + CHUNK_SIZE);
      yield* this.call((sys) => sys.write(fd, ...this.put(chunk), RESULT), "write");
    }
  }

  /** Returns the number that the request stores, if it stores one. */
  *ioctl(fd: number, request: number, argument?: ArrayBufferView): Routine<number> {
    yield* this.call(
      (sys) => sys.ioctl(fd, request, argument ? this.put(toBytes(argument))[0] : RESULT),
      "ioctl",
    );
    return this.stored();
  }

  ftruncate(fd: number, size: number): Routine {
    return this.call((sys) => sys.ftruncate(fd, BigInt(size)), "ftruncate");
  }

  /** The next entries of a directory; none at its end. */
  *getdents(fd: number): Routine<DirectoryEntry[]> {
    yield* this.call((sys) => sys.getdents(fd, this.reserve(CHUNK_SIZE), CHUNK_SIZE, RESULT), "scandir");
    const { bytes, data } = this.kernel.scratch;
    const end = ARGUMENTS + this.stored();
    const entries: DirectoryEntry[] = [];
    for (let at = ARGUMENTS; at < end; at += data.getUint16(at + DirentField.Reclen, true)) {
      const start = at + DirentField.Name;
      const name = bytes.slice(start, start + data.getUint16(at + DirentField.Namlen, true));
      entries.push({ name, type: bytes[at + DirentField.Type] });
    }
    return entries;
  }

  *fstat(fd: number): Routine<RawStat> {
    yield* this.call((sys) => sys.fstat(fd, RESULT), "fstat");
    return readStat(this.kernel.scratch.data, RESULT);
  }

  // Paths.

  *stat(path: Path, flags = 0, dirfd = AT_FDCWD): Routine<RawStat> {
    yield* this.call(
      (sys) => sys.fstatat(dirfd, ...this.put(path), flags, RESULT),
      flags ? "lstat" : "stat",
      path,
    );
    return readStat(this.kernel.scratch.data, RESULT);
  }

  access(path: Path, mode: number): Routine {
    return this.call((sys) => sys.faccessat(AT_FDCWD, ...this.put(path), mode, 0), "access", path);
  }

  chmod(path: Path, mode: number): Routine {
    return this.call((sys) => sys.fchmodat(AT_FDCWD, ...this.put(path), mode, 0), "chmod", path);
  }

  chown(path: Path, uid: number, gid: number): Routine {
    return this.call((sys) => sys.fchownat(AT_FDCWD, ...this.put(path), uid, gid, 0), "chown", path);
  }

  utimes(path: Path, atime: bigint, mtime: bigint, which: number): Routine {
    return this.call(
      (sys) => sys.utimensat(AT_FDCWD, ...this.put(path), atime, mtime, which, 0),
      "utime",
      path,
    );
  }

  mkdir(path: Path, mode: number): Routine {
    return this.call((sys) => sys.mkdirat(AT_FDCWD, ...this.put(path), mode), "mkdir", path);
  }

  unlink(path: Path, flags = 0, dirfd = AT_FDCWD): Routine {
    return this.call(
      (sys) => sys.unlinkat(dirfd, ...this.put(path), flags),
      flags ? "rmdir" : "unlink",
      path,
    );
  }

  rename(from: Path, to: Path): Routine {
    return this.call(
      (sys) => sys.renameat(AT_FDCWD, ...this.put(from), AT_FDCWD, ...this.put(to)),
      "rename",
      from,
      to,
    );
  }

  link(from: Path, to: Path): Routine {
    return this.call(
      (sys) => sys.linkat(AT_FDCWD, ...this.put(from), AT_FDCWD, ...this.put(to), 0),
      "link",
      from,
      to,
    );
  }

  symlink(target: Path, path: Path): Routine {
    return this.call(
      (sys) => sys.symlinkat(...this.put(target), AT_FDCWD, ...this.put(path)),
      "symlink",
      target,
      path,
    );
  }

  *readlink(path: Path, dirfd = AT_FDCWD): Routine<Uint8Array> {
    const attempt = (sys: KernelExports): Errno => {
      const buffer = this.reserve(PATH_MAX);
      return sys.readlinkat(dirfd, ...this.put(path), buffer, PATH_MAX, RESULT);
    };
    yield* this.call(attempt, "readlink", path);
    return this.returned().slice();
  }

  mount(type: string, path: Path): Routine {
    return this.call(
      (sys) => sys.mount(...this.put(type), ...this.put(""), ...this.put(path), 0),
      "mount",
      path,
    );
  }

  sync(): Routine {
    return this.call((sys) => sys.sync(), "sync");
  }

  // The process.

  chdir(path: Path): Routine {
    return this.call((sys) => sys.chdir(...this.put(path)), "chdir", path);
  }

  getcwd(): string {
    this.callAtOnce((sys) => sys.getcwd(this.reserve(CHUNK_SIZE), CHUNK_SIZE, RESULT), "getcwd");
    return toText(this.returned());
  }

  umask(mask: number): void {
    this.callAtOnce((sys) => sys.umask(mask, RESULT), "umask");
  }

  arguments(): string[] {
    return this.#fetchList("args_sizes_get", "args_get");
  }

  environment(): string[] {
    return this.#fetchList("environ_sizes_get", "environ_get");
  }

  execve(path: Path, args: readonly string[], environment: readonly string[]): Routine {
    return this.callLast(
      (sys) => sys.execve(...this.put(path), ...this.putList(args), ...this.putList(environment)),
      "execve",
      path,
    );
  }

  /** Writes back the shared mappings in `memory`, which is the program's own. Nobody is left to tell of a failure. */
  *unmapAll(memory: MemoryView): Routine {
    const size = Math.min(memory.size(Infinity), REGION_SIZE_MAX);
    yield* blocking(() => this.kernel.enter(this.pid, memory, false).munmap(0, size));
  }

  exit(code: number): Routine {
    return this.callLast((sys) => sys.proc_exit(code), "exit");
  }

  // The rest are the calls that only the host can make.

  crash(signal: Signal): Routine {
    return this.callLast((sys) => sys.crash(signal), "crash");
  }

  mountHostfs(path: Path, root: number, mode: MountMode): Routine {
    return this.call((sys) => sys.mount_hostfs(...this.put(path), root, mode), "mount", path);
  }

  *mountTarfs(path: Path, archive: Uint8Array, mode: MountMode): Routine {
    const blob = this.kernel.blobs.push(archive) - 1;
    yield* this.call((sys) => sys.mount_tarfs(...this.put(path), blob, archive.length, mode), "mount", path);
  }

  *mountDisk(path: Path, disk: AttachedDisk, mode: MountMode): Routine {
    this.kernel.disks.push(disk);
    yield* this.call(
      (sys) => sys.mount_disk(...this.put(path), BigInt(disk.device.size), mode),
      "mount",
      path,
    );
  }

  *openLower(path: Path): Routine<number> {
    yield* this.call((sys) => sys.open_lower(...this.put(path), RESULT), "open", path);
    return this.stored();
  }

  reserveMemory(bytes: number): void {
    this.callAtOnce((sys) => sys.reserve_memory(Math.ceil(bytes / WASM_PAGE_SIZE), 0), "reserve_memory");
  }

  makeBlobFile(path: Path, mode: number, contents: Uint8Array): void {
    const blob = this.kernel.blobs.push(contents) - 1;
    this.callAtOnce(
      (sys) => sys.make_blob_file(...this.put(path), mode, blob, contents.length),
      "open",
      path,
    );
  }

  preopen(fd: number, name: string, kind: PreopenKind): void {
    this.callAtOnce((sys) => sys.preopen(fd, ...this.put(name), kind), "preopen", name);
  }

  correctPwd(): Routine {
    return this.call((sys) => sys.correct_pwd(), "correct_pwd");
  }

  confine(): void {
    this.callAtOnce((sys) => sys.confine(), "confine");
  }

  openStream(index: number, flags: number): number {
    const isTerminal = Number(this.kernel.streams[index].isTerminal);
    this.callAtOnce((sys) => sys.open_stream(index, flags, isTerminal, RESULT), "open_stream");
    return this.stored();
  }

  setArguments(args: readonly string[], environment: readonly string[]): void {
    this.callAtOnce(
      (sys) => sys.set_arguments(...this.putList(args), ...this.putList(environment)),
      "set_arguments",
    );
  }

  #fetchList(measure: "args_sizes_get" | "environ_sizes_get", fetch: "args_get" | "environ_get"): string[] {
    this.callAtOnce((sys) => sys[measure](RESULT, RESULT + 4), measure);
    const [count, size] = [this.stored(), this.stored(RESULT + 4)];
    this.callAtOnce((sys) => {
      const text = this.reserve(size);
      return sys[fetch](this.reserve(4 * count), text);
    }, fetch);
    return toText(this.returned(size)).split("\0").slice(0, -1);
  }
}
