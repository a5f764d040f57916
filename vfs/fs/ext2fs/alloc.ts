/** Where new blocks and inodes go. Things that are used together are kept in one group. */
import { Errno } from "../../../abi/errno";
import { Extent } from "../../block/buf";
import { Group } from "./group";
import { Ext2Mount } from "./mount";

/** Allocates between one and `extent.count` blocks, at `goal` or as soon after it as there are any. */
export function allocateBlocks(fs: Ext2Mount, goal: u32, extent: Extent): Errno {
  const groups = fs.groups;
  const home = fs.groupOfBlock(min(goal, fs.sb.blocks - 1));
  let error = home.takeBlocks(goal - home.firstBlock, 1, extent);
  // The last step comes back to the part of the first group that lies before the goal.
  for (let step = 1; step <= groups.length && error == Errno.ENOSPC; step++)
    error = groups[(home.index + step) % groups.length].takeBlocks(0, 1, extent);
  return error;
}

/** Allocates exactly `extent.count` blocks, after `goal` in its group. That is not worth a longer search. */
export function allocateCluster(fs: Ext2Mount, goal: u32, extent: Extent): Errno {
  const home = fs.groupOfBlock(min(goal, fs.sb.blocks - 1));
  return home.takeBlocks(goal - home.firstBlock, extent.count, extent);
}

/** The blocks lie in one group. */
export function freeBlocks(fs: Ext2Mount, start: u32, count: i32): Errno {
  const error = fs.checkBlocks(start, count) || fs.groupOfBlock(start).returnBlocks(start, count);
  if (!error) fs.cache.binval(start, count);
  return error;
}

/**
 * The group for a new inode in the directory `parent`; null if no inode is free. A file stays with its
 * directory. A directory does too, unless that group is fuller than most, so as to leave room for its files.
 */
export function groupForInode(fs: Ext2Mount, parent: u32, isDirectory: bool): Group | null {
  const groups = fs.groups;
  const home = fs.groupOfInode(parent);
  const blocksWanted = isDirectory ? fs.freeBlocks / groups.length / 2 : 0;
  let fallback: Group | null = null;
  for (let step = 0; step < groups.length; step++) {
    const group = groups[(home.index + step) % groups.length];
    if (group.freeInodes == 0) continue;
    if (group.freeBlocks >= blocksWanted) return group;
    if (!fallback) fallback = group;
  }
  return fallback;
}
