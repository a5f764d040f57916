/** System calls made by the host on behalf of a process: the host's own small libc. */
import { DirentField } from "../../abi/dirent.js";
import { Errno } from "../../abi/errno.js";
import { AT_FDCWD } from "../../abi/fcntl.js";
import { type MountMode, type PreopenKind, WASM_PAGE_SIZE } from "../../abi/host.js";
import { PATH_MAX } from "../../abi/limits.js";
import { type FileType, StatField } from "../../abi/stat.js";
import { toBytes, toText } from "../base/bytes.js";
import type { AttachedDisk } from "../disk/attached.js";
import { SystemError } from "../base/errors.js";
import type { Kernel, KernelExports } from "./kernel.js";
import { type RawStat, readStat } from "./stat.js";

/** The most that one read or write moves. */
export const CHUNK_SIZE = 64 << 10;

/** What a call that may sleep returns when it has: see `blocking`. */
export const ASLEEP = -1;

// The layout of the scratch memory. Arguments are laid out afresh for each call.
const RESULT = 0;
const ARGUMENTS = StatField.SIZEOF;

const SHORT_ASCII = /^[ -~]{0,200}$/;

export interface DirectoryEntry {
  /** Bytes, because a name need not be UTF-8. */
  readonly name: Uint8Array;
  readonly type: FileType;
}

export type Path = string | Uint8Array;

/** Each method throws a SystemError for an errno. */
export class Calls {
  #free: number = ARGUMENTS;

  constructor(
    readonly kernel: Kernel,
    readonly pid: number,
  ) {}

  /** Starts a call. `put` and `reserve` then place its arguments. */
  begin(): KernelExports {
    this.#free = ARGUMENTS;
    this.reserve(0);
    return this.kernel.enter(this.pid, this.kernel.scratch, false);
  }

