/** The kernel, with what tests need of it and no program does: slowfs, further threads, and another policy. */
import { Errno } from "../../abi/errno";
import { MountMode } from "../../abi/host";
import { diskQuota } from "../../kernel/base/limits";
import { Policy, setPolicy } from "../../kernel/base/sched/policy";
import { wakeup } from "../../kernel/base/sched/sleep";
import { curthread, Thread } from "../../kernel/base/sched/thread";
import * as entries from "../../kernel/generated/entries";
import { allocatePid, findProcess } from "../../kernel/process/process";
import { addThread } from "../../kernel/process/threads";
import { vfs_attach } from "../../kernel/syscalls/fs/mount";
import { TmpfsMount } from "../../vfs/fs/tmpfs/mount";
import { NODE_COST } from "../../vfs/fs/tmpfs/node";
import { UnionMount } from "../../vfs/fs/unionfs/mount";
import { vrele } from "../../vfs/lifecycle";
import { Mount, mountOn, mounts } from "../../vfs/mount";
import { slowChannel, SlowfsMount } from "./slowfs.as";

export * from "../../kernel/main";

vfs_attach("slowfs", (flags: i32): Mount | null =>
  diskQuota.charge(NODE_COST) ? new SlowfsMount(new TmpfsMount(flags)) : null,
);

/** Here every host directory lies under a slowfs. */
export function mount_hostfs(path: usize, length: u32, root: i32, mode: MountMode): Errno {
  const isUnion = mode == MountMode.CopyOnWrite;
  const error = entries.mount_hostfs(path, length, root, isUnion ? MountMode.ReadOnly : mode);
  if (error) return error;
  const hostfs = mounts.pop();
  const covered = hostfs.covered!;
  let mount: Mount = new SlowfsMount(hostfs);
  if (isUnion) {
    diskQuota.force(NODE_COST);
    mount = new UnionMount(mount);
  }
  mount.isPermanent = true;
  mountOn(covered, mount);
  vrele(covered);
  return Errno.OK;
}

/** Whether the thread that has just made a call was waiting for slowfs. If so, it can now make it again. */
export function slowfs_answer(): bool {
  const isWaiting = slowChannel.sleepers.includes(curthread);
  if (isWaiting) wakeup(slowChannel);
  return isWaiting;
}

/** Returns the id of a new thread in process `pid`. */
export function thread_create(pid: i32): i32 {
  return addThread(findProcess(pid)!, allocatePid()).id;
}

class NicestLast extends Policy {
  private readonly waiting: Thread[] = [];

  add(thread: Thread): void {
    this.waiting.push(thread);
  }

  next(): Thread | null {
    const waiting = this.waiting;
    if (waiting.length == 0) return null;
    let best = 0;
    for (let i = 1; i < waiting.length; i++) if (waiting[i].proc.nice < waiting[best].proc.nice) best = i;
    return waiting.splice(best, 1)[0];
  }

  get isEmpty(): bool {
    return this.waiting.length == 0;
  }

  timeSlice(_thread: Thread): i64 {
    return 1_000_000;
  }
}

export function schedule_nicest_last(): void {
  setPolicy(new NicestLast());
}
