/** The system calls on names, and on the working directory. */
import { Errno } from "../../../../abi/errno";
import { AT_FDCWD, AT_REMOVEDIR } from "../../../../abi/fcntl";
import { PATH_MAX } from "../../../../abi/limits";
import { S_IFIFO } from "../../../../abi/stat";
import * as sys from "../../../generated/kwasi_v1";
import { check, counted, errno, FAILED, RESULT } from "../crt/errno";
import { ByteBuffer, first, second } from "../string/bytes";

export function mkdirat(dirfd: i32, path: string, mode: i32): i32 {
  return check(sys.mkdirat(dirfd, first(path), path.length, mode));
}

export function mkdir(path: string, mode: i32): i32 {
  return mkdirat(AT_FDCWD, path, mode);
}

export function mknodat(dirfd: i32, path: string, mode: i32, device: i32): i32 {
  return check(sys.mknodat(dirfd, first(path), path.length, mode, device));
}

export function mknod(path: string, mode: i32, device: i32): i32 {
  return mknodat(AT_FDCWD, path, mode, device);
}

export function mkfifo(path: string, mode: i32): i32 {
  return mknod(path, S_IFIFO | mode, 0);
}

export function unlinkat(dirfd: i32, path: string, flags: i32): i32 {
  return check(sys.unlinkat(dirfd, first(path), path.length, flags));
}

export function unlink(path: string): i32 {
  return unlinkat(AT_FDCWD, path, 0);
}

export function rmdir(path: string): i32 {
  return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

export function remove(path: string): i32 {
  if (unlink(path) == 0) return 0;
  return errno == Errno.EISDIR ? rmdir(path) : FAILED;
}

export function renameat(fromFd: i32, from: string, toFd: i32, to: string): i32 {
  return check(sys.renameat(fromFd, first(from), from.length, toFd, second(to), to.length));
}

export function rename(from: string, to: string): i32 {
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

export function linkat(fromFd: i32, from: string, toFd: i32, to: string, flags: i32): i32 {
  return check(sys.linkat(fromFd, first(from), from.length, toFd, second(to), to.length, flags));
}

export function symlinkat(target: string, dirfd: i32, path: string): i32 {
  return check(sys.symlinkat(first(target), target.length, dirfd, second(path), path.length));
}

export function readlinkat(dirfd: i32, path: string): string | null {
  const target = new ByteBuffer(PATH_MAX);
  target.length = counted(sys.readlinkat(dirfd, first(path), path.length, target.address, PATH_MAX, RESULT));
  if (target.length == FAILED) return null;
  return target.toString();
}

export function readlink(path: string): string | null {
  return readlinkat(AT_FDCWD, path);
}

export function chdir(path: string): i32 {
  return check(sys.chdir(first(path), path.length));
}

export function chroot(path: string): i32 {
  return check(sys.chroot(first(path), path.length));
}

export function fchdir(fd: i32): i32 {
  return check(sys.fchdir(fd));
}

/** The path may be longer than PATH_MAX. */
export function getcwd(): string | null {
  let size = 256;
  do {
    const path = new ByteBuffer(size);
    path.length = counted(sys.getcwd(path.address, size, RESULT));
    if (path.length != FAILED) return path.toString();
    size *= 4;
  } while (errno == Errno.ERANGE);
  return null;
}
