/** The records of the native calls that read a directory. Their layouts are in abi/dirent.ts. */
import { DirentField, DirreadField } from "../../abi/dirent";
import { Errno } from "../../abi/errno";
import { X_OK } from "../../abi/fcntl";
import { ComponentName, ISLASTCN } from "../../vfs/componentname";
import { Dirent, DirentFormat } from "../../vfs/dirent";
import { vrele } from "../../vfs/lifecycle";
import { lookupComponent } from "../../vfs/name/namei";
import { Vattr } from "../../vfs/vattr";
import { VOP_GETATTR } from "../../vfs/vop";

/** getdents and getdirentries: `struct dirent`. */
export class BsdFormat extends DirentFormat {
  constructor() {
    super(DirentField.Name);
    this.isPadded = true;
  }

  fillHeader(record: usize, entry: Dirent): Errno {
    store<u64>(record + DirentField.Fileno, entry.fileid);
    store<i64>(record + DirentField.Off, entry.next);
    store<u16>(record + DirentField.Reclen, this.recordSize(entry.length));
    store<u16>(record + DirentField.Namlen, entry.length);
    store<u8>(record + DirentField.Type, entry.type);
    return Errno.OK;
  }
}

/** OS/161's getdirentry: one bare name. */
export class NameFormat extends DirentFormat {
  constructor() {
    super(0);
    this.isOneAtATime = true;
  }

  fillHeader(_record: usize, _entry: Dirent): Errno {
    return Errno.OK;
  }
}

/** Plan 9's dirread: each name with its `struct stat`. It is for one who may search the directory. */
export class StatFormat extends DirentFormat {
  private readonly cn: ComponentName = new ComponentName();
  private readonly vattr: Vattr = new Vattr();

  constructor() {
    super(DirreadField.Name);
    this.wantedAccess = X_OK;
    this.isPadded = true;
  }

  fillHeader(record: usize, entry: Dirent): Errno {
    const cn = this.cn;
    cn.setName(entry.name, entry.length);
    cn.flags |= ISLASTCN;
    let error = lookupComponent(entry.dvp, cn);
    if (error) return error;
    const vp = cn.takeResult();
    error = VOP_GETATTR(vp, this.vattr);
    vrele(vp);
    this.vattr.toStat(record + DirreadField.Stat);
    store<u16>(record + DirreadField.Reclen, this.recordSize(entry.length));
    store<u16>(record + DirreadField.Namlen, entry.length);
    return error;
  }
}
