/** Reading an open directory: the one path for getdents and all its relatives. */
import { Errno } from "../../abi/errno";
import { Layer } from "../../abi/trace";
import { DirentFormat, DirentPacker } from "../../vfs/dirent";
import { showVnode } from "../../vfs/show";
import { Vnode } from "../../vfs/vnode";
import { VOP_ACCESS, VOP_LOCK, VOP_UNLOCK } from "../../vfs/vop";
import { Uio } from "../base/io/uio";
import { Progress } from "../base/sched/call";
import { Thread } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { FOF_UPDATE_OFFSET, OpenFile } from "./file";

/** A call has slept after delivering some records. This is the cookie of the next. */
class Bookmark extends Progress {
  cookie: i64 = 0;
}

/**
 * Fills `uio` with records. With FOF_UPDATE_OFFSET it starts at the file's own cookie, which follows;
 * without, at `uio.offset`.
 * Errors: EBADF, ENOTDIR, EINVAL for a negative cookie, EACCES, and the packer's.
 */
export function vn_readdir(
  thread: Thread,
  file: OpenFile,
  format: DirentFormat,
  uio: Uio,
  flags: i32,
): Errno {
  const vp = file.vnode;
  if (!file.readable) return Errno.EBADF;
  if (!vp) return Errno.ENOTDIR;
  const follows = (flags & FOF_UPDATE_OFFSET) != 0;
  if (Trace.enter(Layer.File, "vn_readdir"))
    event
      .arg("vp", showVnode(vp))
      .number("offset", follows ? file.offset : uio.offset)
      .transfer(uio, false);

  VOP_LOCK(vp);
  if (follows) uio.offset = file.offset;
  const error = readEntries(thread, vp, format, uio);
  if (follows && !error) file.offset = uio.offset;
  VOP_UNLOCK(vp);
  return Trace.leave(Layer.File, error);
}

function readEntries(thread: Thread, dvp: Vnode, format: DirentFormat, uio: Uio): Errno {
  if (!dvp.isDirectory) return Errno.ENOTDIR;
  if (uio.offset < 0) return Errno.EINVAL;
  const call = thread.call;
  let bookmark = call.find<Bookmark>();
  if (bookmark) {
    uio.skip(call.transferred);
    uio.offset = bookmark.cookie;
  }
  if (dvp.nlink == 0) return Errno.OK;

  let error = format.wantedAccess ? VOP_ACCESS(dvp, format.wantedAccess, thread.proc.cred) : Errno.OK;
  if (!error) error = new DirentPacker(dvp, format, uio).run();
  if (error != Errno.WouldSleep) return error;

  // A short count would not do: to WASI it means the end of the directory.
  if (!bookmark) call.keep((bookmark = new Bookmark()));
  bookmark.cookie = uio.offset;
  call.transferred = uio.moved;
  return error;
}
