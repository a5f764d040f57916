/** Mounting a disk: from its first bytes, through recovery, to a file system that is ready. */
import { Errno } from "../../../abi/errno";
import { SUPERBLOCK_POSITION, SUPERBLOCK_SIZE } from "../../../abi/ext2";
import { JOURNAL_BLOCKS_MIN } from "../../../abi/jbd";
import { FileType, MNT_RDONLY } from "../../../abi/stat";
import { Direction } from "../../../kernel/base/io/uio";
import { JOURNAL_BLOCKS_MAX } from "../../../kernel/base/limits";
import { blankRecord } from "../../../kernel/base/stack";
import { Disk } from "../../block/disk";
import { vflush, vrele } from "../../lifecycle";
import { Journal } from "./journal/journal";
import { Recovery } from "./journal/recovery";
import { Ext2Mount } from "./mount";
import { Superblock } from "./superblock";

/**
 * Leaves the file system in `disk.mounted`. Nothing is written unless it has passed every check that
 * can be made here. The reason for a refusal, or for mounting it read-only, is reported to the host.
 * Errors: EBUSY, EINVAL for a disk that kwasi cannot use, EIO.
 */
export function attachExt2(disk: Disk, flags: i32): Errno {
  if (disk.mounted) return Errno.EBUSY;
  if (disk.hasFailed) return Errno.EIO;
  const raw = blankRecord(SUPERBLOCK_SIZE);
  if (disk.size >= SUPERBLOCK_POSITION + SUPERBLOCK_SIZE)
    disk.transfer(Direction.Read, SUPERBLOCK_POSITION, raw, SUPERBLOCK_SIZE);
  const sb = new Superblock(raw);
  let error = disk.status || refuse(disk, sb.reasonToRefuse(disk.size));
  if (error) return error;

  const fs = new Ext2Mount(disk, sb, disk.isReadOnly ? flags | MNT_RDONLY : flags);
  error = fs.loadGroups() || openJournal(fs) || fs.loadRoot();
  if (!error) keepReadOnly(fs, fs.sb.reasonNotToWrite());
  if (!error && !fs.readOnly) error = recover(fs);
  if (error) {
    fs.finish();
    vflush(fs);
    fs.release();
  }
  return error;
}

function refuse(disk: Disk, reason: string | null): Errno {
  if (reason) disk.report(reason);
  return reason ? Errno.EINVAL : Errno.OK;
}

function keepReadOnly(fs: Ext2Mount, reason: string | null): void {
  if (!reason || fs.readOnly) return;
  fs.disk.report(reason);
  fs.flags |= MNT_RDONLY;
}

function openJournal(fs: Ext2Mount): Errno {
  const sb = fs.sb;
  if (!sb.hasJournal || (fs.readOnly && !sb.needsRecovery)) return Errno.OK;
  const journal = new Journal(fs.disk, fs.cache);
  let obstacle: string | null = "its journal is on another device";
  if (sb.journalInode != 0) {
    const error = loadJournal(fs, journal);
    if (error) return error;
    obstacle = journal.reasonNotToUse();
    // Whoever removed such a file would free the log's blocks for others.
    if (sb.journalInode >= sb.firstInode) obstacle = "its journal is an ordinary file, and it needs e2fsck";
    if (journal.tail != 0 && !sb.needsRecovery) obstacle = "its journal is not empty, and it needs e2fsck";
  }
  if (obstacle && sb.needsRecovery) return refuse(fs.disk, obstacle);
  keepReadOnly(fs, obstacle ? obstacle : journal.reasonNotToWrite());
  if (!obstacle) fs.transaction.journal = journal;
  return sb.needsRecovery ? readThroughLog(fs, journal) : Errno.OK;
}

function loadJournal(fs: Ext2Mount, journal: Journal): Errno {
  const sb = fs.sb;
  const file = fs.loadNode(sb.journalInode, true);
  if (!file) return Errno.EIO;
  const blocks = file.size >> sb.blockShift;
  const isSound = file.type == FileType.Regular && blocks >= JOURNAL_BLOCKS_MIN && blocks < i64(sb.blocks);
  let error = isSound ? Errno.OK : fs.disk.damaged("the journal has a bad inode");
  if (!error && blocks > JOURNAL_BLOCKS_MAX) error = refuse(fs.disk, "its journal is too large");
  if (!error) error = journal.load(file, i32(blocks));
  vrele(file);
  return error;
}

/** From here on the cache shows the disk as the log would leave it, so what has been read is read again. */
function readThroughLog(fs: Ext2Mount, journal: Journal): Errno {
  const recovery = new Recovery(journal, fs.sb.blocks);
  const error = recovery.scan();
  if (error) return error;
  fs.cache.empty();
  fs.cache.overlay = recovery;

  const bp = fs.cache.bread(fs.sb.firstDataBlock);
  if (!bp) return Errno.EIO;
  const sb = new Superblock(fs.transaction.superblockIn(bp));
  fs.cache.brelse(bp);
  if (sb.blockShift != fs.sb.blockShift || sb.reasonToRefuse(fs.disk.size))
    return fs.disk.damaged("the journal has a bad copy of the superblock");
  fs.sb = sb;
  return fs.loadGroups();
}

/** The orphans come first, in memory, because they too may show damage. */
function recover(fs: Ext2Mount): Errno {
  fs.orphans.head = fs.sb.lastOrphan;
  return fs.orphans.recover(fs) || fs.transaction.replay() || fs.sync();
}