  reserve(size: number): number {
    const scratch = this.kernel.scratch;
    const address = this.#free;
    this.#free += size;
    if (this.#free > scratch.bytes.length) {
      const larger = new Uint8Array(2 * this.#free);
      larger.set(scratch.bytes);
      scratch.source = larger;
      scratch.refresh();
    }
    return address;
  }

  put(data: Path): [address: number, length: number] {
    if (typeof data === "string" && this.#putAscii(data)) return [this.#free - data.length, data.length];
    const bytes = toBytes(data);
    const address = this.reserve(bytes.length);
    this.kernel.scratch.bytes.set(bytes, address);
    return [address, bytes.length];
  }

  /** May return ASLEEP, on a FIFO. */
  open(path: Path, flags: number, mode = 0, dirfd = AT_FDCWD): number {
    return this.#count(this.begin().openat(dirfd, ...this.put(path), flags, mode, RESULT), "open", path);
  }

  close(fd: number): void {
    check(this.begin().close(fd), "close");
  }

  pipe(): [read: number, write: number] {
    const readFd = this.#count(this.begin().pipe2(RESULT, 0), "pipe");
    return [readFd, this.kernel.scratch.data.getInt32(RESULT + 4, true)];
  }

  /** Reads at most CHUNK_SIZE bytes. May return ASLEEP. */
  read(fd: number, into: Uint8Array): number {
    const length = Math.min(into.length, CHUNK_SIZE);
    const count = this.#count(this.begin().read(fd, this.reserve(length), length, RESULT), "read");
    if (count > 0) into.set(this.#returned(count));
    return count;
  }

  /** The same from `offset` in a regular file. */
  pread(fd: number, into: Uint8Array, offset: number): number {
    const length = Math.min(into.length, CHUNK_SIZE);
    const result = this.begin().pread(fd, this.reserve(length), length, BigInt(offset), RESULT);
    const count = this.#count(result, "read");
    into.set(this.#returned(count));
    return count;
  }

  /** Writes at most CHUNK_SIZE bytes. May return ASLEEP. */
  write(fd: number, bytes: Uint8Array): number {
    return this.#count(this.begin().write(fd, ...this.put(bytes.subarray(0, CHUNK_SIZE)), RESULT), "write");
  }

  /** Returns the number that the request stores, if it stores one. May return ASLEEP. */
  ioctl(fd: number, request: number, argument?: ArrayBufferView): number {
    const kernel = this.begin();
    return this.#count(
      kernel.ioctl(fd, request, argument ? this.put(toBytes(argument))[0] : RESULT),
      "ioctl",
    );
  }

  dup3(from: number, to: number): void {
    check(this.begin().dup3(from, to, 0), "dup3");
  }

  ftruncate(fd: number, size: number): void {
    check(this.begin().ftruncate(fd, BigInt(size)), "ftruncate");
  }

  /** The next entries of a directory; none at its end. */
  getdents(fd: number): DirectoryEntry[] {
    const used = this.#count(
      this.begin().getdents(fd, this.reserve(CHUNK_SIZE), CHUNK_SIZE, RESULT),
      "scandir",
    );
    const { bytes, data } = this.kernel.scratch;
    const entries: DirectoryEntry[] = [];
    for (let at = ARGUMENTS; at < ARGUMENTS + used; at += data.getUint16(at + DirentField.Reclen, true)) {
      const start = at + DirentField.Name;
      const name = bytes.slice(start, start + data.getUint16(at + DirentField.Namlen, true));
      entries.push({ name, type: bytes[at + DirentField.Type] });
    }
    return entries;
  }

  fstat(fd: number): RawStat {
    check(this.begin().fstat(fd, RESULT), "fstat");
    return readStat(this.kernel.scratch.data, RESULT);
  }

  stat(path: Path, flags = 0, dirfd = AT_FDCWD): RawStat {
    check(this.begin().fstatat(dirfd, ...this.put(path), flags, RESULT), flags ? "lstat" : "stat", path);
    return readStat(this.kernel.scratch.data, RESULT);
  }

  access(path: Path, mode: number): void {
    check(this.begin().faccessat(AT_FDCWD, ...this.put(path), mode, 0), "access", path);
  }

  chmod(path: Path, mode: number): void {
    check(this.begin().fchmodat(AT_FDCWD, ...this.put(path), mode, 0), "chmod", path);
  }

  chown(path: Path, uid: number, gid: number): void {
    check(this.begin().fchownat(AT_FDCWD, ...this.put(path), uid, gid, 0), "chown", path);
  }

  utimes(path: Path, atime: bigint, mtime: bigint, which: number): void {
    check(this.begin().utimensat(AT_FDCWD, ...this.put(path), atime, mtime, which, 0), "utime", path);
  }

  mkdir(path: Path, mode: number): void {
    check(this.begin().mkdirat(AT_FDCWD, ...this.put(path), mode), "mkdir", path);
  }

  unlink(path: Path, flags = 0, dirfd = AT_FDCWD): void {
    check(this.begin().unlinkat(dirfd, ...this.put(path), flags), flags ? "rmdir" : "unlink", path);
  }

  rename(from: Path, to: Path): void {
    check(this.begin().renameat(AT_FDCWD, ...this.put(from), AT_FDCWD, ...this.put(to)), "rename", from, to);
  }

  link(from: Path, to: Path): void {
    check(this.begin().linkat(AT_FDCWD, ...this.put(from), AT_FDCWD, ...this.put(to), 0), "link", from, to);
  }

  symlink(target: Path, path: Path): void {
    check(this.begin().symlinkat(...this.put(target), AT_FDCWD, ...this.put(path)), "symlink", target, path);
  }

  readlink(path: Path): string {
    return toText(this.readlinkBytes(path));
  }

  readlinkBytes(path: Path, dirfd = AT_FDCWD): Uint8Array {
    const kernel = this.begin();
    const buffer = this.reserve(PATH_MAX);
    const result = kernel.readlinkat(dirfd, ...this.put(path), buffer, PATH_MAX, RESULT);
    return this.#returned(this.#count(result, "readlink", path)).slice();
  }

  chdir(path: Path): void {
    check(this.begin().chdir(...this.put(path)), "chdir", path);
  }

  getcwd(): string {
    const result = this.begin().getcwd(this.reserve(CHUNK_SIZE), CHUNK_SIZE, RESULT);
    return toText(this.#returned(this.#count(result, "getcwd")));
  }

  umask(mask: number): void {
    this.begin().umask(mask, RESULT);
  }

  execve(path: Path, args: readonly string[], environment: readonly string[]): void {
    const kernel = this.begin();
    check(
      kernel.execve(...this.put(path), ...this.#putList(args), ...this.#putList(environment)),
      "execve",
      path,
    );
  }

  exit(code: number): void {
    this.begin().proc_exit(code);
  }

  arguments(): string[] {
    return this.#fetchList("args_sizes_get", "args_get");
  }

  environment(): string[] {
    return this.#fetchList("environ_sizes_get", "environ_get");
  }

  mount(type: string, path: Path): void {
    check(this.begin().mount(...this.put(type), ...this.put(""), ...this.put(path), 0), "mount", path);
  }

  sync(): void {
    check(this.begin().sync(), "sync");
  }

  // The rest are the calls that only the host can make.

  mountHostfs(path: Path, root: number, mode: MountMode): void {
    check(this.begin().mount_hostfs(...this.put(path), root, mode), "mount", path);
  }

  mountTarfs(path: Path, archive: Uint8Array, mode: MountMode): void {
    const blob = this.kernel.blobs.push(archive) - 1;
    check(this.begin().mount_tarfs(...this.put(path), blob, archive.length, mode), "mount", path);
  }

  mountDisk(path: Path, disk: AttachedDisk, mode: MountMode): void {
    this.kernel.disks.push(disk);
    check(this.begin().mount_disk(...this.put(path), BigInt(disk.device.size), mode), "mount", path);
  }

  openLower(path: Path): number {
    return this.#count(this.begin().open_lower(...this.put(path), RESULT), "open", path);
  }

  reserveMemory(bytes: number): void {
    check(this.begin().reserve_memory(Math.ceil(bytes / WASM_PAGE_SIZE), 0), "reserve_memory");
  }

  attachBlob(fd: number, blob: Uint8Array): void {
    check(this.begin().attach_blob(fd, this.kernel.blobs.push(blob) - 1, blob.length), "attach_blob");
  }

  preopen(fd: number, name: string, kind: PreopenKind): void {
    check(this.begin().preopen(fd, ...this.put(name), kind), "preopen", name);
  }

  openStream(index: number, flags: number): number {
    const isTerminal = Number(this.kernel.streams[index].isTerminal);
    return this.#count(this.begin().open_stream(index, flags, isTerminal, RESULT), "open_stream");
  }

  setArguments(args: readonly string[], environment: readonly string[]): void {
    check(this.begin().set_arguments(...this.#putList(args), ...this.#putList(environment)), "set_arguments");
  }

  #fetchList(measure: "args_sizes_get" | "environ_sizes_get", fetch: "args_get" | "environ_get"): string[] {
    const kernel = this.begin();
    kernel[measure](RESULT, RESULT + 4);
    const [count, size] = [0, 4].map((offset) => this.kernel.scratch.data.getUint32(RESULT + offset, true));
    const text = this.reserve(size);
    kernel[fetch](this.reserve(4 * count), text);
    return toText(this.#returned(size)).split("\0").slice(0, -1);
  }

  #putList(strings: readonly string[]): [address: number, length: number] {
    return this.put(strings.map((string) => `${string}\0`).join(""));
  }

  /** Most paths are short and ASCII, and a TextEncoder takes longer over one than the kernel does. */
  #putAscii(text: string): boolean {
    if (!SHORT_ASCII.test(text)) return false;
    const address = this.reserve(text.length);
    const { bytes } = this.kernel.scratch;
    for (let i = 0; i < text.length; i++) bytes[address + i] = text.charCodeAt(i);
    return true;
  }

  /** The number that the call stored at RESULT. */
  #count(result: Errno, syscall: string, path?: Path): number {
    if (result === Errno.WouldSleep) return ASLEEP;
    check(result, syscall, path);
    return this.kernel.scratch.data.getUint32(RESULT, true);
  }

  /** What the call put in the first buffer reserved for it. */
  #returned(length: number): Uint8Array {
    return this.kernel.scratch.subarray(ARGUMENTS, length);
  }
}

function check(result: Errno, syscall: string, path?: Path, dest?: Path): void {
  if (result > Errno.OK) throw new SystemError(result, syscall, pathText(path), pathText(dest));
}

function pathText(path: Path | undefined): string | undefined {
  return path instanceof Uint8Array ? toText(path) : path;
}
