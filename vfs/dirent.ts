/**
 * Directory reading. A file system only lists its entries; the one packing routine here turns them
 * into whichever record format the caller wants.
 *
 * A position in a directory is a cookie. 0 is ".", 1 is "..", and the rest are the file system's
 * to choose, so long as a cookie keeps its place whatever is added or removed.
 */
import { DIRENT_ALIGNMENT, DirentField, DirreadField } from "../abi/dirent";
import { Errno } from "../abi/errno";
import { X_OK } from "../abi/fcntl";
import { FileType } from "../abi/stat";
import { WasiDirentField, WasiFileType } from "../abi/wasi";
import { addressOf, alignUp, textToBytes } from "../kernel/base/bytes";
import { Credentials } from "../kernel/base/cred";
import { Uio, uiomove } from "../kernel/base/io/uio";
import { alloca, local } from "../kernel/base/stack";
import { ComponentName, ISLASTCN } from "./componentname";
import { vrele } from "./lifecycle";
import { dotdot, visibleFileid } from "./mount";
import { lookupComponent } from "./name/namei";
import { Vattr } from "./vattr";
import { Vnode } from "./vnode";
import { VOP_ACCESS, VOP_GETATTR, VOP_LOCK, VOP_READDIR, VOP_UNLOCK } from "./vop";

export enum DirentFormat {
  /** getdents and getdirentries: whole `struct dirent` records. */
  Bsd,
  /** fd_readdir: the buffer is filled to its last byte, cutting the final record. */
  Wasi,
  /** OS/161's getdirentry: one bare name. */
  NameOnly,
  /** Plan 9's dirread: whole records, each with the file's `struct stat`. */
  WithStat,
}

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

export class DirentPacker extends DirentSink {
  private readonly stage: usize = alloca(STAGE_SIZE);
  private staged: i32 = 0;
  private records: i32 = 0;
  private error: Errno = Errno.OK;

  /** Reads `dvp` from the cookie `uio.offset`. */
  constructor(
    private readonly dvp: Vnode,
    private readonly format: DirentFormat,
    private readonly uio: Uio,
    private readonly cred: Credentials,
  ) {
    super(uio.offset);
  }

  /**
   * Fills the uio, and leaves the next cookie in its offset. Moving nothing means the end.
   * Errors: ENOTDIR; EINVAL if the next record does not fit; EACCES for WithStat without search permission.
   */
  run(): Errno {
    const dvp = this.dvp;
    if (!dvp.isDirectory) return Errno.ENOTDIR;
    if (this.cookie < 0) return Errno.EINVAL;
    if (dvp.nlink == 0) return Errno.OK;
    let error = this.format == DirentFormat.WithStat ? VOP_ACCESS(dvp, X_OK, this.cred) : Errno.OK;
    if (error) return error;

    VOP_LOCK(dvp);
    if (this.addDots()) error = VOP_READDIR(dvp, this);
    VOP_UNLOCK(dvp);
    this.flush();
    this.uio.offset = this.cookie;
    if (this.records > 0) return Errno.OK;
    return error ? error : this.error;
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
    const size = recordSize(this.format, length);
    const fits = size <= this.uio.resid - this.staged;
    if (!fits && this.format != DirentFormat.Wasi) return this.stop(Errno.EINVAL);
    if (this.staged + size > STAGE_SIZE) this.flush();

    const record = this.stage + this.staged;
    memory.fill(record, 0, size);
    memory.copy(record + nameOffset(this.format), name, length);
    if (this.format == DirentFormat.Bsd) fillBsdHeader(record, size, length, fileid, type, next);
    else if (this.format == DirentFormat.Wasi) fillWasiHeader(record, length, fileid, type, next);
    else if (this.format == DirentFormat.WithStat) {
      const error = this.fillStatHeader(record, size, name, length);
      if (error) return this.stop(error);
    }

    this.staged += size;
    this.records++;
    if (fits) this.cookie = next;
    return fits && this.format != DirentFormat.NameOnly;
  }

  private fillStatHeader(record: usize, size: i32, name: usize, length: i32): Errno {
    const statName = local<ComponentName>();
    const statAttributes = local<Vattr>();
    statName.setName(name, length);
    statName.flags |= ISLASTCN;
    let error = lookupComponent(this.dvp, statName);
    if (error) return error;
    const vp = statName.takeResult();
    error = VOP_GETATTR(vp, statAttributes);
    vrele(vp);
    statAttributes.toStat(record + DirreadField.Stat);
    store<u16>(record + DirreadField.Reclen, size);
    store<u16>(record + DirreadField.Namlen, length);
    return error;
  }

  private stop(error: Errno): bool {
    this.error = error;
    return false;
  }

  /** uiomove stops where the buffer does, which is what cuts WASI's last record. */
  private flush(): void {
    uiomove(this.stage, this.staged, this.uio);
    this.staged = 0;
  }
}

function nameOffset(format: DirentFormat): i32 {
  // prettier-ignore
  switch (format) {
    case DirentFormat.Bsd: return DirentField.Name;
    case DirentFormat.Wasi: return WasiDirentField.Name;
    case DirentFormat.WithStat: return DirreadField.Name;
    default: return 0;
  }
}

function recordSize(format: DirentFormat, nameLength: i32): i32 {
  const size = nameOffset(format) + nameLength;
  const terminated = format == DirentFormat.Bsd || format == DirentFormat.WithStat;
  return terminated ? alignUp(size + 1, DIRENT_ALIGNMENT) : size;
}

function fillBsdHeader(record: usize, size: i32, length: i32, fileid: u64, type: FileType, next: i64): void {
  store<u64>(record + DirentField.Fileno, fileid);
  store<i64>(record + DirentField.Off, next);
  store<u16>(record + DirentField.Reclen, size);
  store<u16>(record + DirentField.Namlen, length);
  store<u8>(record + DirentField.Type, type);
}

function fillWasiHeader(record: usize, length: i32, fileid: u64, type: FileType, next: i64): void {
  store<i64>(record + WasiDirentField.Next, next);
  store<u64>(record + WasiDirentField.Ino, fileid);
  store<u32>(record + WasiDirentField.Namlen, length);
  store<u8>(record + WasiDirentField.Type, toWasiFileType(type));
}

/** WASI has no type for a FIFO. */
export function toWasiFileType(type: FileType): WasiFileType {
  // prettier-ignore
  switch (type) {
    case FileType.Regular: return WasiFileType.Regular;
    case FileType.Directory: return WasiFileType.Directory;
    case FileType.Symlink: return WasiFileType.Symlink;
    case FileType.CharDevice: return WasiFileType.CharDevice;
    case FileType.BlockDevice: return WasiFileType.BlockDevice;
    case FileType.Socket: return WasiFileType.SocketStream;
    default: return WasiFileType.Unknown;
  }
}
