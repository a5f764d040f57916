/**
 * The orphan list: inodes whose blocks are still to be freed, which the next mount must see to after a
 * crash. They are the files that are open but have no name, and those being truncated, which can take
 * several transactions. On the disk the list starts in the superblock, and goes on through `dtime`.
 */
import { Errno } from "../../../../abi/errno";
import { FileType } from "../../../../abi/stat";
import { vrele } from "../../../lifecycle";
import { Ext2Mount } from "../mount";
import { Ext2Node } from "../node";
import { freeBlocksFrom } from "../truncate";

export class OrphanList {
  /** The inode number of the newest, or 0. */
  head: u32 = 0;
  private newest: Ext2Node | null = null;

  add(vp: Ext2Node): void {
    vp.dtime = this.head;
    this.head = vp.ino;
    this.link(vp);
    vp.save();
  }

  remove(vp: Ext2Node): void {
    const newer = vp.newerOrphan;
    const older = vp.olderOrphan;
    if (older) older.newerOrphan = newer;
    if (newer) {
      newer.olderOrphan = older;
      newer.dtime = vp.dtime;
      newer.save();
    } else {
      this.newest = older;
      this.head = vp.dtime;
    }
    vp.newerOrphan = vp.olderOrphan = null;
    vp.dtime = 0;
    vp.save();
  }

  /** Finishes what the last mount left undone. An inode that has been seen to cannot lead on, so this ends. */
  recover(fs: Ext2Mount): Errno {
    while (this.head != 0 && !fs.disk.hasFailed) {
      const vp = fs.vget(this.head);
      if (!vp) break;
      this.link(vp);
      if (vp.nlink > 0) {
        if (vp.type == FileType.Regular) freeBlocksFrom(vp, fs.sb.blocksFor(vp.size));
        this.remove(vp);
      }
      // The last release of a file with no name frees it.
      vrele(vp);
    }
    return fs.disk.status;
  }

  private link(vp: Ext2Node): void {
    const older = this.newest;
    if (older) older.newerOrphan = vp;
    vp.olderOrphan = older;
    this.newest = vp;
  }
}
