/** The header block: POSIX's ustar, and GNU's variant of it. */
import { ALLPERMS } from "../../../abi/stat";
import { ByteBuffer, code, SPACE, storeString, stringAt } from "../../lib/libc/string/bytes";
import { nanosecondsOf, SECOND } from "../../lib/libc/time/time";
import { isAllZero } from "../../lib/libutil/files/copy";
import { BLOCK_SIZE, Member } from "./member";

enum Field {
  Name = 0,
  Mode = 100,
  Uid = 108,
  Gid = 116,
  Size = 124,
  Mtime = 136,
  Checksum = 148,
  Kind = 156,
  LinkName = 157,
  Magic = 257,
  UserName = 265,
  GroupName = 297,
  Major = 329,
  Minor = 337,
  /** Only in ustar: the directories that come before the name. */
  Prefix = 345,
}

export const NAME_WIDTH = 100;
export const OWNER_WIDTH = 32;
export const SHORT_WIDTH = 8;
export const LONG_WIDTH = 12;
const PREFIX_WIDTH = 155;

const USTAR_MAGIC = "ustar";
const USTAR_VERSION = "\x0000";
const GNU_VERSION = "  ";
/** In a number's first byte: it is in GNU's base 256, rather than octal. */
const BINARY_MARK = 0x80;
const EVEN_BYTES: u64 = 0x00ff00ff00ff00ff;
export const SECONDS_MAX: i64 = i64.MAX_VALUE / SECOND - 1;

export function fitsInOctal(value: i64, width: i32): bool {
  return value >> (3 * (width - 1)) == 0;
}

export function secondsOf(time: i64): i64 {
  return (time - nanosecondsOf(time)) / SECOND;
}

/** The slash at which ustar can split a long name between its two fields, or -1. */
export function splitPoint(name: string): i32 {
  const slash = name.lastIndexOf("/", min(PREFIX_WIDTH, name.length - 2));
  return slash > 0 && name.length - slash - 1 <= NAME_WIDTH ? slash : -1;
}

export class Header {
  readonly block: ByteBuffer = new ByteBuffer(BLOCK_SIZE);
  private isMalformed: bool = false;

  get isZero(): bool {
    return isAllZero(this.block.address, BLOCK_SIZE);
  }

  /** Null if the block is no header. */
  decode(): Member | null {
    this.isMalformed = false;
    if (this.number(Field.Checksum, SHORT_WIDTH) != this.checksum()) return null;
    const member = new Member();
    const prefix = this.text(Field.Prefix, PREFIX_WIDTH);
    member.name = this.text(Field.Name, NAME_WIDTH);
    if (prefix != "" && this.text(Field.Magic, SHORT_WIDTH) == USTAR_MAGIC)
      member.name = `${prefix}/${member.name}`;
    member.kind = load<u8>(this.block.address + Field.Kind);
    member.linkName = this.text(Field.LinkName, NAME_WIDTH);
    member.mode = i32(this.number(Field.Mode, SHORT_WIDTH)) & ALLPERMS;
    member.uid = i32(this.number(Field.Uid, SHORT_WIDTH));
    member.gid = i32(this.number(Field.Gid, SHORT_WIDTH));
    member.size = this.number(Field.Size, LONG_WIDTH);
    member.mtime = max(min(this.number(Field.Mtime, LONG_WIDTH), SECONDS_MAX), -SECONDS_MAX) * SECOND;
    member.userName = this.text(Field.UserName, OWNER_WIDTH);
    member.groupName = this.text(Field.GroupName, OWNER_WIDTH);
    if (member.isDevice) {
      member.major = i32(this.number(Field.Major, SHORT_WIDTH));
      member.minor = i32(this.number(Field.Minor, SHORT_WIDTH));
    }
    if (this.isMalformed || member.size < 0) return null;
    return member;
  }

