/** What `stat` and `readdir` return, in the shape of Node's. */
import { FileType, S_IFMT_SHIFT } from "../../abi/stat.js";
import type { RawStat } from "../binding/stat.js";

class Typed {
  readonly #type: FileType;

  constructor(type: FileType) {
    this.#type = type;
  }

  isFile(): boolean {
    return this.#type === FileType.Regular;
  }

  isDirectory(): boolean {
    return this.#type === FileType.Directory;
  }

  isSymbolicLink(): boolean {
    return this.#type === FileType.Symlink;
  }

  isFIFO(): boolean {
    return this.#type === FileType.Fifo;
  }

  isCharacterDevice(): boolean {
    return this.#type === FileType.CharDevice;
  }

  isBlockDevice(): boolean {
    return this.#type === FileType.BlockDevice;
  }

  isSocket(): boolean {
    return this.#type === FileType.Socket;
  }
}

export class Dirent extends Typed {
  constructor(
    readonly name: string,
    readonly parentPath: string,
    type: FileType,
  ) {
    super(type);
  }
}

const NANOSECONDS_PER_MILLISECOND = 1_000_000n;

function toMilliseconds(nanoseconds: bigint): number {
  const fraction = Number(nanoseconds % NANOSECONDS_PER_MILLISECOND) / Number(NANOSECONDS_PER_MILLISECOND);
  return Number(nanoseconds / NANOSECONDS_PER_MILLISECOND) + fraction;
}

export class Stats extends Typed {
  readonly dev: number;
  readonly ino: number;
  readonly mode: number;
  readonly nlink: number;
  readonly uid: number;
  readonly gid: number;
  readonly rdev: number;
  readonly size: number;
  readonly blksize: number;
  readonly blocks: number;
  readonly atimeNs: bigint;
  readonly mtimeNs: bigint;
  readonly ctimeNs: bigint;

  constructor(raw: RawStat) {
    super(raw.mode >> S_IFMT_SHIFT);
    this.dev = raw.dev;
    this.ino = Number(raw.ino);
    this.mode = raw.mode;
    this.nlink = raw.nlink;
    this.uid = raw.uid;
    this.gid = raw.gid;
    this.rdev = raw.rdev;
    this.size = raw.size;
    this.blksize = raw.blksize;
    this.blocks = raw.blocks;
    this.atimeNs = raw.atimeNs;
    this.mtimeNs = raw.mtimeNs;
    this.ctimeNs = raw.ctimeNs;
  }

  get atimeMs(): number {
    return toMilliseconds(this.atimeNs);
  }

  get mtimeMs(): number {
    return toMilliseconds(this.mtimeNs);
  }

  get ctimeMs(): number {
    return toMilliseconds(this.ctimeNs);
  }

  get atime(): Date {
    return new Date(this.atimeMs);
  }

  get mtime(): Date {
    return new Date(this.mtimeMs);
  }

  get ctime(): Date {
    return new Date(this.ctimeMs);
  }
}
