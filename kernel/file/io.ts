/** The one path that every read and every write takes, from descriptor to open file. */
import { Errno } from "../../abi/errno";
import { Signal } from "../../abi/signal";
import { Layer } from "../../abi/trace";
import { Direction, Uio } from "../base/io/uio";
import { copyout32 } from "../base/io/usermem";
import { FILE_SIZE_MAX } from "../base/limits";
import { curthread } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { Process } from "../process/process";
import { psignal } from "../process/signal";
import { FOF_UPDATE_OFFSET, OpenFile } from "./file";

/** Calls never overlap, so one uio serves them all. */
const uio = new Uio();

/**
 * Reads from descriptor `fd` into one buffer, and stores the count at `moved`.
 *
 * With FOF_UPDATE_OFFSET it starts at the file's own offset, which follows; without, at `offset`.
 * Errors: EBADF unless `fd` is open for reading, EFAULT, ESPIPE or EINVAL for a bad `offset`,
 * else the file's own.
 */
export function dofileread(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  offset: i64,
  flags: i32,
  moved: usize,
): Errno {
  const error = uio.setUserBuffer(Direction.Read, buffer, length);
  return error ? error : traced("dofileread", proc, fd, offset, flags, moved);
}

/** dofileread, into the buffers of `count` iovecs. */
export function dofilereadv(
  proc: Process,
  fd: i32,
  iovecs: usize,
  count: u32,
  offset: i64,
  flags: i32,
  moved: usize,
): Errno {
  const error = uio.setUserVector(Direction.Read, iovecs, count);
  return error ? error : traced("dofilereadv", proc, fd, offset, flags, moved);
}

/** The mirror of dofileread. Writing to a pipe that nobody reads also raises SIGPIPE. */
export function dofilewrite(
  proc: Process,
  fd: i32,
  buffer: usize,
  length: u32,
  offset: i64,
  flags: i32,
  moved: usize,
): Errno {
  const error = uio.setUserBuffer(Direction.Write, buffer, length);
  return error ? error : traced("dofilewrite", proc, fd, offset, flags, moved);
}

/** dofilewrite, from the buffers of `count` iovecs. */
export function dofilewritev(
  proc: Process,
  fd: i32,
  iovecs: usize,
  count: u32,
  offset: i64,
  flags: i32,
  moved: usize,
): Errno {
  const error = uio.setUserVector(Direction.Write, iovecs, count);
  return error ? error : traced("dofilewritev", proc, fd, offset, flags, moved);
}

function traced(name: string, proc: Process, fd: i32, offset: i64, flags: i32, moved: usize): Errno {
  if (Trace.enter(Layer.File, name)) event.number("fd", fd).transfer(uio, false);
  return Trace.leave(Layer.File, transfer(proc, fd, offset, flags, moved));
}

function transfer(proc: Process, fd: i32, offset: i64, flags: i32, moved: usize): Errno {
  const file = proc.descriptors.file(fd);
  const reading = uio.direction == Direction.Read;
  if (!file || !(reading ? file.readable : file.writable)) return Errno.EBADF;
  let error = position(file, offset, flags);
  if (error) return error;

  // A large write to a pipe sleeps many times. Each repeat passes over what has gone before.
  const wanted = uio.resid;
  uio.skip(min(curthread.call.transferred, wanted));
  error = reading ? file.read(uio, proc.cred, flags) : file.write(uio, proc.cred, flags);
  const count = wanted - uio.resid;
  if (error == Errno.WouldSleep) {
    curthread.call.transferred = count;
    return error;
  }

  if (error == Errno.EPIPE) psignal(proc, Signal.SIGPIPE);
  if (error == Errno.EFBIG && proc.fileSizeLimit < FILE_SIZE_MAX) psignal(proc, Signal.SIGXFSZ);
  // Bytes already moved cannot be taken back, so an error or a signal after them makes a short transfer.
  // If its cause lasts, the next call reports it.
  return error && count == 0 ? error : copyout32(count, moved);
}

function position(file: OpenFile, offset: i64, flags: i32): Errno {
  uio.offset = flags & FOF_UPDATE_OFFSET ? file.offset : offset;
  return flags & FOF_UPDATE_OFFSET ? Errno.OK : file.checkSeek(offset);
}
