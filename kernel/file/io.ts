/** The one path that every read and every write takes, whatever the call and whatever the file. */
import { Errno } from "../../abi/errno";
import { FREAD, FWRITE } from "../../abi/fcntl";
import { Signal } from "../../abi/signal";
import { Layer } from "../../abi/trace";
import { Direction, Uio } from "../base/io/uio";
import { FILE_SIZE_MAX } from "../base/limits";
import { Thread } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { FOF_UPDATE_OFFSET, OpenFile } from "./file";

/**
 * Reads from an open file into the buffers of `uio`, whose `moved` is then the count. `fd` is for the trace.
 *
 * With FOF_UPDATE_OFFSET it starts at the file's own offset, which follows; without, at `uio.offset`.
 * Errors: EBADF if `file` is not open for reading; ESPIPE or EINVAL for a bad `uio.offset`; else the file's own.
 */
export function dofileread(thread: Thread, fd: i32, file: OpenFile, uio: Uio, flags: i32): Errno {
  if (!(file.flags & FREAD)) return Errno.EBADF;
  if (Trace.enter(Layer.File, uio.isVector ? "dofilereadv" : "dofileread"))
    event.number("fd", fd).transfer(uio, false);

  // If the call has slept half-way, it goes on from there.
  uio.skip(thread.call.transferred);
  let error = flags & FOF_UPDATE_OFFSET ? Errno.OK : file.checkSeek(uio.offset);
  if (!error) error = file.read(uio, thread.proc.cred, flags);

  // Bytes already delivered cannot be taken back, so an error or a signal after them makes a short read.
  // If its cause lasts, the next call reports it.
  if (error == Errno.WouldSleep) thread.call.transferred = uio.moved;
  else if (uio.moved > 0) error = Errno.OK;
  return Trace.leave(Layer.File, error);
}

/** The mirror of dofileread. It also raises the signals that go with EPIPE, and with EFBIG under a limit. */
export function dofilewrite(thread: Thread, fd: i32, file: OpenFile, uio: Uio, flags: i32): Errno {
  if (!(file.flags & FWRITE)) return Errno.EBADF;
  if (Trace.enter(Layer.File, uio.isVector ? "dofilewritev" : "dofilewrite"))
    event.number("fd", fd).transfer(uio, false);

  // A large write to a pipe sleeps many times. Each repeat passes over what has gone before.
  const proc = thread.proc;
  uio.skip(thread.call.transferred);
  let error = flags & FOF_UPDATE_OFFSET ? Errno.OK : file.checkSeek(uio.offset);
  if (!error) error = file.write(uio, proc.cred, flags);

  if (error == Errno.EPIPE) proc.raise(Signal.SIGPIPE);
  if (error == Errno.EFBIG && proc.fileSizeLimit < FILE_SIZE_MAX) proc.raise(Signal.SIGXFSZ);
  if (error == Errno.WouldSleep) thread.call.transferred = uio.moved;
  else if (uio.moved > 0) error = Errno.OK;
  return Trace.leave(Layer.File, error);
}

/** dofileread, once `uio` has been given the buffers of `count` iovecs. Errors: also EFAULT and EINVAL, for those. */
export function dofilereadv(
  thread: Thread,
  fd: i32,
  file: OpenFile,
  uio: Uio,
  iovecs: usize,
  count: u32,
  flags: i32,
): Errno {
  return uio.setUserVector(Direction.Read, iovecs, count) || dofileread(thread, fd, file, uio, flags);
}

/** The same for dofilewrite. */
export function dofilewritev(
  thread: Thread,
  fd: i32,
  file: OpenFile,
  uio: Uio,
  iovecs: usize,
  count: u32,
  flags: i32,
): Errno {
  return uio.setUserVector(Direction.Write, iovecs, count) || dofilewrite(thread, fd, file, uio, flags);
}
