/** The arguments of vnode operations, as a trace shows them. */
import { F_RDLCK, F_UNLCK, F_WRLCK } from "../abi/fcntl";
import { NAME_MAX } from "../abi/limits";
import { POLLHUP, POLLIN, POLLOUT } from "../abi/poll";
import { addressOf } from "../kernel/base/bytes";
import { event, TraceEvent } from "../kernel/base/trace/points";
import { choiceName, escapeBytes, flagNames, octal, quote } from "../kernel/base/trace/show";
import { ComponentName } from "./componentname";
import { Disposition } from "./lifecycle";
import { END_OF_FILE, LockMode, LockRequest } from "./lockf";
import { Vattr, VNOTIME, VNOVAL } from "./vattr";
import {
  IO_APPEND,
  IO_NDELAY,
  IO_SYNC,
  IO_UNIT,
  UPDATE_ACCESS,
  UPDATE_CHANGE,
  UPDATE_MODIFY,
  Vnode,
} from "./vnode";

/** Says which vnode the operation just entered is on. */
export function onVnode(vp: Vnode): TraceEvent {
  event.fileSystem = vp.mount.typeName;
  event.vnodeId = vp.id;
  return event.arg("vp", showVnode(vp));
}

/** The same, for an operation on a name in the directory `dvp`. */
export function onName(dvp: Vnode, cn: ComponentName): TraceEvent {
  return onVnode(dvp).arg("name", showName(cn));
}

/** Its file system and its name, as in "tmpfs:notes"; or its inode number, if it has not just one name. */
export function showVnode(vp: Vnode): string {
  const name = vp.isDirectory || vp.nlink <= 1 ? vp.name : null;
  const label =
    vp == vp.mount.root ? "/" : name ? escapeBytes(addressOf(name), name.length) : "#" + vp.fileid.toString();
  return vp.mount.typeName + ":" + label;
}

export function showName(cn: ComponentName): string {
  return quote(cn.name, min(cn.length, NAME_MAX));
}

/** Adds the attributes that are being set. */
export function addAttributes(call: TraceEvent, vattr: Vattr): TraceEvent {
  if (vattr.mode != VNOVAL) call.arg("mode", octal(vattr.mode));
  if (vattr.uid != VNOVAL) call.number("uid", vattr.uid);
  if (vattr.gid != VNOVAL) call.number("gid", vattr.gid);
  if (vattr.size != VNOVAL) call.number("size", vattr.size);
  if (vattr.atime != VNOTIME) call.number("atime", vattr.atime);
  if (vattr.mtime != VNOTIME) call.number("mtime", vattr.mtime);
  return call;
}

export function addLockRequest(call: TraceEvent, request: LockRequest): void {
  const lock = request.wanted;
  call
    .arg("mode", choiceName(request.mode, "test try wait", [LockMode.Test, LockMode.Try, LockMode.Wait]))
    .arg("type", choiceName(lock.type, "F_RDLCK F_WRLCK F_UNLCK", [F_RDLCK, F_WRLCK, F_UNLCK]))
    .number("first", lock.first)
    .arg("last", lock.last == END_OF_FILE ? "EOF" : lock.last.toString());
}

export function showIoFlags(flags: i32): string {
  return flagNames(flags, "IO_UNIT IO_APPEND IO_SYNC IO_NDELAY", [IO_UNIT, IO_APPEND, IO_SYNC, IO_NDELAY]);
}

export function showUpdate(which: i32): string {
  return flagNames(which, "ACCESS MODIFY CHANGE", [UPDATE_ACCESS, UPDATE_MODIFY, UPDATE_CHANGE]);
}

export function showPollEvents(events: i32): string {
  return flagNames(events, "POLLIN POLLOUT POLLHUP", [POLLIN, POLLOUT, POLLHUP]);
}

export function showDisposition(choice: Disposition): string {
  return choiceName(choice, "keep cache reclaim", [Disposition.Keep, Disposition.Cache, Disposition.Reclaim]);
}
