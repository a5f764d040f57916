/**
 * Recovery: finding the committed transactions that a crash left in the log.
 *
 * What it finds is first an overlay on the buffer cache. So the file system can be checked before
 * anything is written, and a read-only mount sees it recovered without writing at all.
 */
import { Errno } from "../../../../abi/errno";
import { JBD_MAGIC, JournalBlock, JournalField, TAG_ESCAPED, TAG_LAST, TagField } from "../../../../abi/jbd";
import { Direction } from "../../../../kernel/base/io/uio";
import { BOUNCE_SIZE, REVOKED_BLOCKS_MAX } from "../../../../kernel/base/limits";
import { alloca } from "../../../../kernel/base/stack";
import { Overlay } from "../../../block/bio";
import { Buf } from "../../../block/buf";
import { Journal, loadBig, storeBig, tagSize } from "./journal";

/** A block's contents, in the log. */
class Copy {
  constructor(
    readonly home: u32,
    readonly place: u32,
    readonly isEscaped: bool,
  ) {}
}

export class Recovery extends Overlay {
  /** The newest committed copy of each block. */
  private readonly copies: Map<u32, Copy> = new Map<u32, Copy>();
  /** What the transaction being read has logged and revoked. A crash may have kept it from committing. */
  private readonly logged: Copy[] = [];
  private readonly revoked: u32[] = [];
  private position: i32 = 0;
  private blocksRead: i32 = 0;

  constructor(
    private readonly journal: Journal,
    /** The size of the file system. */
    private readonly blocks: u32,
  ) {
    super();
  }

  /** Reads the log up to the first block that does not belong to the transaction expected. */
  scan(): Errno {
    const journal = this.journal;
    this.position = journal.tail;
    for (let goesOn = journal.tail != 0; goesOn && this.blocksRead < journal.length;) {
      const bp = journal.cache.bread(this.nextPlace());
      if (!bp) break;
      goesOn = this.readRecord(bp.data);
      journal.cache.brelse(bp);
    }
    // The transaction that did not commit has used up its number.
    journal.sequence++;
    return journal.disk.status;
  }

  patch(bp: Buf): Errno {
    return this.copies.has(bp.block) ? this.readCopy(this.copies.get(bp.block), bp.data) : Errno.OK;
  }

  /**
   * Writes every copy to where it belongs. If a crash cuts this short, it can be done again.
   * It goes past the cache, which has these contents already, or newer ones.
   */
  replay(): Errno {
    const copies = this.copies.values();
    const block = alloca(BOUNCE_SIZE);
    let error = Errno.OK;
    for (let i = 0; i < copies.length && !error; i++)
      error = this.readCopy(copies[i], block) || this.transfer(Direction.Write, copies[i].home, block);
    return error;
  }

  private readCopy(copy: Copy, data: usize): Errno {
    const error = this.transfer(Direction.Read, copy.place, data);
    if (copy.isEscaped) storeBig(data, u32(JBD_MAGIC));
    return error;
  }

  private transfer(direction: Direction, block: u32, data: usize): Errno {
    const cache = this.journal.cache;
    return this.journal.disk.transfer(direction, cache.positionOf(block), data, cache.blockSize);
  }

  private nextPlace(): u32 {
    const place = this.journal.placeOf(this.position);
    this.position = this.journal.after(this.position);
    this.blocksRead++;
    return place;
  }

  /** Returns whether the log goes on. */
  private readRecord(record: usize): bool {
    if (loadBig(record + JournalField.Magic) != u32(JBD_MAGIC)) return false;
    if (loadBig(record + JournalField.Sequence) != this.journal.sequence) return false;
    const kind = i32(loadBig(record + JournalField.Kind));
    if (kind == JournalBlock.Revoke) return !this.readRevoked(record);
    if (kind == JournalBlock.Commit) return !this.commit();
    if (kind == JournalBlock.Descriptor) this.readTags(record);
    return kind == JournalBlock.Descriptor;
  }

  private readTags(record: usize): void {
    const end = record + this.journal.cache.blockSize;
    let flags = 0;
    for (let tag = record + JournalField.HEADER_SIZE; tag + TagField.SIZEOF <= end && !(flags & TAG_LAST);) {
      flags = bswap(load<u16>(tag + TagField.Flags));
      this.logged.push(new Copy(loadBig(tag + TagField.Block), this.nextPlace(), (flags & TAG_ESCAPED) != 0));
      tag += tagSize(flags);
    }
  }

  private readRevoked(record: usize): Errno {
    const used = min<u32>(loadBig(record + JournalField.RevokeBytesUsed), this.journal.cache.blockSize);
    for (let at = u32(JournalField.RevokedBlocks); at + sizeof<u32>() <= used; at += sizeof<u32>())
      this.revoked.push(loadBig(record + at));
    const isTooMany = u32(this.revoked.length) > min<u32>(this.blocks, REVOKED_BLOCKS_MAX);
    return isTooMany ? this.journal.disk.damaged("the journal revokes too many blocks") : Errno.OK;
  }

  /** A revoke record cancels the copies in its own transaction too. */
  private commit(): Errno {
    for (let i = 0; i < this.logged.length; i++) {
      const copy = this.logged[i];
      if (copy.home >= this.blocks)
        return this.journal.disk.damaged("the journal has a block that is not on the disk");
      this.copies.set(copy.home, copy);
    }
    while (this.revoked.length > 0) this.copies.delete(this.revoked.pop());
    this.logged.length = 0;
    this.journal.sequence++;
    return Errno.OK;
  }
}
