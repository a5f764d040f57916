/** The open system call. */
import { Errno } from "../../../abi/errno";
import { O_ACCMODE, O_CREAT, O_DIRECTORY, O_SEARCH } from "../../../abi/fcntl";
import { ALLPERMS, FileType, MNT_NODEV } from "../../../abi/stat";
import { vref, vrele } from "../../../vfs/lifecycle";
import { Mount, VnodeProgress } from "../../../vfs/mount";
import { Nameidata } from "../../../vfs/name/namei";
import { findDevice } from "../../../vfs/special";
import { Vnode } from "../../../vfs/vnode";
import { copyout32 } from "../../base/io/usermem";
import { openFileQuota } from "../../base/limits";
import { curthread } from "../../base/sched/thread";
import { local } from "../../base/stack";
import { NO_DESCRIPTOR } from "../../file/descriptors";
import { openVnode, Redirect, vn_open } from "../../file/open";
import { openFifo } from "../../ipc/fifo";
import { Process } from "../../process/process";
import { preparePath } from "./paths";

/** The file has been found, and perhaps made or truncated, which must not be done twice. */
class Found extends VnodeProgress {
  constructor(readonly vp: Vnode) {
    super();
    vref(vp);
  }

  uses(mount: Mount): bool {
    return this.vp.mount == mount;
  }

  release(): void {
    vrele(this.vp);
  }
}

export function sys_openat(
  proc: Process,
  dirfd: i32,
  path: usize,
  length: u32,
  flags: i32,
  mode: i32,
  opened: usize,
): Errno {
  const fd = proc.descriptors.lowestFree();
  if (fd == NO_DESCRIPTOR) return Errno.EMFILE;
  const found = curthread.call.find<Found>();
  if (found) return openFound(proc, found.vp, flags, fd) || copyout32(fd, opened);

  const nd = local<Nameidata>();
  let error =
    preparePath(nd, proc, dirfd, path, length) ||
    checkRequest(flags) ||
    vn_open(nd, flags, mode & ALLPERMS & ~proc.umask);
  if (!error) {
    error = openFound(proc, nd.vp!, flags, fd);
    if (error == Errno.WouldSleep) curthread.call.keep(new Found(nd.vp!));
  }
  nd.release();
  return error || copyout32(fd, opened);
}

/** What would make the call fail must be found before it makes a file. */
function checkRequest(flags: i32): Errno {
  if (!(flags & (O_ACCMODE | O_SEARCH)) || (flags & O_CREAT && flags & O_DIRECTORY)) return Errno.EINVAL;
  return openFileQuota.hasRoom(1) ? Errno.OK : Errno.ENFILE;
}

function openFound(proc: Process, vp: Vnode, flags: i32, fd: i32): Errno {
  if (vp.type == FileType.Fifo) return openFifo(proc.descriptors, vp, flags, fd);
  const error = attachDriver(vp) || openVnode(proc.descriptors, vp, flags, fd);
  return error == Errno.EDUPFD
    ? (vp.special as Redirect).openInstead(proc.descriptors, vp, flags, fd)
    : error;
}

function attachDriver(vp: Vnode): Errno {
  if (vp.type == FileType.Regular || vp.isDirectory) return Errno.OK;
  if (vp.mount.flags & MNT_NODEV) return Errno.ENXIO;
  if (vp.type == FileType.CharDevice && !vp.special) vp.special = findDevice(vp.rdev);
  return vp.special ? Errno.OK : Errno.ENXIO;
}
