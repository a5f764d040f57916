/**
 * The way to call a vnode operation. Each function here does just that, and tells the tracer.
 * What the operations mean is told in vnode.ts.
 */
import { Errno } from "../abi/errno";
import { PathConf } from "../abi/limits";
import { Layer } from "../abi/trace";
import { addressOf, Bytes } from "../kernel/base/bytes";
import { Credentials } from "../kernel/base/cred";
import { showAccess, showIoctl, showOpenFlags, showPathConf } from "../kernel/base/generated/names";
import { Uio } from "../kernel/base/io/uio";
import { Trace } from "../kernel/base/trace/points";
import { quote } from "../kernel/base/trace/show";
import { ComponentName } from "./componentname";
import { DirentSink } from "./dirent";
import { Disposition } from "./lifecycle";
import { LockRequest } from "./lockf";
import {
  addAttributes,
  addLockRequest,
  onName,
  onVnode,
  showDisposition,
  showIoFlags,
  showName,
  showPollEvents,
  showUpdate,
  showVnode,
} from "./show";
import { Vattr } from "./vattr";
import { Vnode } from "./vnode";

// ---- Names ----

export function VOP_LOOKUP(dvp: Vnode, cn: ComponentName): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_LOOKUP")) onName(dvp, cn);
  return Trace.leave(Layer.Vnode, dvp.lookup(cn));
}

export function VOP_CREATE(dvp: Vnode, cn: ComponentName, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_CREATE")) addAttributes(onName(dvp, cn), vattr);
  return Trace.leave(Layer.Vnode, dvp.create(cn, vattr));
}

export function VOP_MKNOD(dvp: Vnode, cn: ComponentName, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_MKNOD")) addAttributes(onName(dvp, cn), vattr);
  return Trace.leave(Layer.Vnode, dvp.mknod(cn, vattr));
}

export function VOP_MKDIR(dvp: Vnode, cn: ComponentName, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_MKDIR")) addAttributes(onName(dvp, cn), vattr);
  return Trace.leave(Layer.Vnode, dvp.mkdir(cn, vattr));
}

export function VOP_SYMLINK(dvp: Vnode, cn: ComponentName, vattr: Vattr, target: Bytes): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_SYMLINK"))
    onName(dvp, cn).arg("target", quote(addressOf(target), target.length));
  return Trace.leave(Layer.Vnode, dvp.symlink(cn, vattr, target));
}

export function VOP_LINK(dvp: Vnode, cn: ComponentName, vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_LINK")) onName(dvp, cn).arg("file", showVnode(vp));
  return Trace.leave(Layer.Vnode, dvp.link(cn, vp));
}

export function VOP_REMOVE(dvp: Vnode, cn: ComponentName, vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_REMOVE")) onName(dvp, cn);
  return Trace.leave(Layer.Vnode, dvp.remove(cn, vp));
}

export function VOP_RMDIR(dvp: Vnode, cn: ComponentName, vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_RMDIR")) onName(dvp, cn);
  return Trace.leave(Layer.Vnode, dvp.rmdir(cn, vp));
}

export function VOP_RENAME(
  dvp: Vnode,
  from: ComponentName,
  vp: Vnode,
  tdvp: Vnode,
  to: ComponentName,
  tvp: Vnode | null,
): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_RENAME"))
    onName(dvp, from).arg("tdvp", showVnode(tdvp)).arg("to", showName(to));
  return Trace.leave(Layer.Vnode, dvp.rename(from, vp, tdvp, to, tvp));
}

export function VOP_READLINK(vp: Vnode, uio: Uio): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_READLINK")) onVnode(vp).transfer(uio);
  return Trace.leave(Layer.Vnode, vp.readlink(uio));
}

export function VOP_ABORTOP(dvp: Vnode, cn: ComponentName): void {
  if (Trace.enter(Layer.Vnode, "VOP_ABORTOP")) onName(dvp, cn);
  dvp.abortop(cn);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
}

export function VOP_WHITEOUT(dvp: Vnode, cn: ComponentName): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_WHITEOUT")) onName(dvp, cn);
  return Trace.leave(Layer.Vnode, dvp.whiteout(cn));
}

// ---- Files ----

export function VOP_OPEN(vp: Vnode, flags: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_OPEN")) onVnode(vp).arg("flags", showOpenFlags(flags));
  return Trace.leave(Layer.Vnode, vp.open(flags));
}

export function VOP_CLOSE(vp: Vnode, flags: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_CLOSE")) onVnode(vp);
  return Trace.leave(Layer.Vnode, vp.close(flags));
}

export function VOP_ACCESS(vp: Vnode, wanted: i32, cred: Credentials): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_ACCESS")) onVnode(vp).arg("wanted", showAccess(wanted));
  return Trace.leave(Layer.Vnode, vp.access(wanted, cred));
}

export function VOP_GETATTR(vp: Vnode, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_GETATTR")) onVnode(vp);
  return Trace.leave(Layer.Vnode, vp.getattr(vattr));
}

