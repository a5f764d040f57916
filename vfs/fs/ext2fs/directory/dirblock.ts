/**
 * The entries in one block of a directory. Each runs up to the next, and the room after its name is free.
 * An entry never moves, so its offset in the directory can serve as a cookie.
 */
import { EntryField, EntryType } from "../../../../abi/ext2";
import { FileType } from "../../../../abi/stat";
import { alignUp, DOT, findByte, sameBytes, SLASH } from "../../../../kernel/base/bytes";
import { ComponentName } from "../../../componentname";
import { Ext2Node } from "../node";

const ENTRY_ALIGNMENT = 4;
/** By EntryType. */
const FILE_TYPES: StaticArray<FileType> = [
  FileType.Unknown,
  FileType.Regular,
  FileType.Directory,
  FileType.CharDevice,
  FileType.BlockDevice,
  FileType.Fifo,
  FileType.Socket,
  FileType.Symlink,
];

/** A view of an entry, where it lies in its buffer. */
@unmanaged
export class Entry {
  static at(address: usize): Entry {
    return changetype<Entry>(address);
  }

  static sizeFor(nameLength: i32): i32 {
    return alignUp(EntryField.Name + nameLength, ENTRY_ALIGNMENT);
  }

  get address(): usize {
    return changetype<usize>(this);
  }

  get next(): Entry {
    return Entry.at(this.address + this.length);
  }

  /** 0 if the entry is unused. */
  get ino(): u32 {
    return load<u32>(this.address + EntryField.Inode);
  }

  get length(): i32 {
    return load<u16>(this.address + EntryField.Length);
  }

  set length(length: i32) {
    store<u16>(this.address + EntryField.Length, length);
  }

  get name(): usize {
    return this.address + EntryField.Name;
  }

  get nameLength(): i32 {
    return load<u8>(this.address + EntryField.NameLength);
  }

  get type(): FileType {
    const type = i32(load<u8>(this.address + EntryField.Type));
    return type < FILE_TYPES.length ? FILE_TYPES[type] : FileType.Unknown;
  }

  /** The bytes at its end that another entry could have. */
  get slack(): i32 {
    return this.length - (this.ino ? Entry.sizeFor(this.nameLength) : 0);
  }

  /** It is in use, and is neither "." nor "..". */
  get isOrdinary(): bool {
    const length = this.nameLength;
    return (
      this.ino != 0 && (length > 2 || load<u8>(this.name) != DOT || load<u8>(this.name + length - 1) != DOT)
    );
  }

  is(cn: ComponentName): bool {
    return this.nameLength == cn.length && this.ino != 0 && sameBytes(this.name, cn.name, cn.length);
  }

  pointAt(vp: Ext2Node): void {
    store<u32>(this.address + EntryField.Inode, vp.ino);
    const type = vp.fs.sb.hasEntryTypes ? FILE_TYPES.indexOf(vp.type) : EntryType.Unknown;
    store<u8>(this.address + EntryField.Type, type);
  }

  /** Makes an entry in its slack, which is large enough. */
  insertAfter(cn: ComponentName, vp: Ext2Node): void {
    const slack = this.slack;
    this.length -= slack;
    const entry = this.next;
    memory.fill(entry.address, 0, Entry.sizeFor(cn.length));
    entry.length = slack;
    store<u8>(entry.address + EntryField.NameLength, cn.length);
    memory.copy(entry.name, cn.name, cn.length);
    entry.pointAt(vp);
  }

  /** Its room goes to the entry before it in `block`. The first one has none, and is only marked as unused. */
  erase(block: usize): void {
    store<u32>(this.address + EntryField.Inode, 0);
    if (this.address == block) return;
    let previous = Entry.at(block);
    while (previous.next != this) previous = previous.next;
    previous.length += this.length;
  }
}

export function findEntry(block: usize, size: i32, cn: ComponentName): Entry | null {
  for (let entry = Entry.at(block); entry.address < block + size; entry = entry.next)
    if (entry.is(cn)) return entry;
  return null;
}

/** An entry with room after it for a name of this length. */
export function findSlack(block: usize, size: i32, nameLength: i32): Entry | null {
  const needed = Entry.sizeFor(nameLength);
  for (let entry = Entry.at(block); entry.address < block + size; entry = entry.next)
    if (entry.slack >= needed) return entry;
  return null;
}

/** Nothing else in this file is safe on a block that has not passed this. */
export function isSoundBlock(block: usize, size: i32): bool {
  const end = block + size;
  for (let entry = Entry.at(block); entry.address < end; entry = entry.next) {
    if (entry.name > end || entry.length % ENTRY_ALIGNMENT || entry.next.address > end) return false;
    const length = entry.nameLength;
    if (entry.length < Entry.sizeFor(length)) return false;
    if (entry.ino == 0) continue;
    if (
      length == 0 ||
      findByte(entry.name, length, SLASH) < length ||
      findByte(entry.name, length, 0) < length
    )
      return false;
  }
  return true;
}
