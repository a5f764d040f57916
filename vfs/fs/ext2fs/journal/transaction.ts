/**
 * The running transaction: all the changes to metadata since the last commit.
 *
 * An operation calls `begin`, changes buffers, and `add`s each. The buffers stay pinned in the cache
 * until the commit, which takes all of them to the disk or none. The file system must be consistent
 * whenever `begin` is called, because that may commit; a long operation calls it between its steps.
 *
 * File data is not journaled, but it is written before the commit that makes it part of a file.
 * That is ext3's ordered mode.
 */
import { Errno } from "../../../../abi/errno";
import {
  INCOMPAT_RECOVER,
  STATE_CLEAN,
  SUPERBLOCK_POSITION,
  SUPERBLOCK_TIME_MARGIN,
  SuperField,
} from "../../../../abi/ext2";
import { Layer } from "../../../../abi/trace";
import { monotonic, realtime } from "../../../../kernel/base/clock";
import { BUFFERS_MAX, COMMIT_INTERVAL } from "../../../../kernel/base/limits";
import { isSeeded } from "../../../../kernel/base/random";
import { NEVER, Timer } from "../../../../kernel/base/sched/timer";
import { event, Trace } from "../../../../kernel/base/trace/points";
import { Buf } from "../../../block/buf";
import { VOP_FSYNC } from "../../../vop";
import { Group } from "../group";
import { secondsOf } from "../inode";
import { Ext2Mount } from "../mount";
import { Journal } from "./journal";
import { Recovery } from "./recovery";

/** More blocks than one operation, or one step of a long one, can change or allocate in pieces. */
const OPERATION_BLOCKS = 64;

export class Transaction extends Timer {
  journal: Journal | null = null;
  /** Something has been changed since the mount. */
  hasBeenUsed: bool = false;
  /** Blocks that it has freed, and that cannot be used again before it commits. */
  withheldBlocks: i64 = 0;
  readonly changedGroups: Group[] = [];
  /** The superblock on the disk says that the file system is being changed. */
  private isMarkedInUse: bool = false;
  /** It has a block of file data in it; and the same of the one before, which is still in the log. */
  private hasData: bool = false;
  private previousHasData: bool = false;

  constructor(private readonly fs: Ext2Mount) {
    super();
  }

  /** Makes sure of room for one more operation. Errors: EIO. */
  begin(): Errno {
    const fs = this.fs;
    if (fs.disk.hasFailed) return Errno.EIO;
    const journal = this.journal;
    const limit = journal ? min(journal.transactionMax, BUFFERS_MAX / 2) : BUFFERS_MAX / 2;
    const isFull = fs.cache.pinned.length + OPERATION_BLOCKS > limit;
    const needsItsBlocks = this.withheldBlocks > 0 && fs.freeBlocks - this.withheldBlocks < OPERATION_BLOCKS;
    return isFull || needsItsBlocks ? this.commit() : Errno.OK;
  }

  /** `bp`, which the caller holds, has been changed or is about to be. */
  add(bp: Buf): void {
    this.fs.cache.bpin(bp);
    if (this.deadline != NEVER) return;
    this.hasBeenUsed = this.fs.disk.isBehind = true;
    this.start(monotonic() + COMMIT_INTERVAL);
  }

  /** `add`, for the rare block of file data that must change together with its inode. */
  addData(bp: Buf): void {
    this.hasData = true;
    this.add(bp);
  }

  fire(): void {
    this.commit();
  }

  /** Returns when every change so far would survive a crash. The disk remembers a failure on the way. */
  commit(): Errno {
    const disk = this.fs.disk;
    if (!disk.isBehind) return Errno.OK;
    this.replay();
    if (!this.isMarkedInUse) this.markInUse(true);
    this.addSuperblock();
    this.cancel();
    if (disk.hasFailed) return Errno.EIO;

    if (Trace.enter(Layer.Buffer, "commit")) event.number("blocks", this.fs.cache.pinned.length);
    const journal = this.journal;
    if (journal) this.commitThrough(journal);
    else this.commitInPlace();
    this.releaseWithheld();
    disk.isBehind = disk.hasFailed;
    return Trace.leave(Layer.Buffer, disk.status);
  }

