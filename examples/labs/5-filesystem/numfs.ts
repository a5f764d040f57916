/* eslint-disable @typescript-eslint/no-unused-vars -- You will need them. */
/** Lab 5: numfs, in which each number is a file that holds its divisors. */
import { Errno } from "../../../abi/errno";
import { FileType, MNT_RDONLY } from "../../../abi/stat";
import { addressOf, Bytes, textToBytes } from "../../../kernel/base/bytes";
import { Uio, uiomove } from "../../../kernel/base/io/uio";
import { ComponentName } from "../../../vfs/componentname";
import { DirentSink, FIRST_COOKIE } from "../../../vfs/dirent";
import { Disposition } from "../../../vfs/lifecycle";
import { Mount } from "../../../vfs/mount";
import { Vnode } from "../../../vfs/vnode";

const LAST_NUMBER = 1000;
const ROOT_FILEID: u64 = 1;

/** The inode number of a number's file. */
function fileidOf(number: i32): u64 {
  return ROOT_FILEID + number;
}

function divisorsOf(number: i32): Bytes {
  let text = "1";
  for (let divisor = 2; divisor <= number; divisor++) if (number % divisor == 0) text += ` ${divisor}`;
  return textToBytes(`${text}\n`);
}

export class NumfsMount extends Mount {
  constructor(flags: i32) {
    super("numfs", flags | MNT_RDONLY);
    this.cachesNames = false;
    this.root = new NumfsRoot(this);
  }
}

class NumfsRoot extends Vnode {
  constructor(mount: Mount) {
    super(mount, FileType.Directory, ROOT_FILEID);
    this.mode = 0o555;
    this.nlink = 2;
  }

  lookup(cn: ComponentName): Errno {
    // TODO: Step 1. To make a vnode: new NumfsFile(this.mount, number).
    return Errno.ENOENT;
  }

  readdir(sink: DirentSink): Errno {
    // TODO: Step 3. A number's name is number.toString(), and its type is FileType.Regular.
    sink.eof = true;
    return Errno.OK;
  }
}

class NumfsFile extends Vnode {
  private contents: Bytes | null = null;

  constructor(mount: Mount, number: i32) {
    super(mount, FileType.Regular, fileidOf(number));
    this.mode = 0o444;
    this.contents = divisorsOf(number);
    this.size = this.contents!.length;
  }

  read(uio: Uio, _ioflags: i32): Errno {
    // TODO: Step 2. The bytes start at addressOf(this.contents!), and there are this.size of them.
    return Errno.OK;
  }

  /** Nobody is using the vnode any more. It is easily made again, so the kernel need not keep it. */
  inactive(): Disposition {
    return Disposition.Reclaim;
  }
}
