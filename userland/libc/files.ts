/** The system calls on descriptors. */
import { Errno } from "../../abi/errno";
import { AT_FDCWD, O_CREAT, O_TRUNC, O_WRONLY } from "../../abi/fcntl";
import { DEFFILEMODE } from "../../abi/stat";
import * as sys from "../generated/kwasi_v1";
import { ByteBuffer, first } from "./bytes";
import { check, counted, errno, fail, FAILED, RESULT } from "./errno";

/** What a pipe holds, and so the most that is worth moving at once. */
export const CHUNK_SIZE = 64 << 10;

export function openat(dirfd: i32, path: string, flags: i32, mode: i32 = DEFFILEMODE): i32 {
  return counted(sys.openat(dirfd, first(path), path.length, flags, mode, RESULT));
}

export function open(path: string, flags: i32, mode: i32 = DEFFILEMODE): i32 {
  return openat(AT_FDCWD, path, flags, mode);
}

export function creat(path: string, mode: i32 = DEFFILEMODE): i32 {
  return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

/** Leaves `errno` alone unless it fails, so it can come between a failure and its report. */
export function close(fd: i32): i32 {
  return check(sys.close(fd));
}

export function read(fd: i32, buffer: usize, length: i32): i32 {
  return counted(sys.read(fd, buffer, length, RESULT));
}

export function write(fd: i32, buffer: usize, length: i32): i32 {
  return counted(sys.write(fd, buffer, length, RESULT));
}

export function pread(fd: i32, buffer: usize, length: i32, offset: i64): i32 {
  return counted(sys.pread(fd, buffer, length, offset, RESULT));
}

export function pwrite(fd: i32, buffer: usize, length: i32, offset: i64): i32 {
  return counted(sys.pwrite(fd, buffer, length, offset, RESULT));
}

/** Writes everything, going on after a short write. Returns 0 or FAILED. */
export function writeAll(fd: i32, buffer: usize, length: i32): i32 {
  for (let done = 0; done < length;) {
    const count = write(fd, buffer + done, length - done);
    if (count == FAILED && errno != Errno.EINTR) return FAILED;
    done += max(count, 0);
  }
  return 0;
}

export function writeString(fd: i32, text: string): i32 {
  const buffer = new ByteBuffer(text.length).put(text);
  return writeAll(fd, buffer.address, buffer.length);
}

export function lseek(fd: i32, offset: i64, whence: i32): i64 {
  const error = sys.lseek(fd, offset, whence, RESULT);
  return error ? fail(error) : load<i64>(RESULT);
}

export function ftruncate(fd: i32, size: i64): i32 {
  return check(sys.ftruncate(fd, size));
}

export function fsync(fd: i32): i32 {
  return check(sys.fsync(fd));
}

export function fcntl(fd: i32, command: i32, argument: i32 = 0): i32 {
  return counted(sys.fcntl(fd, command, argument, RESULT));
}

export function ioctl(fd: i32, request: i32, argument: usize = 0): i32 {
  return check(sys.ioctl(fd, request, argument));
}
