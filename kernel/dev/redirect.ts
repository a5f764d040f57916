import { Errno } from "../../abi/errno";
import { Device } from "../../vfs/special";
import { Vnode } from "../../vfs/vnode";
import { Process } from "../process/process";

/** A device that is never open itself: opening it gives some other file, which depends on who asks. */
export abstract class Redirect extends Device {
  open(_flags: i32): Errno {
    return Errno.EDUPFD;
  }

  /** Fills the free descriptor `fd`. `vp` is the device's own node. */
  abstract openInstead(proc: Process, vp: Vnode, flags: i32, fd: i32): Errno;
}
