/**
 * Pseudo-terminals. Opening /dev/ptmx makes one, and gives its master side, which plays keyboard and
 * screen. Programs open the other side, /dev/pts/N. Closing the master hangs the terminal up.
 */
import { Errno } from "../../abi/errno";
import { O_NOCTTY } from "../../abi/fcntl";
import { FIONREAD } from "../../abi/ioctl";
import { POLLHUP, POLLIN, POLLOUT } from "../../abi/poll";
import { FileType } from "../../abi/stat";
import { ComponentName } from "../../vfs/componentname";
import { DirentSink, FIRST_COOKIE } from "../../vfs/dirent";
import { DevfsMount, DevfsNode, TransientNode } from "../../vfs/fs/devfs/devfs";
import { setParent, vref, vrele } from "../../vfs/lifecycle";
import { Mount } from "../../vfs/mount";
import { Device, makedev } from "../../vfs/special";
import { IO_NDELAY, Vnode } from "../../vfs/vnode";
import { Uio, uiomove } from "../base/io/uio";
import { copyout32 } from "../base/io/usermem";
import { PTYS_MAX, TTY_INPUT_CAPACITY } from "../base/limits";
import { sleepOn, wakeup, watch } from "../base/sched/sleep";
import { alloca } from "../base/stack";
import { DescriptorTable } from "../file/descriptors";
import { openVnode, Redirect } from "../file/open";
import { curproc, Process } from "../process/process";
import { sessionOf } from "../process/session";
import { Tty } from "./tty";

const SLAVE_MAJOR = 136;
const SLAVE_MODE = 0o620;
/** Well above the numbers that devfs gives out, and apart from those of /dev/fd. */
const FIRST_FILEID: u64 = 1 << 16;

/** By number. A terminal is here for as long as its master side is open. */
const terminals = new StaticArray<Tty | null>(PTYS_MAX);

class PtyMaster extends Device {
  constructor(private readonly tty: Tty) {
    super();
  }

  get seekable(): bool {
    return false;
  }

  close(_flags: i32): void {
    const tty = this.tty;
    tty.hangUp();
    tty.output.ring.discard();
    terminals[tty.number] = null;
    vrele(tty.vnode!);
    tty.vnode = null;
  }

  /** Gives 0 once no program can write any more, and all that they wrote has been read. */
  read(uio: Uio, ioflags: i32): Errno {
    if (this.hasOutput) {
      this.tty.output.ring.read(uio);
      wakeup(this.tty.forPrograms);
      return Errno.OK;
    }
    if (this.isDeserted || uio.resid == 0) return Errno.OK;
    return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(this.tty.forMaster);
  }

  write(uio: Uio, ioflags: i32): Errno {
    const tty = this.tty;
    if (tty.revoked) return Errno.EIO;
    const buffer = alloca(TTY_INPUT_CAPACITY);
    while (uio.resid > 0 && tty.input.room > 0) {
      const count = min(uio.resid, tty.input.room);
      uiomove(buffer, count, uio);
      for (let i = 0; i < count; i++) tty.receive(load<u8>(buffer + i));
    }
    if (uio.resid == 0) return Errno.OK;
    return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(tty.forMaster);
  }

  poll(events: i32): i32 {
    let ready = events & ((this.hasOutput ? POLLIN : 0) | (this.tty.input.room > 0 ? POLLOUT : 0));
    if (this.isDeserted) ready |= POLLHUP;
    if (!ready) watch(this.tty.forMaster);
    return ready;
  }

  ioctl(request: i32, argument: usize): Errno {
    return request == FIONREAD
      ? copyout32(this.tty.output.ring.length, argument)
      : this.tty.sharedIoctl(request, argument);
  }

  private get hasOutput(): bool {
    return this.tty.output.ring.length > 0 && (!this.tty.output.held || this.isDeserted);
  }

  /** A session can open /dev/tty again, so a terminal that still has one is not deserted. */
  private get isDeserted(): bool {
    const tty = this.tty;
    return tty.revoked || (tty.everOpened && tty.openCount == 0 && !tty.session);
  }
}

/** /dev/ptmx. */
export class PtyFactory extends Redirect {
  /** Errors: ENOSPC if there are too many. */
  openInstead(descriptors: DescriptorTable, vp: Vnode, flags: i32, fd: i32): Errno {
    let number = 0;
    while (number < PTYS_MAX && terminals[number]) number++;
    if (number == PTYS_MAX) return Errno.ENOSPC;
    if (!(vp.mount instanceof DevfsMount)) return Errno.ENXIO;

    const tty = new Tty(number);
    const master = new TransientNode(vp.mount, vp.fileid, new PtyMaster(tty));
    master.rdev = vp.rdev;
    setParent(master, vp.parent!, vp.name!);
    const error = openVnode(descriptors, master, flags, fd);
    vrele(master);
    if (!error) publish(tty, vp.mount, curproc());
    return error;
  }
}

function publish(tty: Tty, mount: Mount, owner: Process): void {
  const slave = new TransientNode(mount, FIRST_FILEID + tty.number, tty);
  slave.mode = SLAVE_MODE;
  slave.uid = owner.cred.realUid;
  slave.gid = owner.cred.realGid;
  slave.rdev = makedev(SLAVE_MAJOR, tty.number);
  tty.vnode = slave;
  terminals[tty.number] = tty;
}

/** /dev/tty. */
export class ControllingTerminal extends Redirect {
  openInstead(descriptors: DescriptorTable, _vp: Vnode, flags: i32, fd: i32): Errno {
    const proc = curproc();
    if (proc.isHostTask) return Errno.ENXIO;
    const tty = sessionOf(proc).terminal as Tty | null;
    return tty ? openVnode(descriptors, tty.vnode!, flags | O_NOCTTY, fd) : Errno.ENXIO;
  }
}

/** /dev/pts: the terminals that were made through this mount's ptmx. */
export class PtsDirectory extends DevfsNode {
  constructor(mount: DevfsMount) {
    super(mount, FileType.Directory, mount.nextFileid());
  }

  lookup(cn: ComponentName): Errno {
    const vp = this.slave(cn.toNumber());
    if (!vp) return Errno.ENOENT;
    if (!vp.parent) setParent(vp, this, cn.copyName());
    cn.result = vref(vp);
    return Errno.OK;
  }

  readdir(sink: DirentSink): Errno {
    for (let number = i32(min<i64>(sink.cookie - FIRST_COOKIE, PTYS_MAX)); number < PTYS_MAX; number++) {
      const vp = this.slave(number);
      if (vp && !sink.addText(number.toString(), vp.fileid, vp.type, FIRST_COOKIE + number + 1))
        return Errno.OK;
    }
    sink.eof = true;
    return Errno.OK;
  }

  private slave(number: i32): Vnode | null {
    if (u32(number) >= u32(PTYS_MAX)) return null;
    const tty = terminals[number];
    return tty && tty.vnode!.mount == this.mount ? tty.vnode : null;
  }
}