export function VOP_SETATTR(vp: Vnode, vattr: Vattr): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_SETATTR")) addAttributes(onVnode(vp), vattr);
  return Trace.leave(Layer.Vnode, vp.setattr(vattr));
}

export function VOP_READ(vp: Vnode, uio: Uio, ioflags: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_READ")) onVnode(vp).transfer(uio).arg("ioflags", showIoFlags(ioflags));
  return Trace.leave(Layer.Vnode, vp.read(uio, ioflags));
}

export function VOP_WRITE(vp: Vnode, uio: Uio, ioflags: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_WRITE")) onVnode(vp).transfer(uio).arg("ioflags", showIoFlags(ioflags));
  return Trace.leave(Layer.Vnode, vp.write(uio, ioflags));
}

export function VOP_SEEK(vp: Vnode, offset: i64): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_SEEK")) onVnode(vp).number("offset", offset);
  return Trace.leave(Layer.Vnode, vp.seek(offset));
}

export function VOP_READDIR(dvp: Vnode, sink: DirentSink): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_READDIR")) onVnode(dvp).number("cookie", sink.cookie);
  return Trace.leave(Layer.Vnode, dvp.readdir(sink));
}

export function VOP_FSYNC(vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_FSYNC")) onVnode(vp);
  return Trace.leave(Layer.Vnode, vp.fsync());
}

export function VOP_TRUNCATE(vp: Vnode, size: i64): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_TRUNCATE")) onVnode(vp).number("size", size);
  return Trace.leave(Layer.Vnode, vp.truncate(size));
}

export function VOP_UPDATE(vp: Vnode, which: i32): void {
  if (Trace.enter(Layer.Vnode, "VOP_UPDATE")) onVnode(vp).arg("which", showUpdate(which));
  vp.update(which);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
}

export function VOP_PATHCONF(vp: Vnode, name: PathConf): i32 {
  if (Trace.enter(Layer.Vnode, "VOP_PATHCONF")) onVnode(vp).arg("name", showPathConf(name));
  const value = vp.pathconf(name);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(value.toString());
  return value;
}

// ---- Control ----

export function VOP_IOCTL(vp: Vnode, request: i32, argument: usize): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_IOCTL")) onVnode(vp).arg("request", showIoctl(request));
  return Trace.leave(Layer.Vnode, vp.ioctl(request, argument));
}

export function VOP_FCNTL(vp: Vnode, command: i32, argument: i32): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_FCNTL")) onVnode(vp).number("command", command);
  return Trace.leave(Layer.Vnode, vp.fcntl(command, argument));
}

export function VOP_POLL(vp: Vnode, events: i32): i32 {
  if (Trace.enter(Layer.Vnode, "VOP_POLL")) onVnode(vp).arg("events", showPollEvents(events));
  const ready = vp.poll(events);
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(showPollEvents(ready));
  return ready;
}

export function VOP_ADVLOCK(vp: Vnode, request: LockRequest): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_ADVLOCK")) addLockRequest(onVnode(vp), request);
  return Trace.leave(Layer.Vnode, vp.advlock(request));
}

export function VOP_REVOKE(vp: Vnode): void {
  if (Trace.enter(Layer.Vnode, "VOP_REVOKE")) onVnode(vp);
  vp.revoke();
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
}

export function VOP_LEASE(vp: Vnode): Errno {
  if (Trace.enter(Layer.Vnode, "VOP_LEASE")) onVnode(vp);
  return Trace.leave(Layer.Vnode, vp.lease());
}

export function VOP_PRINT(vp: Vnode): string {
  if (Trace.enter(Layer.Vnode, "VOP_PRINT")) onVnode(vp);
  const text = vp.print();
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
  return text;
}

// ---- Life cycle ----

export function VOP_INACTIVE(vp: Vnode): Disposition {
  if (Trace.enter(Layer.Vnode, "VOP_INACTIVE")) onVnode(vp);
  const disposition = vp.inactive();
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(showDisposition(disposition));
  return disposition;
}

export function VOP_RECLAIM(vp: Vnode): void {
  if (Trace.enter(Layer.Vnode, "VOP_RECLAIM")) onVnode(vp);
  vp.reclaim();
  if (Trace.wants(Layer.Vnode)) Trace.leaveWith(null);
}

// These three contain no other operation, so one trace point serves for each.

export function VOP_LOCK(vp: Vnode): void {
  vp.lock();
  if (Trace.note(Layer.Lock, "VOP_LOCK")) onVnode(vp);
}

export function VOP_UNLOCK(vp: Vnode): void {
  vp.unlock();
  if (Trace.note(Layer.Lock, "VOP_UNLOCK")) onVnode(vp);
}

export function VOP_ISLOCKED(vp: Vnode): bool {
  const locked = vp.islocked();
  if (Trace.note(Layer.Lock, "VOP_ISLOCKED")) onVnode(vp).result = locked ? "true" : "false";
  return locked;
}
