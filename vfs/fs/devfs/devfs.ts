/** devfs: a tree of device nodes that drivers fill in, and that no process can add to or take from. */
import { Errno } from "../../../abi/errno";
import { DEFFILEMODE, FileType } from "../../../abi/stat";
import { textToBytes } from "../../../kernel/base/bytes";
import { ComponentName } from "../../componentname";
import { DirentSink } from "../../dirent";
import { Disposition, setParent, vrele } from "../../lifecycle";
import { Mount } from "../../mount";
import { Device, registerDevice } from "../../special";
import { EMPTY_DIRECTORY_LINKS, UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../vnode";
import { VOP_UPDATE } from "../../vop";
import { DirTable } from "../dirtable";

const DIRECTORY_MODE = 0o755;

export class DevfsMount extends Mount {
  private lastFileid: u64 = 0;

  constructor(flags: i32) {
    super("devfs", flags);
    // Drivers add and remove names without going through namei.
    this.cachesNames = false;
    this.root = new DevfsDirectory(this);
  }

  get top(): DevfsDirectory {
    return this.root as DevfsDirectory;
  }

  nextFileid(): u64 {
    return ++this.lastFileid;
  }
}

export class DevfsNode extends Vnode {
  constructor(mount: Mount, type: FileType, fileid: u64) {
    super(mount, type, fileid);
    this.mode = this.isDirectory ? DIRECTORY_MODE : DEFFILEMODE;
    if (this.isDirectory) this.nlink = EMPTY_DIRECTORY_LINKS;
    VOP_UPDATE(this, UPDATE_ACCESS | UPDATE_MODIFY | UPDATE_CHANGE);
  }
}

/** A node that a driver makes when it is wanted, and that is gone with its last reference. */
export class TransientNode extends DevfsNode {
  constructor(mount: Mount, fileid: u64, device: Device) {
    super(mount, FileType.CharDevice, fileid);
    this.special = device;
  }

  inactive(): Disposition {
    return Disposition.Reclaim;
  }
}

export class DevfsDirectory extends DevfsNode {
  private readonly table: DirTable = new DirTable();

  constructor(mount: DevfsMount) {
    super(mount, FileType.Directory, mount.nextFileid());
  }

  /** Registers a driver, and gives it a node here. */
  addDevice(name: string, rdev: i32, device: Device): void {
    const vp = new DevfsNode(this.mount, FileType.CharDevice, (this.mount as DevfsMount).nextFileid());
    vp.rdev = rdev;
    registerDevice(rdev, device);
    this.add(name, vp);
  }

  /** Takes over the caller's reference to `vp`. */
  add(name: string, vp: Vnode): void {
    const entry = this.table.add(textToBytes(name), vp);
    setParent(vp, this, entry.name);
    if (vp.isDirectory) this.nlink++;
    vrele(vp);
  }

  lookup(cn: ComponentName): Errno {
    return this.table.lookup(cn);
  }

  readdir(sink: DirentSink): Errno {
    return this.table.readdir(sink);
  }
}