  /** Commits, and leaves the disk as one that needs no recovery. */
  finish(): Errno {
    const error = this.commit();
    this.releaseWithheld();
    return error || !this.isMarkedInUse ? error : this.closeJournal();
  }

  /** Applies what the last mount left in the log, if that has yet to be done. */
  replay(): Errno {
    const recovery = this.fs.cache.overlay as Recovery | null;
    if (!recovery) return Errno.OK;
    this.fs.cache.overlay = null;
    return recovery.replay() || this.closeJournal();
  }

  private closeJournal(): Errno {
    const disk = this.fs.disk;
    VOP_FSYNC(disk);
    this.journal!.close();
    VOP_FSYNC(disk);
    this.markInUse(false);
    return disk.status;
  }

  private commitThrough(journal: Journal): void {
    const fs = this.fs;
    journal.append(fs.cache.pinned);
    fs.cache.writeDelayed();
    // After this flush the data and the log are safe, and so is the last transaction's checkpoint.
    VOP_FSYNC(fs.disk);
    journal.dropPrevious();
    // A crash may keep the commit and lose the drop. Replaying old metadata does no harm, because what is
    // newer follows it in the log. But old data would be replayed over newer data, which is not in the log.
    if (this.previousHasData) VOP_FSYNC(fs.disk);
    journal.seal();
    if (!VOP_FSYNC(fs.disk)) this.checkpoint();
    this.previousHasData = this.hasData;
    this.hasData = false;
  }

  /** With no journal, all that can be done about a crash in here is to let e2fsck know of it. */
  private commitInPlace(): void {
    this.checkpoint();
    VOP_FSYNC(this.fs.disk);
    this.markInUse(false);
  }

  /** Writes the changed blocks where they belong. */
  private checkpoint(): void {
    this.fs.cache.unpinAll();
    this.fs.cache.writeDelayed();
  }

  private releaseWithheld(): void {
    while (this.changedGroups.length > 0) this.changedGroups.pop().releaseWithheld();
    this.withheldBlocks = 0;
  }

  private addSuperblock(): void {
    const fs = this.fs;
    const bp = fs.cache.bread(fs.sb.firstDataBlock);
    if (!bp) return;
    const record = this.superblockIn(bp);
    store<u32>(record + SuperField.FreeBlocks, u32(fs.freeBlocks));
    store<u32>(record + SuperField.FreeInodes, u32(fs.freeInodes));
    store<u32>(record + SuperField.LastOrphan, fs.orphans.head);
    // A seeded machine's clock is in the future, which e2fsck would take for a fault.
    if (!isSeeded)
      store<u32>(record + SuperField.WriteTime, u32(secondsOf(realtime()) - SUPERBLOCK_TIME_MARGIN));
    this.add(bp);
    fs.cache.brelse(bp);
  }

  private markInUse(isInUse: bool): void {
    const fs = this.fs;
    const bp = fs.cache.bread(fs.sb.firstDataBlock);
    if (!bp) return;
    const record = this.superblockIn(bp);
    if (this.journal) setFlag(record + SuperField.Incompatible, INCOMPAT_RECOVER, isInUse);
    else setFlag(record + SuperField.State, STATE_CLEAN, !isInUse);
    fs.cache.bwrite(bp);
    VOP_FSYNC(fs.disk);
    this.isMarkedInUse = isInUse;
  }

  superblockIn(bp: Buf): usize {
    return bp.data + (SUPERBLOCK_POSITION & (this.fs.sb.blockSize - 1));
  }
}

/** Both flags are in the first byte of their fields. */
function setFlag(address: usize, flag: i32, isSet: bool): void {
  store<u8>(address, (load<u8>(address) & ~flag) | (isSet ? flag : 0));
}
