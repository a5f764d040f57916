/** File systems as a whole. */
import { StatfsField } from "../../abi/stat";
import * as sys from "../generated/kwasi_v1";
import { first, second, stringAt } from "./bytes";
import { check, FAILED } from "./errno";
import { readFile } from "./input";
import { trimEnd } from "./trim";
import { unvis } from "./vis";

export class Statfs {
  totalBytes: i64;
  freeBytes: i64;
  dev: i32;
  /** MNT_* flags. */
  flags: i32;
  typeName: string;

  constructor(record: usize) {
    this.totalBytes = load<i64>(record + StatfsField.TotalBytes);
    this.freeBytes = load<i64>(record + StatfsField.FreeBytes);
    this.dev = load<i32>(record + StatfsField.Dev);
    this.flags = load<i32>(record + StatfsField.Flags);
    this.typeName = stringAt(record + StatfsField.TypeName, StatfsField.SIZEOF - StatfsField.TypeName).split(
      "\0",
    )[0];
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

/** `typeName` is tmpfs, devfs or procfs. Only root may. */
export function mount(typeName: string, path: string, flags: i32): i32 {
  return check(sys.mount(first(typeName), typeName.length, second(path), path.length, flags));
}

export function unmount(path: string, flags: i32 = 0): i32 {
  return check(sys.unmount(first(path), path.length, flags));
}

export function sync(): void {
  sys.sync();
}
