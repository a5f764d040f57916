/**
 * slowfs: a layer over another file system, that sleeps once in every operation that may.
 *
 * It stands for a file system behind a promise. Like one, it remembers what a call has waited for, and
 * answers that at once when the call is repeated. A transfer also sleeps half-way. It caches no names
 * and keeps no vnodes, so a repeat finds nothing as it was left.
 */
import { Errno } from "../../abi/errno";
import { F_UNLCK } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { Bytes, bytesToText } from "../../kernel/base/bytes";
import { monotonic } from "../../kernel/base/clock";
import { Credentials } from "../../kernel/base/cred";
import { Direction, Uio } from "../../kernel/base/io/uio";
import { Progress } from "../../kernel/base/sched/call";
import { sleepThroughSignals, watch, watchClock } from "../../kernel/base/sched/sleep";
import { curthread, WaitChannel } from "../../kernel/base/sched/thread";
import { ComponentName } from "../../vfs/componentname";
import { DirentSink } from "../../vfs/dirent";
import { copyAttributes } from "../../vfs/fs/unionfs/copyup";
import { Disposition, setParent, vflush, vref, vrele } from "../../vfs/lifecycle";
import { LockRequest } from "../../vfs/lockf";
import { Mount, Space } from "../../vfs/mount";
import { Vattr } from "../../vfs/vattr";
import { IO_SYNC, Vnode } from "../../vfs/vnode";
import {
  VOP_CLOSE,
  VOP_CREATE,
  VOP_FSYNC,
  VOP_GETATTR,
  VOP_LEASE,
  VOP_LINK,
  VOP_LOCK,
  VOP_LOOKUP,
  VOP_MKDIR,
  VOP_MKNOD,
  VOP_OPEN,
  VOP_READ,
  VOP_READDIR,
  VOP_READLINK,
  VOP_REMOVE,
  VOP_RENAME,
  VOP_RMDIR,
  VOP_SETATTR,
  VOP_SYMLINK,
  VOP_TRUNCATE,
  VOP_UNLOCK,
  VOP_UPDATE,
  VOP_WRITE,
} from "../../vfs/vop";

/** Where a thread waits for slowfs. A timer ends the wait, unless a test does so sooner. */
export const slowChannel = new WaitChannel("slowfs");

class Answers extends Progress {
  readonly awaited: Set<string> = new Set<string>();
  readonly changes: Set<string> = new Set<string>();
}

function answers(): Answers {
  const call = curthread.call;
  if (!call.find<Answers>()) call.keep(new Answers());
  return call.find<Answers>()!;
}

/** Sleeps, unless this call has already waited for `question`. */
function waitFor(question: string): Errno {
  const awaited = answers().awaited;
  if (awaited.has(question)) return Errno.OK;
  awaited.add(question);
  watch(slowChannel);
  watchClock(monotonic());
  return sleepThroughSignals();
}

export class SlowfsMount extends Mount {
  /** Its live vnodes, by the id of the one beneath. */
  readonly nodes: Map<i64, SlowfsNode> = new Map<i64, SlowfsNode>();

  constructor(private readonly lower: Mount) {
    super("slowfs", lower.flags);
    this.cachesNames = false;
    this.writesMaySleep = true;
    this.root = new SlowfsNode(this, vref(lower.root!));
  }

  statfs(space: Space): Errno {
    return waitFor(`statfs ${this.fsid}`) || this.lower.statfs(space);
  }

  sync(): Errno {
    return waitFor(`sync ${this.fsid}`) || this.lower.sync();
  }

  release(): void {
    vflush(this.lower);
  }
}

class SlowfsNode extends Vnode {
  private opens: i32 = 0;

  /** Takes over a reference to `lower`. */
  constructor(
    mount: SlowfsMount,
    readonly lower: Vnode,
  ) {
    super(mount, lower.type, lower.fileid);
    mount.nodes.set(lower.id, this);
    this.mirror(Errno.OK);
  }

