/** A process's descriptor table: small numbers that stand for open files. */
import { Errno } from "../../abi/errno";
import { LockOwner, releaseLocks } from "../../vfs/lockf";
import { Mount, VnodeProgress } from "../../vfs/mount";
import { descriptorLimit } from "../base/limits";
import { Call } from "../base/sched/call";
import { curthread } from "../base/sched/thread";
import { OpenFile } from "./file";

export const NO_DESCRIPTOR = -1;

/** What a compatibility layer attaches to a descriptor. It never changes, so descriptors can share one. */
export abstract class Annotation {
  /** As much of it as a duplicate of the descriptor gets. */
  abstract forDuplicate(): Annotation | null;
}

/** One slot. It is free while `file` is null. */
export class Descriptor {
  file: OpenFile | null = null;
  closeOnExec: bool = false;
  annotation: Annotation | null = null;
}

/** A descriptor as it was when a call that has since slept began. It holds a reference to its file. */
class KeptDescriptor extends VnodeProgress {
  readonly slot: Descriptor = new Descriptor();

  constructor(
    readonly fd: i32,
    original: Descriptor,
  ) {
    super();
    this.slot.file = original.file!.retain();
    this.slot.annotation = original.annotation;
  }

  uses(mount: Mount): bool {
    const vp = this.slot.file!.vnode;
    return vp != null && vp.mount == mount;
  }

  release(): void {
    this.slot.file!.release();
  }
}

function findKept(call: Call, fd: i32): Descriptor | null {
  for (let i = 0; i < call.records.length; i++) {
    const record = call.records[i];
    if (record instanceof KeptDescriptor && (record as KeptDescriptor).fd == fd)
      return (record as KeptDescriptor).slot;
  }
  return null;
}

export class DescriptorTable {
  private readonly slots: Descriptor[] = [];
  /** Every slot below this is taken. */
  private searchFrom: i32 = 0;

  /** Every new descriptor is below this. */
  limit: i32 = descriptorLimit;

  constructor(private readonly lockOwner: LockOwner) {}

  /** One more than the highest descriptor that may be open. */
  get length(): i32 {
    return this.slots.length;
  }

  /** Null unless `fd` is open, as for `file`. */
  slot(fd: i32): Descriptor | null {
    if (u32(fd) >= u32(this.slots.length)) return null;
    const slot = unchecked(this.slots[fd]);
    return slot.file ? slot : null;
  }

  file(fd: i32): OpenFile | null {
    return u32(fd) < u32(this.slots.length) ? unchecked(this.slots[fd]).file : null;
  }

  /**
   * `slot`, for a call that may sleep. Its repeats get the same open file, even if another thread has
   * meanwhile closed the descriptor, or given its number to another file.
   */
  @inline
  use(fd: i32): Descriptor | null {
    const call = curthread.call;
    call.noteDescriptor(fd);
    const kept: Descriptor | null = call.resumed ? findKept(call, fd) : null;
    return kept ? kept : this.slot(fd);
  }

  useFile(fd: i32): OpenFile | null {
    const slot = this.use(fd);
    return slot ? slot.file : null;
  }

  /** `call` is going to sleep: holds on to what it has used. */
  keepFor(call: Call): void {
    this.keep(call, call.firstFd);
    this.keep(call, call.secondFd);
  }

  /** The lowest free descriptor not below `minimum`, or NO_DESCRIPTOR. */
  lowestFree(minimum: i32 = 0): i32 {
    while (this.file(this.searchFrom)) this.searchFrom++;
    let fd = max(minimum, this.searchFrom);
    while (this.file(fd)) fd++;
    return fd < this.limit ? fd : NO_DESCRIPTOR;
  }

  /** Puts `file`, and a reference to it, in the free slot `fd`. */
  install(fd: i32, file: OpenFile, closeOnExec: bool): Descriptor {
    while (this.slots.length <= fd) this.slots.push(new Descriptor());
    const slot = this.slots[fd];
    assert(!slot.file, "install over an open descriptor");
    slot.file = file;
    slot.closeOnExec = closeOnExec;
    slot.annotation = null;
    return slot;
  }

  /** Makes `to` refer to the same file as `source`, which is another slot. Closes what `to` was. */
  duplicate(source: Descriptor, to: i32, closeOnExec: bool): Descriptor {
    if (this.file(to)) this.close(to);
    const slot = this.install(to, source.file!.retain(), closeOnExec);
    const annotation = source.annotation;
    if (annotation) slot.annotation = annotation.forDuplicate();
    return slot;
  }

  close(fd: i32): Errno {
    const slot = this.slot(fd);
    if (!slot) return Errno.EBADF;
    const file = slot.file!;
    slot.file = null;
    this.searchFrom = min(this.searchFrom, fd);
    // POSIX: closing any descriptor of a file drops all the process's fcntl locks on it.
    const vp = file.vnode;
    if (vp) releaseLocks(vp, this.lockOwner);
    return file.release();
  }

  /** For fork: fills this empty table with the same open files. */
  copy(original: DescriptorTable): void {
    this.limit = original.limit;
    for (let fd = 0; fd < original.length; fd++) {
      const source = original.slot(fd);
      if (source) this.clone(source, fd);
    }
  }

  /** Like duplicate, but all that belongs to the descriptor itself comes along. */
  clone(source: Descriptor, to: i32): void {
    if (this.file(to)) this.close(to);
    this.install(to, source.file!.retain(), source.closeOnExec).annotation = source.annotation;
  }

  closeForExec(): void {
    for (let fd = 0; fd < this.slots.length; fd++) if (this.slots[fd].closeOnExec) this.close(fd);
  }

  closeAll(): void {
    for (let fd = 0; fd < this.slots.length; fd++) this.close(fd);
  }

  private keep(call: Call, fd: i32): void {
    const slot = this.slot(fd);
    if (slot && !findKept(call, fd)) call.keep(new KeptDescriptor(fd, slot));
  }
}
