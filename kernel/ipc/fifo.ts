/** What is special about opening a FIFO: each end waits for the other. */
import { Errno } from "../../abi/errno";
import { O_ACCMODE, O_NONBLOCK, O_RDWR, O_WRONLY } from "../../abi/fcntl";
import { Vnode } from "../../vfs/vnode";
import { sleepOn } from "../base/sched/sleep";
import { VnodeFile } from "../file/vnodefile";
import { Pipe } from "./pipe";

/** Puts a pipe behind `vp`. Errors: ENXIO for a writer that will not wait when there is no reader. */
export function attachPipe(vp: Vnode, flags: i32): Errno {
  const old = vp.device as Pipe | null;
  const pipe = old && old.readers + old.writers > 0 ? old : new Pipe();
  vp.device = pipe;
  return (flags & O_ACCMODE) == O_WRONLY && flags & O_NONBLOCK && pipe.readers == 0 ? Errno.ENXIO : Errno.OK;
}

/**
 * Sleeps until the other end has been opened. It counts opens rather than open files, because a
 * peer may have come and gone by the time the sleeper runs.
 */
export function awaitPeer(file: VnodeFile, firstTry: bool): Errno {
  if ((file.flags & O_ACCMODE) == O_RDWR || file.flags & O_NONBLOCK) return Errno.OK;
  const pipe = file.vp.device as Pipe;
  const peerOpens = file.readable ? pipe.writerOpens : pipe.readerOpens;
  if (firstTry) file.peerOpens = peerOpens;
  if ((file.readable ? pipe.writers : pipe.readers) > 0 || peerOpens != file.peerOpens) return Errno.OK;
  return sleepOn(file.readable ? pipe.forReaders : pipe.forWriters);
}
