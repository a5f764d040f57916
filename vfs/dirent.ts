/**
 * Directory reading. A file system only lists its entries; the one packing routine here turns them
 * into whichever record format the caller wants.
 *
 * A position in a directory is a cookie. 0 is ".", 1 is "..", and the rest are the file system's
 * to choose, so long as a cookie keeps its place whatever is added or removed.
 */
import { DIRENT_ALIGNMENT } from "../abi/dirent";
import { Errno } from "../abi/errno";
import { FileType } from "../abi/stat";
import { addressOf, alignUp, textToBytes } from "../kernel/base/bytes";
import { Uio, uiomove } from "../kernel/base/io/uio";
import { onlySleep } from "../kernel/base/sched/sleep";
import { alloca, local } from "../kernel/base/stack";
import { dotdot, visibleFileid } from "./mount";
import { Vnode } from "./vnode";
import { VOP_READDIR } from "./vop";

const DOT_COOKIE: i64 = 0;
const DOTDOT_COOKIE: i64 = 1;
export const FIRST_COOKIE: i64 = 2;
const DOTS = textToBytes("..");

/** Records gather here, so that many cross to the process in one copy. */
const STAGE_SIZE = 8 << 10;

/** Whatever a file system's readdir gives its entries to. */
export abstract class DirentSink {
  /** Whether the directory has no more entries. */
  eof: bool = false;

  constructor(
    /** The first entry not yet delivered whole. */
    public cookie: i64,
  ) {}

  /** Offers one entry; `next` is the cookie of the one after. Returns whether more are wanted. */
  abstract add(name: usize, length: i32, fileid: u64, type: FileType, next: i64): bool;

  /** `add`, for a name that the kernel makes up. */
  addText(name: string, fileid: u64, type: FileType, next: i64): bool {
    return this.add(addressOf(textToBytes(name)), name.length, fileid, type, next);
  }
}

/** Wants no entry at all, so it reaches the end only of an empty directory. */
export class EmptinessProbe extends DirentSink {
  constructor() {
    super(FIRST_COOKIE);
  }

  get verdict(): Errno {
    return this.eof ? Errno.OK : Errno.ENOTEMPTY;
  }

  add(_name: usize, _length: i32, _fileid: u64, _type: FileType, _next: i64): bool {
    return false;
  }
}

/** One entry of the directory `dvp`, on its way into a record. */
export class Dirent {
  dvp!: Vnode;
  name: usize = 0;
  length: i32 = 0;
  fileid: u64 = 0;
  type: FileType = FileType.Unknown;
  /** The cookie of the entry after it. */
  next: i64 = 0;
}

/** A kind of record: a header, and then the name. */
export abstract class DirentFormat {
  /** The name ends in a NUL, and the record is padded to DIRENT_ALIGNMENT. */
  isPadded: bool = false;
  /** A record that does not fit is cut, so that the buffer is filled to its last byte. */
  cutsLastRecord: bool = false;
  /** Each call gives a single record. */
  isOneAtATime: bool = false;
  /** What the reader must be allowed to do to the directory, besides having it open. */
  wantedAccess: i32 = 0;

  constructor(readonly headerSize: i32) {}

  recordSize(nameLength: i32): i32 {
    const size = this.headerSize + nameLength;
    return this.isPadded ? alignUp(size + 1, DIRENT_ALIGNMENT) : size;
  }

  /** `record` is zeroed, and has the name already. */
  abstract fillHeader(record: usize, entry: Dirent): Errno;
}

export class DirentPacker extends DirentSink {
  private readonly entry: Dirent = local<Dirent>();
  private readonly stage: usize = alloca(STAGE_SIZE);
  private staged: i32 = 0;
  private error: Errno = Errno.OK;

  /** Reads the locked directory `dvp` from the cookie `uio.offset`. */
  constructor(
    private readonly dvp: Vnode,
    private readonly format: DirentFormat,
    private readonly uio: Uio,
  ) {
    super(uio.offset);
    this.entry.dvp = dvp;
  }

  /**
   * Fills the uio, and leaves the next cookie in its offset, even if it sleeps. Moving nothing means the end.
   * Errors: EINVAL if the first record does not fit; else the file system's or the format's.
   */
  run(): Errno {
    const listed = this.addDots() ? VOP_READDIR(this.dvp, this) : Errno.OK;
    const error = listed || this.error;
    this.flush();
    this.uio.offset = this.cookie;
    // As in a read, an error after some records is left for the next call.
    return this.uio.moved > 0 ? onlySleep(error) : error;
  }

  add(name: usize, length: i32, fileid: u64, type: FileType, next: i64): bool {
    if (type == FileType.Directory) fileid = visibleFileid(this.dvp.mount, fileid);
    return this.pack(name, length, fileid, type, next);
  }

  private addDots(): bool {
    const dots = addressOf(DOTS);
    const type = FileType.Directory;
    if (this.cookie == DOT_COOKIE && !this.pack(dots, 1, this.dvp.fileid, type, DOTDOT_COOKIE)) return false;
    return this.cookie != DOTDOT_COOKIE || this.pack(dots, 2, dotdot(this.dvp).fileid, type, FIRST_COOKIE);
  }

  private pack(name: usize, length: i32, fileid: u64, type: FileType, next: i64): bool {
    const format = this.format;
    const size = format.recordSize(length);
    const fits = size <= this.uio.resid - this.staged;
    if (!fits && !format.cutsLastRecord) return this.stop(Errno.EINVAL);
    if (this.staged + size > STAGE_SIZE) this.flush();

    const record = this.stage + this.staged;
    memory.fill(record, 0, size);
    memory.copy(record + format.headerSize, name, length);
    const error = format.fillHeader(record, this.describe(name, length, fileid, type, next));
    if (error) return this.stop(error);

    this.staged += size;
    if (fits) this.cookie = next;
    return fits && !format.isOneAtATime;
  }

  private describe(name: usize, length: i32, fileid: u64, type: FileType, next: i64): Dirent {
    const entry = this.entry;
    entry.name = name;
    entry.length = length;
    entry.fileid = fileid;
    entry.type = type;
    entry.next = next;
    return entry;
  }

  private stop(error: Errno): bool {
    this.error = error;
    return false;
  }

  /** uiomove stops where the buffer does, which is what cuts a last record. */
  private flush(): void {
    uiomove(this.stage, this.staged, this.uio);
    this.staged = 0;
  }
}