  lookup(cn: ComponentName): Errno {
    return this.wait("lookup", cn) || this.answer(cn, VOP_LOOKUP(this.lower, cn));
  }

  create(cn: ComponentName, vattr: Vattr): Errno {
    return this.change("create", cn) || this.answer(cn, VOP_CREATE(this.lower, cn, vattr));
  }

  mknod(cn: ComponentName, vattr: Vattr): Errno {
    return this.change("mknod", cn) || this.answer(cn, VOP_MKNOD(this.lower, cn, vattr));
  }

  mkdir(cn: ComponentName, vattr: Vattr): Errno {
    return this.change("mkdir", cn) || this.answer(cn, VOP_MKDIR(this.lower, cn, vattr));
  }

  symlink(cn: ComponentName, vattr: Vattr, target: Bytes): Errno {
    return this.change("symlink", cn) || this.answer(cn, VOP_SYMLINK(this.lower, cn, vattr, target));
  }

  link(cn: ComponentName, vp: Vnode): Errno {
    return this.change("link", cn) || this.mirror(own(vp).mirror(VOP_LINK(this.lower, cn, own(vp).lower)));
  }

  remove(cn: ComponentName, vp: Vnode): Errno {
    return (
      this.change("remove", cn) || this.mirror(own(vp).mirror(VOP_REMOVE(this.lower, cn, own(vp).lower)))
    );
  }

  rmdir(cn: ComponentName, vp: Vnode): Errno {
    return this.change("rmdir", cn) || this.mirror(own(vp).mirror(VOP_RMDIR(this.lower, cn, own(vp).lower)));
  }

  rename(from: ComponentName, vp: Vnode, tdvp: Vnode, to: ComponentName, tvp: Vnode | null): Errno {
    const replaced: Vnode | null = tvp ? own(tvp).lower : null;
    const error =
      this.change("rename", from) ||
      VOP_RENAME(this.lower, from, own(vp).lower, own(tdvp).lower, to, replaced);
    if (error) return error;
    setParent(vp, tdvp, to.copyName());
    if (tvp) own(tvp).mirror(error);
    return this.mirror(own(vp).mirror(own(tdvp).mirror(error)));
  }

  readlink(uio: Uio): Errno {
    return this.wait("readlink") || VOP_READLINK(this.lower, uio);
  }

  open(flags: i32): Errno {
    const error = this.wait("open") || (this.special ? super.open(flags) : VOP_OPEN(this.lower, flags));
    if (!error) this.opens++;
    return error;
  }

  close(flags: i32): Errno {
    this.opens--;
    return this.special ? super.close(flags) : VOP_CLOSE(this.lower, flags);
  }

  access(wanted: i32, cred: Credentials): Errno {
    return this.wait(`access ${wanted}`) || super.access(wanted, cred);
  }

  getattr(vattr: Vattr): Errno {
    const error = this.wait("getattr") || VOP_GETATTR(this.lower, vattr);
    vattr.fsid = this.mount.fsid;
    return error;
  }

  setattr(vattr: Vattr): Errno {
    return this.change("setattr") || this.mirror(VOP_SETATTR(this.lower, vattr));
  }

  read(uio: Uio, ioflags: i32): Errno {
    return this.type == FileType.Regular ? this.transfer(uio, ioflags) : super.read(uio, ioflags);
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (this.type != FileType.Regular) return super.write(uio, ioflags);
    const error = uio.resid > 0 ? this.transfer(uio, ioflags & ~IO_SYNC) : Errno.OK;
    return error || (ioflags & IO_SYNC ? this.syncWrite(uio) : Errno.OK);
  }

  seek(offset: i64): Errno {
    return this.wait("seek") || super.seek(offset);
  }

  readdir(sink: DirentSink): Errno {
    return this.wait(`readdir ${sink.cookie}`) || this.mirror(VOP_READDIR(this.lower, sink));
  }

  fsync(): Errno {
    return this.wait("fsync") || (this.special ? super.fsync() : VOP_FSYNC(this.lower));
  }

