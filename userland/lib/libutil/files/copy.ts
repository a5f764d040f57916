/** Copying the contents of files, and replacing them safely. */
import { Errno } from "../../../../abi/errno";
import { SEEK_CUR } from "../../../../abi/fcntl";
import { ACCESSPERMS, DEFFILEMODE } from "../../../../abi/stat";
import { errno, fail, FAILED } from "../../libc/crt/errno";
import { dirname, joinPath } from "../../libc/fs/path";
import { quoted, warn } from "../../libc/stdio/err";
import { mkstemp } from "../../libc/stdio/temporary";
import { ByteBuffer } from "../../libc/string/bytes";
import { CHUNK_SIZE, close, ftruncate, lseek, read, writeAll } from "../../libc/sys/files";
import { rename, unlink } from "../../libc/sys/names";
import { fchmod, fchown, getumask, stat, Stat } from "../../libc/sys/stat";

/** After either failure, `errno` says why. */
export enum Copied {
  All,
  ReadFailed,
  WriteFailed,
}

/** How many bytes the last `copyData` moved. */
export let bytesCopied: i64 = 0;

/** The smallest run of zeros that becomes a hole. */
const HOLE_SIZE = 4 << 10;

let chunk: ByteBuffer | null = null;

/**
 * Copies until the end of `from`, or for `limit` bytes. Each chunk is passed on as it arrives.
 * With `makesHoles`, zeros are skipped over, so `to` must be a regular file with nothing after its offset.
 */
export function copyData(from: i32, to: i32, limit: i64 = i64.MAX_VALUE, makesHoles: bool = false): Copied {
  if (!chunk) chunk = new ByteBuffer(CHUNK_SIZE);
  const buffer = chunk!.address;
  for (bytesCopied = 0; bytesCopied < limit;) {
    const count = read(from, buffer, i32(min<i64>(CHUNK_SIZE, limit - bytesCopied)));
    if (count == 0) break;
    if (count == FAILED && errno == Errno.EINTR) continue;
    if (count == FAILED) return Copied.ReadFailed;
    const result = makesHoles ? writeSparsely(to, buffer, count) : writeAll(to, buffer, count);
    if (result == FAILED) return Copied.WriteFailed;
    bytesCopied += count;
  }
  // Seeking alone does not make a file longer.
  return makesHoles && ftruncate(to, lseek(to, 0, SEEK_CUR)) == FAILED ? Copied.WriteFailed : Copied.All;
}

/** Says what went wrong, if anything did, and returns whether all went well. */
export function reportCopy(result: Copied, from: string, to: string): bool {
  if (result == Copied.All) return true;
  return warn(result == Copied.ReadFailed ? `error reading ${quoted(from)}` : `error writing ${quoted(to)}`);
}

export function isAllZero(address: usize, length: i32): bool {
  let i = 0;
  while (i + sizeof<u64>() <= length && load<u64>(address + i) == 0) i += sizeof<u64>();
  while (i < length && load<u8>(address + i) == 0) i++;
  return i == length;
}

function writeSparsely(fd: i32, buffer: usize, length: i32): i32 {
  for (let start = 0, end = 0; start < length; start = end) {
    const isHole = isAllZero(buffer + start, min(HOLE_SIZE, length - start));
    do end = min(end + HOLE_SIZE, length);
    while (end < length && isAllZero(buffer + end, min(HOLE_SIZE, length - end)) == isHole);
    const result = isHole ? lseek(fd, end - start, SEEK_CUR) : i64(writeAll(fd, buffer + start, end - start));
    if (result == FAILED) return FAILED;
  }
  return 0;
}

/** A template for a temporary name from which a rename can reach `path`. */
export function templateBeside(path: string): string {
  return joinPath(dirname(path), ".tmpXXXXXXXX");
}

/**
 * New contents for a file. They are written to `fd`, and take the file's place all at once on `commit`;
 * until then, and after `abandon` or any failure, the original is whole. Both close `fd`.
 */
export class Replacement {
  private constructor(
    readonly fd: i32,
    readonly temporaryPath: string,
    readonly path: string,
  ) {}

  /**
   * If it `inherits`, the new file has the old one's mode and, if it may, its owner; otherwise it is
   * private. Null on failure, with `errno` set.
   */
  static begin(path: string, inherits: bool = true): Replacement | null {
    const file = mkstemp(templateBeside(path));
    if (!file) return null;
    if (inherits) inherit(file.fd, stat(path));
    return new Replacement(file.fd, file.path, path);
  }

  /** False on failure, with `errno` set. */
  commit(): bool {
    if (close(this.fd) != FAILED && rename(this.temporaryPath, this.path) != FAILED) return true;
    this.discard();
    return false;
  }

  /** Leaves `errno` alone. */
  abandon(): void {
    close(this.fd);
    this.discard();
  }

  private discard(): void {
    const cause = errno;
    unlink(this.temporaryPath);
    fail(cause);
  }
}

function inherit(fd: i32, old: Stat | null): void {
  if (!old) fchmod(fd, DEFFILEMODE & ~getumask());
  else fchmod(fd, fchown(fd, old.uid, old.gid) == FAILED ? old.mode & ACCESSPERMS : old.mode);
}
