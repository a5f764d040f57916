/** What is special about opening a FIFO: each end waits for the other. */
import { Errno } from "../../abi/errno";
import { O_ACCMODE, O_CLOEXEC, O_NONBLOCK, O_WRONLY } from "../../abi/fcntl";
import { vref } from "../../vfs/lifecycle";
import { Mount, VnodeProgress } from "../../vfs/mount";
import { Vnode } from "../../vfs/vnode";
import { sleepOn } from "../base/sched/sleep";
import { curthread } from "../base/sched/thread";
import { DescriptorTable } from "../file/descriptors";
import { openForFile } from "../file/open";
import { VnodeFile } from "../file/vnodefile";
import { Pipe } from "./pipe";

/** One end, which is open but has no descriptor yet. */
class Rendezvous extends VnodeProgress {
  /** How often the other end had been opened before. A peer may have come and gone by the time the sleeper runs. */
  private readonly earlierOpens: i32;

  constructor(
    readonly file: VnodeFile,
    private readonly pipe: Pipe,
  ) {
    super();
    this.earlierOpens = file.readable ? pipe.writerOpens : pipe.readerOpens;
  }

  awaitPeer(): Errno {
    const file = this.file;
    const pipe = this.pipe;
    if ((file.readable && file.writable) || file.flags & O_NONBLOCK) return Errno.OK;
    const peers = file.readable ? pipe.writers : pipe.readers;
    const opens = file.readable ? pipe.writerOpens : pipe.readerOpens;
    if (peers > 0 || opens != this.earlierOpens) return Errno.OK;
    return sleepOn(file.readable ? pipe.forReaders : pipe.forWriters);
  }

  uses(mount: Mount): bool {
    return this.file.vp.mount == mount;
  }

  release(): void {
    this.file.release();
  }
}

/** Opens `vp` as the free descriptor `fd`. Errors: ENXIO for a writer that will not wait when there is no reader. */
export function openFifo(descriptors: DescriptorTable, vp: Vnode, flags: i32, fd: i32): Errno {
  let end = curthread.call.find<Rendezvous>();
  if (!end) {
    const pipe = attachPipe(vp);
    const isLonely = (flags & O_ACCMODE) == O_WRONLY && flags & O_NONBLOCK && pipe.readers == 0;
    const error = isLonely ? Errno.ENXIO : openForFile(vp, flags);
    if (error) return error;
    curthread.call.keep((end = new Rendezvous(new VnodeFile(vref(vp), flags), pipe)));
  }
  const error = end.awaitPeer();
  if (!error) descriptors.install(fd, end.file.retain(), (flags & O_CLOEXEC) != 0);
  return error;
}

/** A FIFO has a new pipe whenever nobody has it open. */
function attachPipe(vp: Vnode): Pipe {
  const old = vp.special as Pipe | null;
  const pipe = old && old.readers + old.writers > 0 ? old : new Pipe();
  vp.special = pipe;
  return pipe;
}
