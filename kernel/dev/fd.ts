/** /dev/fd: names for a process's own descriptors. Opening /dev/fd/N duplicates descriptor N. */
import { Errno } from "../../abi/errno";
import { O_ACCMODE, O_CLOEXEC } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { ComponentName } from "../../vfs/componentname";
import { DevfsMount, DevfsNode } from "../../vfs/devfs/devfs";
import { Device } from "../../vfs/device";
import { DirentPacker, FIRST_COOKIE } from "../../vfs/dirent";
import { Disposition } from "../../vfs/lifecycle";
import { addressOf, asciiBytes } from "../base/bytes";
import { Process } from "../process";
import { caller } from "../syscall";

export class DescriptorAlias extends Device {
  constructor(private readonly fd: i32) {
    super();
  }

  open(_flags: i32): Errno {
    return Errno.EDUPFD;
  }

  /** Errors: EBADF, or EACCES if `flags` asks for more than the descriptor has. */
  duplicate(proc: Process, flags: i32, to: i32): Errno {
    const source = proc.descriptors.slot(this.fd);
    if (!source) return Errno.EBADF;
    if (flags & O_ACCMODE & ~source.file!.flags) return Errno.EACCES;
    proc.descriptors.duplicate(source, to, (flags & O_CLOEXEC) != 0);
    return Errno.OK;
  }
}

/** Well above the numbers that devfs gives out. */
const FIRST_FILEID: u64 = 1 << 20;
const MAX_DIGITS = 9;
const ZERO = 0x30;

/** Made for each lookup, and gone after it. */
class AliasNode extends DevfsNode {
  inactive(): Disposition {
    return Disposition.Reclaim;
  }
}

/** Shows whoever looks their own open descriptors. */
export class DescriptorDirectory extends DevfsNode {
  constructor(mount: DevfsMount) {
    super(mount, FileType.Directory, mount.nextFileid());
    this.nlink = 2;
  }

  lookup(cn: ComponentName): Errno {
    const fd = parseNumber(cn);
    if (!caller!.descriptors.file(fd)) return Errno.ENOENT;
    const vp = new AliasNode(this.mount, FileType.CharDevice, FIRST_FILEID + fd);
    vp.device = new DescriptorAlias(fd);
    cn.result = vp;
    return Errno.OK;
  }

  readdir(packer: DirentPacker): Errno {
    const descriptors = caller!.descriptors;
    for (let fd = packer.cookie - FIRST_COOKIE; fd < descriptors.length; fd++) {
      if (!descriptors.file(i32(fd))) continue;
      const name = asciiBytes(i32(fd).toString());
      if (
        !packer.add(
          addressOf(name),
          name.length,
          FIRST_FILEID + fd,
          FileType.CharDevice,
          FIRST_COOKIE + fd + 1,
        )
      ) {
        return Errno.OK;
      }
    }
    packer.eof = true;
    return Errno.OK;
  }
}

/** The name as a decimal number with no leading zero, or -1. */
export function parseNumber(cn: ComponentName): i32 {
  if (cn.length > MAX_DIGITS || (cn.length > 1 && load<u8>(cn.name) == ZERO)) return -1;
  let value = 0;
  for (let i = 0; i < cn.length; i++) {
    const digit = u32(load<u8>(cn.name + i)) - ZERO;
    if (digit > 9) return -1;
    value = 10 * value + digit;
  }
  return value;
}
