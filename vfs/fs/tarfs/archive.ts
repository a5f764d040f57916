/** Reading the headers of a tar archive that the host holds: ustar, with pax's and GNU's extensions. */
import { Errno } from "../../../abi/errno";
import { PATH_MAX } from "../../../abi/limits";
import { ALLPERMS, FileType } from "../../../abi/stat";
import { addressOf, Bytes, bytesToText, copyBytes, findByte, textToBytes } from "../../../kernel/base/bytes";
import { SECOND } from "../../../kernel/base/clock";
import * as host from "../../../kernel/base/host";
import { alloca } from "../../../kernel/base/stack";

const BLOCK_SIZE = 512;
/** Enough for two paths and the rest. */
const EXTENSION_MAX = 16 * PATH_MAX;
const BAD_NUMBER: i64 = -1;

/** Offsets in a header. Each field runs up to the next. */
enum Field {
  Name = 0,
  Mode = 100,
  Uid = 108,
  Size = 124,
  Mtime = 136,
  Checksum = 148,
  Type = 156,
  LinkName = 157,
  Magic = 257,
  Version = 263,
  Prefix = 345,
  PrefixEnd = 500,
}

export class Member {
  /** Unknown for a hard link. */
  type: FileType = FileType.Unknown;
  path: Bytes | null = null;
  /** For either kind of link. */
  target: Bytes | null = null;
  mode: i32 = 0;
  mtime: i64 = i64.MIN_VALUE;
  size: i64 = BAD_NUMBER;
  /** Where its contents are in the archive. */
  offset: i64 = 0;
}

export class Archive {
  /** Why `next` returned null: OK at the end, EILSEQ for a bad header, EIO if cut short, ENOTSUP for a sparse file. */
  error: Errno = Errno.OK;
  private position: i64 = 0;
  /** The header that was read last. It is on the stack, so an Archive serves for one call. */
  private readonly header: usize = alloca(BLOCK_SIZE);

  constructor(
    readonly blob: i32,
    private readonly size: i64,
  ) {}

  next(): Member | null {
    const member = new Member();
    while (!this.error && this.readHeader()) {
      const kind = String.fromCharCode(load<u8>(this.header + Field.Type));
      const isExtension = "xgLKV".includes(kind);
      const size =
        isExtension || member.size < 0 ? number(this.header, Field.Size, Field.Mtime) : member.size;
      const start = this.position;
      // Links and directories have no contents, whatever their size says.
      if (!this.skipContents("123456".includes(kind) ? 0 : size)) break;
      if (isExtension) this.extend(member, kind, start, size);
      else return this.complete(member, kind, start, size);
    }
    return null;
  }

  /** False at the end. The two blocks of zeros that should mark it may be missing. */
  private readHeader(): bool {
    if (this.position == this.size && this.size > 0) return false;
    if (this.size - this.position < BLOCK_SIZE)
      return this.fail(this.position == 0 ? Errno.EILSEQ : Errno.EIO);
    host.blob_read(this.blob, u32(this.position), this.header, BLOCK_SIZE);
    this.position += BLOCK_SIZE;

    const SPACE = 0x20;
    let sum = 0;
    let any = 0;
    for (let i = 0; i < BLOCK_SIZE; i++) {
      any |= load<u8>(this.header + i);
      sum += i >= Field.Checksum && i < Field.Type ? SPACE : i32(load<u8>(this.header + i));
    }
    return any != 0 && (number(this.header, Field.Checksum, Field.Type) == sum || this.fail(Errno.EILSEQ));
  }

  private skipContents(size: i64): bool {
    if (size < 0) return this.fail(Errno.EILSEQ);
    if (size > this.size - this.position) return this.fail(Errno.EIO);
    this.position = min(this.size, this.position + ((size + BLOCK_SIZE - 1) & -BLOCK_SIZE));
    return true;
  }

  /** An extension says something of the member that follows it. */
  private extend(member: Member, kind: string, start: i64, size: i64): void {
    if (kind == "g" || kind == "V") return;
    if (size > EXTENSION_MAX) {
      this.fail(Errno.ENAMETOOLONG);
      return;
    }
    const contents = new StaticArray<u8>(i32(size));
    host.blob_read(this.blob, u32(start), addressOf(contents), contents.length);
    if (kind == "L") member.path = untilNul(addressOf(contents), contents.length);
    else if (kind == "K") member.target = untilNul(addressOf(contents), contents.length);
    else this.readPaxRecords(member, bytesToText(contents));
  }

