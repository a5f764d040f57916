import { Errno } from "../../abi/errno";
import { O_CLOEXEC } from "../../abi/fcntl";
import { Device } from "../../vfs/device";
import { vref } from "../../vfs/lifecycle";
import { Vnode } from "../../vfs/vnode";
import { VOP_OPEN } from "../../vfs/vop";
import { openFileQuota } from "../base/limits";
import { VnodeFile } from "../file/vnodefile";
import { Process } from "../process/process";

/** A device that is never open itself: opening it gives some other file, which depends on who asks. */
export abstract class Redirect extends Device {
  open(_flags: i32): Errno {
    return Errno.EDUPFD;
  }

  /** Fills the free descriptor `fd`. `vp` is the device's own node. */
  abstract openInstead(proc: Process, vp: Vnode, flags: i32, fd: i32): Errno;
}

/** Opens `vp` as `fd`, with no check of permissions. */
export function openVnode(proc: Process, vp: Vnode, flags: i32, fd: i32): Errno {
  if (!openFileQuota.charge(1)) return Errno.ENFILE;
  const error = VOP_OPEN(vp, flags);
  if (error) openFileQuota.refund(1);
  else proc.descriptors.install(fd, new VnodeFile(vref(vp), flags), (flags & O_CLOEXEC) != 0);
  return error;
}
