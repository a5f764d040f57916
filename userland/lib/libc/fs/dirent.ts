/** Reading directories, on the kernel's getdents and dirread. */
import { DirentField, DirreadField } from "../../../../abi/dirent";
import { Errno } from "../../../../abi/errno";
import { AT_FDCWD, O_CLOEXEC, O_DIRECTORY, O_RDONLY, SEEK_CUR, SEEK_SET } from "../../../../abi/fcntl";
import { FileType, S_IFMT, S_IFMT_SHIFT } from "../../../../abi/stat";
import * as sys from "../../../generated/kwasi_v1";
import { counted, errno, fail, FAILED, RESULT } from "../crt/errno";
import { ByteBuffer, compareStrings, isDigit, stringAt } from "../string/bytes";
import { close, lseek, openat } from "../sys/files";
import { Stat } from "../sys/stat";
import { isDotOrDotDot } from "./path";

const BUFFER_SIZE = 4 << 10;

export class Dirent {
  constructor(
    public name: string,
    public fileno: u64,
    public type: FileType,
    /** Only `dirread` fills this in. */
    public stat: Stat | null = null,
  ) {}
}

/** A directory stream. Each has its own buffer, so streams are independent. */
export class Dir {
  readonly buffer: ByteBuffer = new ByteBuffer(BUFFER_SIZE);
  /** Where the next record is in the buffer. */
  next: i32 = 0;

  constructor(
    readonly fd: i32,
    /** The cookie of the next entry. */
    public position: i64,
  ) {}
}

export function IFTODT(mode: i32): FileType {
  return (mode & S_IFMT) >> S_IFMT_SHIFT;
}

export function DTTOIF(type: FileType): i32 {
  return type << S_IFMT_SHIFT;
}

export function openDirectory(dirfd: i32, path: string, flags: i32 = 0): i32 {
  return openat(dirfd, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC | flags);
}

export function opendir(path: string): Dir | null {
  const fd = openDirectory(AT_FDCWD, path);
  if (fd == FAILED) return null;
  return new Dir(fd, 0);
}

export function fdopendir(fd: i32): Dir | null {
  const position = lseek(fd, 0, SEEK_CUR);
  if (position == FAILED) return null;
  return new Dir(fd, position);
}

export function closedir(dir: Dir): i32 {
  return close(dir.fd);
}

export function dirfd(dir: Dir): i32 {
  return dir.fd;
}

/** Fills in `entry`. Returns 1, or 0 at the end, or FAILED. */
export function readdir_r(dir: Dir, entry: Dirent): i32 {
  const buffer = dir.buffer;
  if (dir.next >= buffer.length) {
    const used = counted(sys.getdents(dir.fd, buffer.address, BUFFER_SIZE, RESULT));
    if (used <= 0) return used;
    buffer.length = used;
    dir.next = 0;
  }
  const record = buffer.address + dir.next;
  entry.name = stringAt(record + DirentField.Name, load<u16>(record + DirentField.Namlen));
  entry.fileno = load<u64>(record + DirentField.Fileno);
  entry.type = load<u8>(record + DirentField.Type);
  dir.position = load<i64>(record + DirentField.Off);
  dir.next += load<u16>(record + DirentField.Reclen);
  return 1;
}

/** Null at the end, when `errno` is OK, and on failure. */
export function readdir(dir: Dir): Dirent | null {
  const entry = new Dirent("", 0, FileType.Unknown);
  const result = readdir_r(dir, entry);
  if (result == 0) fail(Errno.OK);
  if (result <= 0) return null;
  return entry;
}

export function telldir(dir: Dir): i64 {
  return dir.position;
}

export function seekdir(dir: Dir, position: i64): void {
  if (lseek(dir.fd, position, SEEK_SET) == FAILED) return;
  dir.position = position;
  dir.next = dir.buffer.length = 0;
}

export function rewinddir(dir: Dir): void {
  seekdir(dir, 0);
}

/** The remaining entries of the open directory `fd`. "." and ".." are among them only `withDots`. */
export function readEntries(fd: i32, withDots: bool = false): Dirent[] | null {
  const dir = new Dir(fd, 0);
  const entries = new Array<Dirent>();
  for (let entry = readdir(dir); entry; entry = readdir(dir)) {
    if (withDots || !isDotOrDotDot(entry.name)) entries.push(entry);
  }
  if (errno) return null;
  return entries;
}

/** The same, of a directory that is not open. */
export function listDirectory(dirfd: i32, path: string, withDots: bool = false): Dirent[] | null {
  const fd = openDirectory(dirfd, path);
  if (fd == FAILED) return null;
  const entries = readEntries(fd, withDots);
  close(fd);
  return entries;
}

/** The remaining entries of `fd`, each with what lstat would say of it. Needs permission to search. */
export function dirread(fd: i32): Dirent[] | null {
  const buffer = new ByteBuffer(BUFFER_SIZE);
  const entries = new Array<Dirent>();
  do {
    buffer.length = counted(sys.dirread(fd, buffer.address, BUFFER_SIZE, RESULT));
    for (let at = 0; at < buffer.length; at += load<u16>(buffer.address + at + DirreadField.Reclen)) {
      const record = buffer.address + at;
      const stat = new Stat(record + DirreadField.Stat);
      const name = stringAt(record + DirreadField.Name, load<u16>(record + DirreadField.Namlen));
      entries.push(new Dirent(name, stat.ino, stat.type, stat));
    }
  } while (buffer.length > 0);
  if (buffer.length == FAILED) return null;
  return entries;
}

/** The entries of `path` that `select` accepts, in the order of `compare`. */
export function scandir(
  path: string,
  select: (entry: Dirent) => bool,
  compare: (left: Dirent, right: Dirent) => i32,
): Dirent[] | null {
  const entries = listDirectory(AT_FDCWD, path, true);
  if (!entries) return null;
  const selected = new Array<Dirent>();
  for (let i = 0; i < entries.length; i++) if (select(entries[i])) selected.push(entries[i]);
  return selected.sort(compare);
}

export function alphasort(left: Dirent, right: Dirent): i32 {
  return compareStrings(left.name, right.name);
}

export function versionsort(left: Dirent, right: Dirent): i32 {
  return strverscmp(left.name, right.name);
}

/** Like strcmp, but a run of digits counts as a number. One with a leading zero counts as a fraction. */
export function strverscmp(left: string, right: string): i32 {
  let differs = 0;
  while (differs < left.length && left.charCodeAt(differs) == right.charCodeAt(differs)) differs++;
  let start = differs;
  while (start > 0 && isDigit(left.charCodeAt(start - 1))) start--;
  const leftEnd = endOfDigits(left, start);
  const rightEnd = endOfDigits(right, start);
  if (leftEnd == start || rightEnd == start || leftEnd == rightEnd) return compareStrings(left, right);

  const isFraction = left.charAt(start) == "0" || right.charAt(start) == "0";
  if (!isFraction) return leftEnd - rightEnd;
  // Where one run of zeros stops short, it is the greater: 000 < 00 < 01 < 0.
  const onlyZeros = left.substring(start, differs) == "0".repeat(differs - start);
  return onlyZeros && min(leftEnd, rightEnd) == differs ? rightEnd - leftEnd : compareStrings(left, right);
}

function endOfDigits(text: string, index: i32): i32 {
  while (isDigit(text.charCodeAt(index))) index++;
  return index;
}
