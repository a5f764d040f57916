/** hostfs: a directory of the host, read-only or read-write. */
import { Errno } from "../../../abi/errno";
import { MNT_NODEV, MNT_NOSUID, StatfsField } from "../../../abi/stat";
import { Credentials } from "../../../kernel/base/cred";
import { blankRecord } from "../../../kernel/base/io/usermem";
import { Mount, Space } from "../../mount";
import { HostfsDirectory } from "./directory";
import * as hostfs from "./hostfs";
import { errnoOf, HOST_STAT, HostfsNode } from "./node";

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
    const error = errnoOf(hostfs.stat(handle, 0, 0, HOST_STAT));
    if (error) return error;
    const root = new HostfsDirectory(this);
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
