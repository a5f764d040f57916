/** Tracing a process into a file, as ktrace asks for. The file's format is in abi/trace.ts. */
import { Errno } from "../../abi/errno";
import { FileType } from "../../abi/stat";
import { ALL_LAYERS, KTR_CLEAR, KTR_DESCEND, KTR_INHERIT } from "../../abi/trace";
import { Mount } from "../../vfs/mount";
import { setIdBits } from "../../vfs/permissions";
import { IO_APPEND, IO_UNIT } from "../../vfs/vnode";
import { VOP_LEASE, VOP_LOCK, VOP_TRUNCATE, VOP_UNLOCK, VOP_WRITE } from "../../vfs/vop";
import { addressOf, textToBytes } from "../base/bytes";
import { Direction, Uio } from "../base/io/uio";
import { ProcessBase } from "../base/sched/thread";
import { TraceEvent } from "../base/trace/points";
import { ProcessTracer, replaceTracer, retireTracer, tracerOf } from "../base/trace/tracer";
import { OpenFile } from "../file/file";
import { Process, selectTargets } from "../process/process";
import { commandOf, layerName, textOf } from "./format";

class FileTracer extends ProcessTracer {
  private readonly lines: string[] = [];

  /** Takes a reference to `file`. */
  constructor(
    private readonly proc: ProcessBase,
    layers: i32,
    readonly file: OpenFile,
    readonly isInherited: bool,
    isPrivileged: bool,
    /** The largest file that whoever asked for it may write. */
    readonly sizeLimit: i64,
  ) {
    super(layers, isPrivileged);
    file.retain();
  }

  inheritedBy(child: ProcessBase): ProcessTracer | null {
    if (!this.isInherited) return null;
    return new FileTracer(child, this.layers, this.file, true, this.isPrivileged, this.sizeLimit);
  }

  /** It answers for all who share its file, so that a wake-up is nested in another process's call. */
  layersOf(proc: ProcessBase, byHost: bool): i32 {
    const tracer = tracerOf(proc);
    return !byHost && tracer && (tracer as FileTracer).file == this.file ? tracer.layers : 0;
  }

  deliver(event: TraceEvent, depth: i32): void {
    this.lines.push(
      `${event.time}\t${event.proc.pid}\t${commandOf(event)}\t${layerName(event)}\t${depth}\t${textOf(event)}\n`,
    );
  }

  /** As in BSD, a trace that cannot be written comes to an end, and the process goes on. */
  settle(isRetired: bool): void {
    if (this.lines.length > 0 && this.append(this.lines.join(""))) retireTracer(this.proc);
    this.lines.length = 0;
    if (isRetired) this.file.release();
  }

  private append(text: string): Errno {
    const vp = this.file.vnode!;
    let error = VOP_LEASE(vp);
    if (error) return error;
    const size = vp.size;
    if (size + text.length > this.sizeLimit) return Errno.EFBIG;
    if (setIdBits(vp)) return Errno.EPERM;
    const uio = Uio.kernel(Direction.Write, addressOf(textToBytes(text)), text.length);
    VOP_LOCK(vp);
    error = VOP_WRITE(vp, uio, IO_UNIT | IO_APPEND);
    // Half a line would make the file look damaged.
    if (error) VOP_TRUNCATE(vp, size);
    VOP_UNLOCK(vp);
    return error;
  }
}

/**
 * `pid` chooses processes as it does for kill. With KTR_CLEAR, `fd` is not used.
 * Errors: EBADF; EINVAL for a file that is not regular or whose writes may sleep, since a tracer cannot wait;
 * ESRCH; EPERM if the caller may trace none of them.
 */
export function sys_fktrace(proc: Process, fd: i32, flags: i32, layers: i32, pid: i32): Errno {
  if (flags & ~(KTR_CLEAR | KTR_DESCEND | KTR_INHERIT) || layers & ~ALL_LAYERS) return Errno.EINVAL;
  const file = proc.descriptors.file(fd);
  if (!(flags & KTR_CLEAR)) {
    if (!file || !file.writable) return Errno.EBADF;
    if (file.type != FileType.Regular || file.vnode!.mount.writesMaySleep || layers == 0) return Errno.EINVAL;
  }

  const targets = selectTargets(proc, pid).slice();
  let error = Errno.ESRCH;
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i];
    if (flags & KTR_DESCEND) addChildren(targets, target);
    if (target.isZombie) continue;
    if (!mayTrace(proc, target)) {
      if (error) error = Errno.EPERM;
      continue;
    }
    if (flags & KTR_CLEAR) clearLayers(target, layers);
    else startTracing(proc, target, file!, layers, (flags & KTR_INHERIT) != 0);
    error = Errno.OK;
  }
  return error;
}

function addChildren(list: Process[], parent: Process): void {
  const children = parent.children;
  for (let i = 0; i < children.length; i++) if (!list.includes(children[i])) list.push(children[i]);
}

/** A trace shows what a process reads, so the process must have no right that the caller lacks. */
function mayTrace(caller: Process, target: Process): bool {
  if (caller.confined && !target.confined) return false;
  const from = caller.cred;
  const to = target.cred;
  if (from.privileged) return true;
  const tracer = tracerOf(target);
  if (tracer && tracer.isPrivileged) return false;
  const sameUser = to.uid == from.uid && to.realUid == from.uid && to.savedUid == from.uid;
  return sameUser && to.gid == from.gid && to.realGid == from.gid && to.savedGid == from.gid;
}

function startTracing(caller: Process, target: Process, file: OpenFile, layers: i32, inherit: bool): void {
  const tracer = new FileTracer(target, layers, file, inherit, caller.cred.privileged, caller.fileSizeLimit);
  replaceTracer(target, tracer);
}

function clearLayers(target: Process, layers: i32): void {
  const tracer = tracerOf(target);
  if (!tracer) return;
  tracer.layers &= ~layers;
  if (tracer.layers == 0) retireTracer(target);
}

/** For a forced unmount, which takes the trace's file away. */
export function revokeTracer(proc: Process, mount: Mount): void {
  const tracer = tracerOf(proc);
  if (tracer && (tracer as FileTracer).file.vnode!.mount == mount) replaceTracer(proc, null);
}
