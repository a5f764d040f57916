/** The threads of a process, and the table of them all. What a thread is, is told in base/sched/thread.ts. */
import { processQuota } from "../base/limits";
import { stopWatching } from "../base/sched/sleep";
import { Thread, ThreadState } from "../base/sched/thread";
import { Process } from "./process";

/** The live ones, by id. */
const threads = new Map<i32, Thread>();

export function findThread(id: i32): Thread | null {
  return threads.has(id) ? threads.get(id) : null;
}

/** `id` is the pid for the first thread. Any other has one from allocatePid, and so counts as a process does. */
export function addThread(proc: Process, id: i32): Thread {
  const thread = new Thread(id, proc);
  proc.threads.push(thread);
  threads.set(id, thread);
  return thread;
}

/** For exit. Whatever calls they were asleep in are given up. */
export function endThreads(proc: Process): void {
  for (let i = 0; i < proc.threads.length; i++) endThread(proc.threads[i]);
}

/** For exec: `survivor` becomes the first and only thread. */
export function keepOnlyThread(proc: Process, survivor: Thread): void {
  if (proc.threads.length == 1) return;
  while (proc.threads.length > 0) {
    const thread = proc.threads.pop();
    if (thread == survivor) continue;
    endThread(thread);
    survivor.cpuTime += thread.cpuTime;
  }
  forgetId(survivor);
  survivor.id = proc.pid;
  threads.set(survivor.id, survivor);
  proc.threads.push(survivor);
}

function endThread(thread: Thread): void {
  endCall(thread);
  thread.state = ThreadState.Dead;
  forgetId(thread);
}

function forgetId(thread: Thread): void {
  threads.delete(thread.id);
  if (thread.id != thread.proc.pid) processQuota.refund(1);
}

/** Forgets the call that `thread` was making, whether it finished or not. */
export function endCall(thread: Thread): void {
  stopWatching(thread);
  thread.call.end();
}
