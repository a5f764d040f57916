/** The descriptors that the shell keeps for itself, and reading from those that it shares. */
import { Errno } from "../../../abi/errno";
import { F_DUPFD_CLOEXEC, SEEK_CUR, STDERR_FILENO } from "../../../abi/fcntl";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { isContinuation } from "../../lib/libc/string/utf8";
import { close, fcntl, lseek, read } from "../../lib/libc/sys/files";
import { fstat } from "../../lib/libc/sys/stat";
import { LONGEST_CHARACTER } from "./characters";

/** POSIX leaves the descriptors below this one to scripts. */
export const FIRST_PRIVATE_FD = 10;

/** It takes a lower number only if the limit on descriptors leaves no choice. */
function spareCopy(fd: i32): i32 {
  const copy = fcntl(fd, F_DUPFD_CLOEXEC, FIRST_PRIVATE_FD);
  return copy == FAILED && errno == Errno.EINVAL ? fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : copy;
}

/** A script may name any number, so one of these moves aside when its number is wanted. */
export class PrivateDescriptor {
  constructor(public fd: i32) {}

  /** Null, with `errno` set, on failure. */
  static copyOf(fd: i32): PrivateDescriptor | null {
    const copy = spareCopy(fd);
    if (copy == FAILED) return null;
    const descriptor = new PrivateDescriptor(copy);
    held.push(descriptor);
    return descriptor;
  }

  /** Takes the place of `fd`, which may be FAILED. */
  static replacing(fd: i32): PrivateDescriptor | null {
    if (fd == FAILED) return null;
    const descriptor = PrivateDescriptor.copyOf(fd);
    close(fd);
    return descriptor;
  }

  release(): void {
    if (this.fd == FAILED) return;
    close(this.fd);
    this.fd = FAILED;
    held.splice(held.lastIndexOf(this), 1);
  }
}

const held = new Array<PrivateDescriptor>();

export function privateDescriptorAt(fd: i32): PrivateDescriptor | null {
  for (let i = 0; i < held.length; i++) if (held[i].fd == fd) return held[i];
  return null;
}

/** Frees the number `fd` if the shell is using it. False if there is no other to move to. */
export function vacate(fd: i32): bool {
  const occupant = privateDescriptorAt(fd);
  if (!occupant) return true;
  const copy = spareCopy(fd);
  if (copy == FAILED) return false;
  close(fd);
  occupant.fd = copy;
  return true;
}

/** For a subshell, which will never return to what they were kept for. */
export function releasePrivateDescriptors(): void {
  while (held.length > 0) held[held.length - 1].release();
}

export enum ReadResult {
  Delimited,
  Ended,
  Interrupted,
  TimedOut,
  Failed,
}

const BLOCK_SIZE = 256;

/**
 * Appends to `line` up to and including `delimiter`, and leaves the rest for the descriptor's next
 * reader. A regular file is read in blocks and wound back; anything else, a byte at a time.
 */
export function readThrough(fd: i32, delimiter: i32, line: ByteBuffer): ReadResult {
  const stat = fstat(fd);
  const size = stat && stat.isRegular ? BLOCK_SIZE : 1;
  while (true) {
    const block = line.reserve(size);
    const count = read(fd, block, size);
    if (count <= 0) return failureOf(count);
    for (let used = 1; used <= count; used++) {
      line.length++;
      if (i32(load<u8>(block + used - 1)) != delimiter) continue;
      if (used < count) lseek(fd, used - count, SEEK_CUR);
      return ReadResult.Delimited;
    }
  }
}

/** Appends one character, or as much as shows it to be malformed. Delimited means that there was one. */
export function readCharacter(fd: i32, text: ByteBuffer): ReadResult {
  for (let length = 1, done = 0; done < length; done++) {
    const byte = text.reserve(1);
    const count = read(fd, byte, 1);
    if (count <= 0) return failureOf(count);
    text.length++;
    // The ones at the top of a first byte count the bytes of its character.
    if (done == 0) length = min(clz(~(i32(load<u8>(byte)) << 24)), LONGEST_CHARACTER);
    else if (!isContinuation(load<u8>(byte))) break;
  }
  return ReadResult.Delimited;
}

function failureOf(count: i32): ReadResult {
  return count == 0 ? ReadResult.Ended : errno == Errno.EINTR ? ReadResult.Interrupted : ReadResult.Failed;
}
