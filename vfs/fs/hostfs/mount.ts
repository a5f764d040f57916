/** hostfs: a directory of the host, read-only or read-write. */
import { Errno } from "../../../abi/errno";
import { MNT_NODEV, MNT_NOSUID, StatfsField } from "../../../abi/stat";
import { Credentials } from "../../../kernel/base/cred";
import { blankRecord } from "../../../kernel/base/stack";
import { Mount, Space } from "../../mount";
import { HostfsDirectory } from "./directory";
import * as hostfs from "./hostfs";
import { errnoOf, HostfsNode, HostStat } from "./node";

export class HostfsMount extends Mount {
  /** The live vnodes by inode number, so that all the names of a file share one. */
  readonly nodes: Map<u64, HostfsNode> = new Map<u64, HostfsNode>();

  constructor(
    flags: i32,
    /** The host's users mean nothing here: every file appears to belong to this one. */
    readonly owner: Credentials,
  ) {
    super("hostfs", flags | MNT_NOSUID | MNT_NODEV);
    this.cachesNames = false;
    this.cachesVnodes = true;
  }

  /** Makes the root vnode from a directory handle. */
  attach(handle: i32): Errno {
    const stat = HostStat.blank();
    const error = stat.fetch(handle, 0, 0);
    if (error) return error;
    const root = new HostfsDirectory(this, stat);
    root.directoryHandle = handle;
    this.root = root;
    return Errno.OK;
  }

  statfs(space: Space): Errno {
    const record = blankRecord(StatfsField.SIZEOF);
    const error = errnoOf(hostfs.statfs((this.root as HostfsDirectory).handle, record));
    space.totalBytes = load<i64>(record + StatfsField.TotalBytes);
    space.freeBytes = load<i64>(record + StatfsField.FreeBytes);
    return error;
  }
}
