/**
 * An index of a large directory, in memory only, like FreeBSD's dirhash. Without one, each lookup and
 * each new name would read the whole directory.
 */
import { hashBytes } from "../../../../kernel/base/bytes";
import { Entry } from "./dirblock";

/** For `blockOf`: no name has that hash. */
export const NOWHERE = -1;
/** Two names have had that hash, so it says nothing about where either is. */
export const ANYWHERE = -2;

export class DirHash {
  private readonly blockByHash: Map<u32, i32> = new Map<u32, i32>();
  /** The blocks that may have room for a name, as a stack; and for each block, whether it is on that. */
  private readonly roomy: i32[] = [];
  private readonly isRoomy: bool[] = [];

  /** The blocks that it covers. */
  get blocks(): i32 {
    return this.isRoomy.length;
  }

  /** Takes in the directory's next block. */
  addBlock(data: usize, size: i32): void {
    const block = this.blocks;
    this.isRoomy.push(false);
    for (let entry = Entry.at(data); entry.address < data + size; entry = entry.next) {
      if (entry.ino != 0) this.addName(hashBytes(entry.name, entry.nameLength), block);
      if (entry.slack >= Entry.sizeFor(1)) this.noteRoom(block);
    }
  }

  blockOf(hash: u32): i32 {
    return this.blockByHash.has(hash) ? this.blockByHash.get(hash) : NOWHERE;
  }

  addName(hash: u32, block: i32): void {
    this.blockByHash.set(hash, this.blockByHash.has(hash) ? ANYWHERE : block);
  }

  removeName(hash: u32, block: i32): void {
    if (this.blockOf(hash) != ANYWHERE) this.blockByHash.delete(hash);
    this.noteRoom(block);
  }

  /** A block to try a new name in, or NOWHERE. */
  get roomyBlock(): i32 {
    return this.roomy.length > 0 ? this.roomy[this.roomy.length - 1] : NOWHERE;
  }

  /** The name did not fit in `roomyBlock`. What room it has is given up until a name leaves it. */
  dropRoomyBlock(): void {
    this.isRoomy[this.roomy.pop()] = false;
  }

  private noteRoom(block: i32): void {
    if (!this.isRoomy[block]) this.roomy.push(block);
    this.isRoomy[block] = true;
  }
}
