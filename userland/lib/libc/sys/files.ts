/** The system calls on descriptors. */
import { Errno } from "../../../../abi/errno";
import {
  AT_FDCWD,
  F_DUPFD,
  F_GETFD,
  F_GETLK,
  F_SETFD,
  F_SETLK,
  F_SETLKW,
  F_UNLCK,
  F_WRLCK,
  FlockField,
  O_CREAT,
  O_NONBLOCK,
  O_TRUNC,
  O_WRONLY,
  SEEK_CUR,
} from "../../../../abi/fcntl";
import { PathConf } from "../../../../abi/limits";
import { DEFFILEMODE } from "../../../../abi/stat";
import * as sys from "../../../generated/kwasi_v1";
import { check, counted, errno, fail, FAILED, RESULT } from "../crt/errno";
import { ByteBuffer, first } from "../string/bytes";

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

export function truncate(path: string, size: i64): i32 {
  const fd = open(path, O_WRONLY | O_NONBLOCK);
  if (fd == FAILED) return FAILED;
  const result = ftruncate(fd, size);
  close(fd);
  return result;
}

export class PipeEnds {
  constructor(
    readonly reader: i32,
    readonly writer: i32,
  ) {}
}

/** `flags` may be O_CLOEXEC and O_NONBLOCK. */
export function pipe(flags: i32 = 0): PipeEnds | null {
  if (check(sys.pipe2(RESULT, flags)) == FAILED) return null;
  return new PipeEnds(load<i32>(RESULT), load<i32>(RESULT + sizeof<i32>()));
}

export function dup(fd: i32): i32 {
  return fcntl(fd, F_DUPFD);
}

export function dup2(from: i32, to: i32): i32 {
  const result = from == to ? fcntl(from, F_GETFD) : check(sys.dup3(from, to, 0));
  return result == FAILED ? FAILED : to;
}

/** Gives an open file the number `to` in place of `from`, and keeps it open across exec. */
export function moveDescriptor(from: i32, to: i32): bool {
  if (from == to) return fcntl(to, F_SETFD, 0) != FAILED;
  const moved = dup2(from, to) != FAILED;
  close(from);
  return moved;
}

export function flock(fd: i32, operation: i32): i32 {
  return check(sys.flock(fd, operation));
}

/** The commands of lockf. */
export enum Lockf {
  Unlock,
  Lock,
  TryLock,
  /** Fails with EAGAIN if another process is in the way. */
  Test,
}

/** Locks `length` bytes from the offset, for writing; 0 means to the end of the file. */
export function lockf(fd: i32, command: Lockf, length: i64): i32 {
  const lock = memory.data(FlockField.SIZEOF, 8);
  store<i64>(lock + FlockField.Start, 0);
  store<i64>(lock + FlockField.Length, length);
  store<i16>(lock + FlockField.Type, command == Lockf.Unlock ? F_UNLCK : F_WRLCK);
  store<i16>(lock + FlockField.Whence, SEEK_CUR);
  const result = fcntl(
    fd,
    command == Lockf.Test ? F_GETLK : command == Lockf.Lock ? F_SETLKW : F_SETLK,
    i32(lock),
  );
  return result == 0 && command == Lockf.Test && load<i16>(lock + FlockField.Type) != F_UNLCK
    ? fail(Errno.EAGAIN)
    : result;
}

export function fpathconf(fd: i32, name: PathConf): i32 {
  return counted(sys.fpathconf(fd, name, RESULT));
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
