/** Reading the headers of a tar archive that the host holds: ustar, with pax's and GNU's extensions. */
import { Errno } from "../../../abi/errno";
import { PATH_MAX } from "../../../abi/limits";
import { ALLPERMS, FileType } from "../../../abi/stat";
import { addressOf, Bytes, bytesToText, copyBytes, findByte, textToBytes } from "../../../kernel/base/bytes";
import { SECOND } from "../../../kernel/base/clock";
import * as host from "../../../kernel/base/host";
import { alloca } from "../../../kernel/base/stack";

const BLOCK_SIZE = 512;
/** Enough for a pax record's length and any key that matters here. */
const RECORD_HEAD_SIZE = 64;
const PAX_KEYS = ["path", "linkpath", "size", "mtime"];
/** No value of those keys, and no long name, is of any use if it is longer. */
const VALUE_MAX = 16 * PATH_MAX;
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
    const left = this.size - this.position;
    const padded = (size + BLOCK_SIZE - 1) & -BLOCK_SIZE;
    if (size > left || padded > left) return this.fail(Errno.EIO);
    this.position += padded;
    return true;
  }

  /** An extension says something of the member that follows it. */
  private extend(member: Member, kind: string, start: i64, size: i64): void {
    if (kind == "L") member.path = this.longName(start, size);
    if (kind == "K") member.target = this.longName(start, size);
    if (kind != "x") return;
    for (let at = start; at < start + size && !this.error;)
      at += this.readPaxRecord(member, at, start + size - at);
  }

  private longName(start: i64, size: i64): Bytes {
    const contents = this.read(start, size);
    return untilNul(addressOf(contents), contents.length);
  }

  /** A record is "LENGTH KEY=VALUE\n". Most are passed over unread, and some are large. Returns its length. */
  private readPaxRecord(member: Member, start: i64, room: i64): i64 {
    const head = bytesToText(this.read(start, min<i64>(room, RECORD_HEAD_SIZE)));
    const space = head.indexOf(" ");
    const equals = head.includes("=") ? head.indexOf("=") : head.length;
    const length = decimal(head.substring(0, max(space, 0)));
    if (space < 0 || equals < space || length <= equals + 1 || length > room) this.fail(Errno.EILSEQ);
    const key = head.substring(space + 1, equals);
    if (!this.error && key.startsWith("GNU.sparse")) this.fail(Errno.ENOTSUP);
    if (this.error || !PAX_KEYS.includes(key)) return length;

    const value = this.read(start + equals + 1, length - equals - 2);
    if (key == "path") member.path = value;
    else if (key == "linkpath") member.target = value;
    else if (key == "size") member.size = decimal(bytesToText(value));
    else member.mtime = paxTime(bytesToText(value));
    return length;
  }

  private read(start: i64, size: i64): Bytes {
    if (size > VALUE_MAX) this.fail(Errno.ENAMETOOLONG);
    const bytes = new StaticArray<u8>(this.error ? 0 : i32(size));
    host.blob_read(this.blob, u32(start), addressOf(bytes), bytes.length);
    return bytes;
  }

  private complete(member: Member, kind: string, start: i64, size: i64): Member | null {
    if (kind == "S" || kind == "M") {
      this.fail(Errno.ENOTSUP);
      return null;
    }
    if (!member.path) member.path = headerPath(this.header);
    if (!member.target) member.target = field(this.header, Field.LinkName, Field.Magic);
    if (member.mtime == i64.MIN_VALUE) member.mtime = headerTime(this.header) * SECOND;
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

// GNU writes a number that octal cannot hold in big-endian binary, after one of these.
const POSITIVE_MARK = 0x80;
const NEGATIVE_MARK = 0xff;

/** For a field that cannot be negative. */
function number(header: usize, start: Field, end: Field): i64 {
  if (load<u8>(header + start) == POSITIVE_MARK) return binaryBefore(header + end);
  return digits(bytesToText(field(header, start, end)).trim(), 8);
}

function binaryBefore(end: usize): i64 {
  return bswap(load<i64>(end - sizeof<i64>()));
}

function headerTime(header: usize): i64 {
  if (load<u8>(header + Field.Mtime) == NEGATIVE_MARK) return binaryBefore(header + Field.Checksum);
  return max(0, number(header, Field.Mtime, Field.Checksum));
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
