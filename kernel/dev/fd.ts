/** /dev/fd: names for a process's own descriptors. Opening /dev/fd/N duplicates descriptor N. */
import { Errno } from "../../abi/errno";
import { O_ACCMODE, O_CLOEXEC } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { ComponentName } from "../../vfs/componentname";
import { DirentSink, FIRST_COOKIE } from "../../vfs/dirent";
import { DevfsMount, DevfsNode, TransientNode } from "../../vfs/fs/devfs/devfs";
import { Vnode } from "../../vfs/vnode";
import { DescriptorTable } from "../file/descriptors";
import { Redirect } from "../file/open";
import { curproc } from "../process/process";

export class DescriptorAlias extends Redirect {
  constructor(private readonly fd: i32) {
    super();
  }

  /** Errors: EBADF, or EACCES if `flags` asks for more than the descriptor has. */
  openInstead(descriptors: DescriptorTable, _vp: Vnode, flags: i32, to: i32): Errno {
    const source = descriptors.slot(this.fd);
    if (!source) return Errno.EBADF;
    if (flags & O_ACCMODE & ~source.file!.flags) return Errno.EACCES;
    descriptors.duplicate(source, to, (flags & O_CLOEXEC) != 0);
    return Errno.OK;
  }
}

/** Well above the numbers that devfs gives out. */
const FIRST_FILEID: u64 = 1 << 20;

/** Shows whoever looks their own open descriptors. */
export class DescriptorDirectory extends DevfsNode {
  constructor(mount: DevfsMount) {
    super(mount, FileType.Directory, mount.nextFileid());
  }

  lookup(cn: ComponentName): Errno {
    const fd = cn.toNumber();
    if (!curproc().descriptors.file(fd)) return Errno.ENOENT;
    const vp = new TransientNode(this.mount, FIRST_FILEID + fd, new DescriptorAlias(fd));
    cn.result = vp;
    return Errno.OK;
  }

  readdir(sink: DirentSink): Errno {
    const descriptors = curproc().descriptors;
    for (let fd = sink.cookie - FIRST_COOKIE; fd < descriptors.length; fd++) {
      if (!descriptors.file(i32(fd))) continue;
      const next = FIRST_COOKIE + fd + 1;
      if (!sink.addText(i32(fd).toString(), FIRST_FILEID + fd, FileType.CharDevice, next)) return Errno.OK;
    }
    sink.eof = true;
    return Errno.OK;
  }
}
