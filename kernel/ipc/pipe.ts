/** Pipes. One class is the buffer behind both a nameless pipe and a FIFO. */
import { Errno } from "../../abi/errno";
import { FREAD, FWRITE } from "../../abi/fcntl";
import { FIOAWAITREADER, FIONREAD } from "../../abi/ioctl";
import { PIPE_BUF } from "../../abi/limits";
import { POLLHUP, POLLIN, POLLOUT } from "../../abi/poll";
import { FileType } from "../../abi/stat";
import { Layer } from "../../abi/trace";
import { Special } from "../../vfs/special";
import { Vattr } from "../../vfs/vattr";
import { IO_NDELAY } from "../../vfs/vnode";
import { realtime } from "../base/clock";
import { Credentials } from "../base/cred";
import { Ring } from "../base/io/ring";
import { Uio } from "../base/io/uio";
import { copyout32 } from "../base/io/usermem";
import { PIPE_CAPACITY } from "../base/limits";
import { sleepOn, wakeup, watch } from "../base/sched/sleep";
import { WaitChannel } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { Anonymous } from "../file/anonymous";
import { OpenFile } from "../file/file";

let lastId: i64 = 0;

export class Pipe extends Special {
  /** Tells it apart from all others, in `inspect`. */
  readonly id: i64 = ++lastId;
  private readonly ring: Ring = new Ring(PIPE_CAPACITY);
  readers: i32 = 0;
  writers: i32 = 0;
  /** How often each end has ever been opened. */
  readerOpens: i32 = 0;
  writerOpens: i32 = 0;
  readonly forReaders: WaitChannel = new WaitChannel("piperd");
  readonly forWriters: WaitChannel = new WaitChannel("pipewr");

  /** A reader has found it empty since the last write. */
  private starved: bool = false;

  /** Bytes written and not yet read. */
  get available(): i32 {
    return this.ring.length;
  }

  get seekable(): bool {
    return false;
  }

  open(flags: i32): Errno {
    if (flags & FREAD) {
      this.readers++;
      this.readerOpens++;
      wakeup(this.forWriters);
    }
    if (flags & FWRITE) {
      this.writers++;
      this.writerOpens++;
      wakeup(this.forReaders);
    }
    return Errno.OK;
  }

  close(flags: i32): void {
    if (flags & FREAD && --this.readers == 0) wakeup(this.forWriters);
    if (flags & FWRITE && --this.writers == 0) wakeup(this.forReaders);
    if (this.readers + this.writers == 0) this.ring.discard();
  }

  read(uio: Uio, ioflags: i32): Errno {
    if (uio.resid == 0 || (this.available == 0 && this.writers == 0)) return Errno.OK;
    if (this.available == 0) {
      this.noteStarved();
      return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(this.forReaders);
    }
    this.ring.read(uio);
    wakeup(this.forWriters);
    return Errno.OK;
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (uio.resid == 0) return Errno.OK;
    if (this.readers == 0) return Errno.EPIPE;
    // A small write goes in whole or not at all; a large one takes whatever room there is.
    const room = this.ring.room;
    if (uio.resid <= room || (uio.resid > PIPE_BUF && room > 0)) this.append(uio);
    if (uio.resid == 0) return Errno.OK;
    return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(this.forWriters);
  }

  poll(events: i32): i32 {
    let ready = 0;
    if (events & POLLIN) {
      if (this.available > 0) ready |= POLLIN;
      // A FIFO that has never had a writer has not been hung up on.
      if (this.writers == 0 && this.writerOpens > 0) ready |= POLLHUP;
    }
    if (events & POLLOUT) {
      if (this.ring.room >= PIPE_BUF) ready |= POLLOUT;
      if (this.readers == 0) ready |= POLLHUP;
    }
    if (ready) return ready;
    if (events & POLLIN) this.noteStarved();
    if (events & POLLIN) watch(this.forReaders);
    if (events & POLLOUT) watch(this.forWriters);
    return 0;
  }

  ioctl(request: i32, argument: usize): Errno {
    if (request == FIONREAD) return copyout32(this.available, argument);
    if (request != FIOAWAITREADER) return Errno.ENOTTY;
    if (this.readers == 0) return Errno.EPIPE;
    return this.starved ? Errno.OK : sleepOn(this.forWriters);
  }

  private noteStarved(): void {
    this.starved = true;
    wakeup(this.forWriters);
  }

  private append(uio: Uio): void {
    this.ring.write(uio);
    this.starved = false;
    wakeup(this.forReaders);
  }
}

/** One end of a nameless pipe. */
export class PipeFile extends OpenFile {
  constructor(
    readonly pipe: Pipe,
    private readonly attributes: Anonymous,
    flags: i32,
  ) {
    super(flags, FileType.Fifo, null);
    pipe.open(flags);
  }

  read(uio: Uio, _cred: Credentials, _flags: i32): Errno {
    if (this.attributes.atime <= this.attributes.mtime) this.attributes.atime = realtime();
    if (Trace.enter(Layer.File, "pipe_read")) event.transfer(uio, false);
    return Trace.leave(Layer.File, this.pipe.read(uio, this.ioflags));
  }

  write(uio: Uio, _cred: Credentials, _flags: i32): Errno {
    this.attributes.mtime = realtime();
    if (Trace.enter(Layer.File, "pipe_write")) event.transfer(uio, false);
    return Trace.leave(Layer.File, this.pipe.write(uio, this.ioflags));
  }

  poll(events: i32): i32 {
    return this.pipe.poll(events);
  }

  ioctl(request: i32, argument: usize): Errno {
    return this.pipe.ioctl(request, argument);
  }

  stat(vattr: Vattr): Errno {
    return this.attributes.stat(vattr, FileType.Fifo, this.pipe.available);
  }

  available(): i64 {
    return this.pipe.available;
  }

  protected close(): Errno {
    this.pipe.close(this.flags);
    return Errno.OK;
  }
}