  /** Text that is too long is cut short. */
  encode(member: Member, isGnu: bool): void {
    memory.fill(this.block.address, 0, BLOCK_SIZE);
    const slash = isGnu || member.name.length <= NAME_WIDTH ? -1 : splitPoint(member.name);
    this.setText(Field.Prefix, PREFIX_WIDTH, member.name.substring(0, slash));
    this.setText(Field.Name, NAME_WIDTH, member.name.substring(slash + 1));
    this.setNumber(Field.Mode, SHORT_WIDTH, member.mode);
    this.setNumber(Field.Uid, SHORT_WIDTH, u32(member.uid));
    this.setNumber(Field.Gid, SHORT_WIDTH, u32(member.gid));
    this.setNumber(Field.Size, LONG_WIDTH, member.size);
    this.setNumber(Field.Mtime, LONG_WIDTH, secondsOf(member.mtime));
    store<u8>(this.block.address + Field.Kind, member.kind);
    this.setText(Field.LinkName, NAME_WIDTH, member.linkName);
    this.setText(Field.Magic, SHORT_WIDTH, USTAR_MAGIC + (isGnu ? GNU_VERSION : USTAR_VERSION));
    this.setText(Field.UserName, OWNER_WIDTH - 1, member.userName);
    this.setText(Field.GroupName, OWNER_WIDTH - 1, member.groupName);
    if (member.isDevice) {
      this.setNumber(Field.Major, SHORT_WIDTH, member.major);
      this.setNumber(Field.Minor, SHORT_WIDTH, member.minor);
    }
    this.setNumber(Field.Checksum, SHORT_WIDTH - 1, this.checksum());
    store<u8>(this.block.address + Field.Checksum + SHORT_WIDTH - 1, SPACE);
  }

  /** The sum of the bytes, with spaces in place of the checksum itself. */
  private checksum(): i32 {
    const block = this.block.address;
    // Four sums of 16 bits grow side by side.
    let lanes: u64 = 0;
    for (let i = 0; i < BLOCK_SIZE; i += sizeof<u64>()) {
      const bytes = load<u64>(block + i);
      lanes += (bytes & EVEN_BYTES) + ((bytes >> 8) & EVEN_BYTES);
    }
    let sum = 0;
    for (; lanes != 0; lanes >>= 16) sum += u16(lanes);
    for (let i = 0; i < SHORT_WIDTH; i++) sum += i32(SPACE) - i32(load<u8>(block + Field.Checksum + i));
    return sum;
  }

  private text(field: Field, width: i32): string {
    let length = 0;
    while (length < width && load<u8>(this.block.address + field + length) != 0) length++;
    return length == 0 ? "" : stringAt(this.block.address + field, length);
  }

  private setText(field: Field, width: i32, text: string): void {
    storeString(this.block.address + field, text.substring(0, width));
  }

  private number(field: Field, width: i32): i64 {
    const start = this.block.address + field;
    if (load<u8>(start) & BINARY_MARK) {
      const value = bswap<i64>(load<i64>(start + width - sizeof<i64>()));
      // In a short field the mark is the top bit of the value; the next bit has the sign.
      return width == SHORT_WIDTH ? (value << 1) >> 1 : value;
    }
    let value: i64 = 0;
    for (let i = 0; i < width && load<u8>(start + i) != 0; i++) {
      const byte = load<u8>(start + i);
      const digit = i32(byte) - code("0");
      if (u32(digit) < 8) value = 8 * value + digit;
      else if (byte != SPACE) this.isMalformed = true;
    }
    return value;
  }

  private setNumber(field: Field, width: i32, value: i64): void {
    const start = this.block.address + field;
    if (fitsInOctal(value, width)) {
      for (let i = width - 2; i >= 0; i--, value >>= 3) store<u8>(start + i, code("0") + i32(value & 7));
    } else {
      for (let i = width - 1; i >= 0; i--, value >>= 8)
        store<u8>(start + i, i == 0 ? value | BINARY_MARK : value);
    }
  }
}
