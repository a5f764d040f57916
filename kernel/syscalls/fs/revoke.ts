/** A forced unmount: taking a file system away from the processes that are using it. */
import { Errno } from "../../../abi/errno";
import { ACCESSPERMS, FileType, MNT_RDONLY } from "../../../abi/stat";
import { Disposition, vrele } from "../../../vfs/lifecycle";
import { Mount, VnodeProgress } from "../../../vfs/mount";
import { Vattr } from "../../../vfs/vattr";
import { Vnode } from "../../../vfs/vnode";
import { VOP_REVOKE } from "../../../vfs/vop";
import { Credentials } from "../../base/cred";
import { Uio } from "../../base/io/uio";
import { openFileQuota } from "../../base/limits";
import { wakeThread } from "../../base/sched/sleep";
import { Thread } from "../../base/sched/thread";
import { OpenFile } from "../../file/file";
import { allProcesses, Process } from "../../process/process";
import { revokeTracer } from "../../trace/ktrace";

/** What is left in a descriptor's slot, so that the number is not given to another file. */
class DeadFile extends OpenFile {
  constructor(flags: i32) {
    super(flags, FileType.Unknown, null);
  }

  read(_uio: Uio, _cred: Credentials, _flags: i32): Errno {
    return Errno.EIO;
  }

  write(_uio: Uio, _cred: Credentials, _flags: i32): Errno {
    return Errno.EIO;
  }

  poll(events: i32): i32 {
    return events;
  }

  stat(_vattr: Vattr): Errno {
    return Errno.EIO;
  }

  protected close(): Errno {
    return Errno.OK;
  }
}

class DeadMount extends Mount {
  constructor() {
    super("deadfs", MNT_RDONLY);
  }
}

/** What is left of a working directory: one that has been removed, and is in no tree. */
class DeadDirectory extends Vnode {
  constructor() {
    super(new DeadMount(), FileType.Directory, 1);
    this.mode = ACCESSPERMS;
    this.nlink = 0;
  }

  inactive(): Disposition {
    return Disposition.Reclaim;
  }
}

export function revokeMount(mount: Mount): void {
  const processes = allProcesses();
  for (let i = 0; i < processes.length; i++) {
    const proc = processes[i];
    if (proc.isZombie) continue;
    for (let fd = 0; fd < proc.descriptors.length; fd++) revokeDescriptor(proc, fd, mount);
    for (let j = 0; j < proc.threads.length; j++) revokeProgress(proc.threads[j], mount);
    proc.mappings.forget(mount);
    revokeTracer(proc, mount);
    proc.cwd = revokeDirectory(proc.cwd, mount);
    proc.root = revokeDirectory(proc.root, mount);
  }
}

function revokeDescriptor(proc: Process, fd: i32, mount: Mount): void {
  const slot = proc.descriptors.slot(fd);
  const vp = slot ? slot.file!.vnode : null;
  if (!vp || vp.mount != mount) return;
  const dead = new DeadFile(slot!.file!.flags);
  const closeOnExec = slot!.closeOnExec;
  VOP_REVOKE(vp);
  proc.descriptors.close(fd);
  openFileQuota.force(1);
  proc.descriptors.install(fd, dead, closeOnExec);
  for (let i = 0; i < proc.threads.length; i++) wakeThread(proc.threads[i], "revoke");
}

/** A sleeping call may hold a vnode that no descriptor has, such as a FIFO whose other end it waits for. */
function revokeProgress(thread: Thread, mount: Mount): void {
  const records = thread.call.records;
  for (let i = records.length - 1; i >= 0; i--) {
    const record = records[i];
    if (!(record instanceof VnodeProgress) || !(record as VnodeProgress).uses(mount)) continue;
    thread.call.drop(record);
    wakeThread(thread, "revoke");
  }
}

function revokeDirectory(vp: Vnode, mount: Mount): Vnode {
  if (vp.mount != mount) return vp;
  vrele(vp);
  return new DeadDirectory();
}
