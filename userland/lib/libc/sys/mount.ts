/** File systems as a whole. */
import { StatfsField, TYPE_NAME_SIZE } from "../../../../abi/stat";
import * as sys from "../../../generated/kwasi_v1";
import { check, FAILED } from "../crt/errno";
import { readFile } from "../stdio/input";
import { first, second, stringAt } from "../string/bytes";
import { trimEnd } from "../string/trim";
import { unvis } from "../string/vis";

export class Statfs {
  totalBytes: i64;
  freeBytes: i64;
  /** Both are 0 where files are not counted. */
  totalFiles: i64;
  freeFiles: i64;
  blockSize: i32;
  dev: i32;
  /** MNT_* flags. */
  flags: i32;
  typeName: string;

  constructor(record: usize) {
    this.totalBytes = load<i64>(record + StatfsField.TotalBytes);
    this.freeBytes = load<i64>(record + StatfsField.FreeBytes);
    this.totalFiles = load<i64>(record + StatfsField.TotalFiles);
    this.freeFiles = load<i64>(record + StatfsField.FreeFiles);
    this.blockSize = load<i32>(record + StatfsField.BlockSize);
    this.dev = load<i32>(record + StatfsField.Dev);
    this.flags = load<i32>(record + StatfsField.Flags);
    this.typeName = stringAt(record + StatfsField.TypeName, TYPE_NAME_SIZE).split("\0")[0];
  }
}

const RECORD = memory.data(StatfsField.SIZEOF, 8);

export function fstatfs(fd: i32): Statfs | null {
  if (check(sys.fstatfs(fd, RECORD)) == FAILED) return null;
  return new Statfs(RECORD);
}

export function statfs(path: string): Statfs | null {
  if (check(sys.statfs(first(path), path.length, RECORD)) == FAILED) return null;
  return new Statfs(RECORD);
}

export class MountInfo {
  constructor(
    readonly source: string,
    readonly path: string,
    readonly typeName: string,
    /** As in "ro,nosuid". */
    readonly options: string,
  ) {}
}

/** What is mounted, oldest first. Null if /proc/mounts cannot be read. */
export function getmntinfo(): MountInfo[] | null {
  const text = readFile("/proc/mounts");
  if (text === null) return null;
  const lines = trimEnd(text).split("\n");
  const mounts = new Array<MountInfo>();
  for (let i = 0; i < lines.length; i++) {
    const fields = lines[i].split(" ");
    mounts.push(new MountInfo(unvis(fields[0])!, unvis(fields[1])!, fields[2], fields[3]));
  }
  return mounts;
}

/** `typeName` is tmpfs, devfs or procfs; or ext2fs, with a disk as the source. Only root may. */
export function mount(typeName: string, source: string, path: string, flags: i32): i32 {
  const both = first(typeName + source);
  const sourceAddress = both + typeName.length;
  return check(
    sys.mount(both, typeName.length, sourceAddress, source.length, second(path), path.length, flags),
  );
}

export function unmount(path: string, flags: i32 = 0): i32 {
  return check(sys.unmount(first(path), path.length, flags));
}

export function sync(): i32 {
  return check(sys.sync());
}