  /** Each record is "LENGTH KEY=VALUE\n". */
  private readPaxRecords(member: Member, text: string): void {
    for (let at = 0; at < text.length && !this.error;) {
      const space = text.indexOf(" ", at);
      const equals = text.indexOf("=", at);
      const end = at + decimal(text.substring(at, max(space, at)));
      if (space < 0 || equals < space || end <= equals + 1 || end > text.length) {
        this.fail(Errno.EILSEQ);
        return;
      }
      const key = text.substring(space + 1, equals);
      const value = text.substring(equals + 1, i32(end) - 1);
      if (key == "path") member.path = textToBytes(value);
      else if (key == "linkpath") member.target = textToBytes(value);
      else if (key == "size") member.size = decimal(value);
      else if (key == "mtime") member.mtime = paxTime(value);
      else if (key.startsWith("GNU.sparse")) this.fail(Errno.ENOTSUP);
      at = i32(end);
    }
  }

  private complete(member: Member, kind: string, start: i64, size: i64): Member | null {
    if (kind == "S" || kind == "M") {
      this.fail(Errno.ENOTSUP);
      return null;
    }
    if (!member.path) member.path = headerPath(this.header);
    if (!member.target) member.target = field(this.header, Field.LinkName, Field.Magic);
    if (member.mtime == i64.MIN_VALUE)
      member.mtime = max(0, number(this.header, Field.Mtime, Field.Checksum)) * SECOND;
    member.type = typeOf(kind, member.path!);
    member.mode = i32(number(this.header, Field.Mode, Field.Uid)) & ALLPERMS;
    member.size = size;
    member.offset = start;
    return member;
  }

  private fail(error: Errno): bool {
    this.error = error;
    return false;
  }
}

function typeOf(kind: string, path: Bytes): FileType {
  // prettier-ignore
  switch (kind) {
    case "1": return FileType.Unknown;
    case "2": return FileType.Symlink;
    case "3": return FileType.CharDevice;
    case "4": return FileType.BlockDevice;
    case "5": case "D": return FileType.Directory;
    case "6": return FileType.Fifo;
    default: return bytesToText(path).endsWith("/") ? FileType.Directory : FileType.Regular;
  }
}

function untilNul(address: usize, length: i32): Bytes {
  return copyBytes(address, findByte(address, length, 0));
}

function field(header: usize, start: Field, end: Field): Bytes {
  return untilNul(header + start, end - start);
}

/** Only POSIX's form of the header has a prefix. */
function headerPath(header: usize): Bytes {
  const name = field(header, Field.Name, Field.Mode);
  const prefix = bytesToText(field(header, Field.Prefix, Field.PrefixEnd));
  if (prefix == "" || bytesToText(field(header, Field.Magic, Field.Version)) != "ustar") return name;
  return textToBytes(`${prefix}/${bytesToText(name)}`);
}

/** Octal, or GNU's big-endian binary, which has the top bit set. */
function number(header: usize, start: Field, end: Field): i64 {
  const BINARY_MARK = 0x80;
  if (load<u8>(header + start) != BINARY_MARK)
    return digits(bytesToText(field(header, start, end)).trim(), 8);
  return bswap(load<i64>(header + end - sizeof<i64>()));
}

function decimal(text: string): i64 {
  return digits(text, 10);
}

function digits(text: string, base: i32): i64 {
  const DIGITS_MAX = 18;
  let value: i64 = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - "0".charCodeAt(0);
    if (u32(digit) >= u32(base) || i == DIGITS_MAX) return BAD_NUMBER;
    value = value * base + digit;
  }
  return value;
}

/** Seconds, with a fraction. */
function paxTime(text: string): i64 {
  if (text.startsWith("-")) return -paxTime(text.substring(1).replaceAll("-", ""));
  const parts = text.split(".");
  const fraction = parts.length > 1 ? decimal(parts[1].padEnd(9, "0").substring(0, 9)) : 0;
  return parts.length == 0 ? 0 : decimal(parts[0]) * SECOND + fraction;
}
