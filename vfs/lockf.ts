/** Advisory locks on byte ranges. fcntl and flock share one list, so each sees the other's locks. */
import { Errno } from "../abi/errno";
import { F_UNLCK, F_WRLCK } from "../abi/fcntl";
import { recordLockQuota } from "../kernel/base/limits";
import { Progress } from "../kernel/base/sched/call";
import { sleepOn, wakeup } from "../kernel/base/sched/sleep";
import { WaitChannel } from "../kernel/base/sched/thread";
import { Vnode } from "./vnode";
import { VOP_ADVLOCK } from "./vop";

/** As the last byte of a range: however far the file grows. */
export const END_OF_FILE: i64 = i64.MAX_VALUE;
/** The pid reported for a flock lock, which no one process owns. */
export const NO_PID = -1;

/** A process, for fcntl; an open file, for flock. */
export class LockOwner {
  /** What it sleeps for, so that a circle of waits can be found. */
  waitingFor: LockRequest | null = null;

  constructor(readonly pid: i32) {}
}

export class RecordLock {
  constructor(
    readonly owner: LockOwner,
    /** F_RDLCK or F_WRLCK; in a request, F_UNLCK too. */
    readonly type: i32,
    /** Both ends are inside the range. */
    readonly first: i64,
    readonly last: i64,
  ) {}

  overlaps(other: RecordLock): bool {
    return this.first <= other.last && other.first <= this.last;
  }

  blocks(wanted: RecordLock): bool {
    if (this.owner == wanted.owner || wanted.type == F_UNLCK) return false;
    return this.overlaps(wanted) && (this.type == F_WRLCK || wanted.type == F_WRLCK);
  }
}

export enum LockMode {
  /** Only find out what is in the way. */
  Test,
  Try,
  Wait,
}

/** As progress, it is a wait whose range has been fixed. */
export class LockRequest extends Progress {
  /** After a Test: a lock that is in the way, if there is one. */
  blocker: RecordLock | null = null;
  /** The list that it waits on. */
  list: LockList | null = null;

  constructor(
    readonly wanted: RecordLock,
    readonly mode: LockMode,
  ) {
    super();
  }

  release(): void {
    const owner = this.wanted.owner;
    if (owner.waitingFor == this) owner.waitingFor = null;
  }
}

/** The locks on one file. Those of one owner never overlap, and touch only if their types differ. */
export class LockList {
  held: RecordLock[] = [];
  readonly changed: WaitChannel = new WaitChannel("lockf");
}

/** The default advlock operation. */
export function applyLock(vp: Vnode, request: LockRequest): Errno {
  if (!vp.locks) vp.locks = new LockList();
  const list = vp.locks!;
  const wanted = request.wanted;
  request.blocker = findBlocker(list, wanted);
  if (request.mode == LockMode.Test) return Errno.OK;
  if (!request.blocker) return grant(list, wanted);
  if (request.mode == LockMode.Try) return Errno.EAGAIN;

  request.list = list;
  if (wouldDeadlock(request)) return Errno.EDEADLK;
  if (wanted.owner.pid != NO_PID) wanted.owner.waitingFor = request;
  return sleepOn(list.changed);
}

/** Drops all that `owner` holds on `vp`. */
export function releaseLocks(vp: Vnode, owner: LockOwner): void {
  if (vp.locks)
    VOP_ADVLOCK(vp, new LockRequest(new RecordLock(owner, F_UNLCK, 0, END_OF_FILE), LockMode.Try));
}

function findBlocker(list: LockList, wanted: RecordLock): RecordLock | null {
  for (let i = 0; i < list.held.length; i++) if (list.held[i].blocks(wanted)) return list.held[i];
  return null;
}

/** Follows "waits for a lock held by" from `request`, to see whether it leads back to the asker. */
function wouldDeadlock(request: LockRequest): bool {
  const waits: LockRequest[] = [request];
  for (let i = 0; i < waits.length; i++) {
    const held = waits[i].list!.held;
    for (let j = 0; j < held.length; j++) {
      if (!held[j].blocks(waits[i].wanted)) continue;
      if (held[j].owner == request.wanted.owner) return true;
      const next = held[j].owner.waitingFor;
      if (next && !waits.includes(next)) waits.push(next);
    }
  }
  return false;
}

/** Makes the owner's locks over the range be `wanted`, merging and splitting those it had. */
function grant(list: LockList, wanted: RecordLock): Errno {
  const owner = wanted.owner;
  const result = new Array<RecordLock>();
  let first = wanted.first;
  let last = wanted.last;
  for (let i = 0; i < list.held.length; i++) {
    const lock = list.held[i];
    const touches = lock.first - 1 <= wanted.last && wanted.first - 1 <= lock.last;
    if (lock.owner == owner && lock.type == wanted.type && touches) {
      first = min(first, lock.first);
      last = max(last, lock.last);
    } else if (lock.owner == owner && lock.overlaps(wanted)) {
      if (lock.first < wanted.first)
        result.push(new RecordLock(owner, lock.type, lock.first, wanted.first - 1));
      if (lock.last > wanted.last) result.push(new RecordLock(owner, lock.type, wanted.last + 1, lock.last));
    } else {
      result.push(lock);
    }
  }
  if (wanted.type != F_UNLCK) result.push(new RecordLock(owner, wanted.type, first, last));

  if (!recordLockQuota.charge(result.length - list.held.length)) return Errno.ENOLCK;
  list.held = result;
  wakeup(list.changed);
  return Errno.OK;
}