  truncate(size: i64): Errno {
    return this.change("truncate") || this.mirror(VOP_TRUNCATE(this.lower, size));
  }

  update(which: i32): void {
    VOP_UPDATE(this.lower, which);
    this.mirror(Errno.OK);
  }

  ioctl(request: i32, argument: usize): Errno {
    return this.wait("ioctl") || super.ioctl(request, argument);
  }

  fcntl(command: i32, argument: i32): Errno {
    return this.wait("fcntl") || super.fcntl(command, argument);
  }

  advlock(request: LockRequest): Errno {
    return (request.wanted.type == F_UNLCK ? Errno.OK : this.wait("advlock")) || super.advlock(request);
  }

  lease(): Errno {
    return this.wait("lease") || this.mirror(VOP_LEASE(this.lower));
  }

  mmap(protection: i32): Errno {
    return this.wait("mmap") || super.mmap(protection);
  }

  getpages(uio: Uio): Errno {
    return this.wait("getpages") || super.getpages(uio);
  }

  putpages(uio: Uio): Errno {
    return this.wait("putpages") || super.putpages(uio);
  }

  lock(): void {
    super.lock();
    VOP_LOCK(this.lower);
  }

  unlock(): void {
    VOP_UNLOCK(this.lower);
    super.unlock();
  }

  inactive(): Disposition {
    assert(this.opens == 0, "an open was not matched by a close");
    return Disposition.Reclaim;
  }

  reclaim(): void {
    (this.mount as SlowfsMount).nodes.delete(this.lower.id);
    vrele(this.lower);
  }

  /** Takes on the attributes of the vnode beneath, and passes `error` on. */
  mirror(error: Errno): Errno {
    copyAttributes(this.lower, this);
    this.size = this.lower.size;
    this.nlink = this.lower.nlink;
    return error;
  }

  private question(operation: string, cn: ComponentName | null): string {
    return `${operation} ${this.mount.fsid} ${this.fileid} ${cn ? bytesToText(cn.copyName()) : ""}`;
  }

  private wait(operation: string, cn: ComponentName | null = null): Errno {
    return waitFor(this.question(operation, cn));
  }

  /** `wait`, for an operation that has an effect, which no call may have twice. */
  private change(operation: string, cn: ComponentName | null = null): Errno {
    const question = this.question(operation, cn);
    const error = waitFor(question);
    if (error) return error;
    assert(!answers().changes.has(question), "a repeated call repeated its effect");
    answers().changes.add(question);
    return Errno.OK;
  }

  private transfer(uio: Uio, ioflags: i32): Errno {
    const verb = uio.direction == Direction.Read ? "read" : "write";
    let error = this.wait(`${verb} ${uio.offset}`);
    if (error) return error;

    const midway = this.question(`${verb} midway from ${uio.offset - uio.moved}`, null);
    const heldBack = answers().awaited.has(midway) ? 0 : uio.resid / 2;
    uio.resid -= heldBack;
    error = verb == "read" ? VOP_READ(this.lower, uio, ioflags) : VOP_WRITE(this.lower, uio, ioflags);
    const hasMore = heldBack > 0 && uio.resid == 0;
    uio.resid += heldBack;
    return this.mirror(error) || (hasMore ? waitFor(midway) : Errno.OK);
  }

  /** Exchanges what the layer beneath has left in `cn.result` for its vnode here. */
  private answer(cn: ComponentName, error: Errno): Errno {
    if (error) return error;
    const mount = this.mount as SlowfsMount;
    const lower = cn.takeResult();
    const isKnown = mount.nodes.has(lower.id);
    const node = isKnown ? own(vref(mount.nodes.get(lower.id))) : new SlowfsNode(mount, lower);
    if (isKnown) vrele(lower);
    setParent(node, this, cn.copyName());
    cn.result = node;
    return this.mirror(node.mirror(Errno.OK));
  }
}

function own(vp: Vnode): SlowfsNode {
  return vp as SlowfsNode;
}
