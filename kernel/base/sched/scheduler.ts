/** Tasks, the run queue and time slices. The kernel chooses who runs; the host does the running. */
import { Errno } from "../../../abi/errno";
import { NICE_MAX } from "../../../abi/process";
import { monotonic, passVirtualTime } from "../clock";
import { FILE_SIZE_MAX, TIME_SLICE } from "../limits";
import { forScheduler, isSeeded } from "../random";
import { SleepTimer, WaitChannel } from "./sleep";

export enum TaskState {
  /** Running, or waiting its turn on the run queue. */
  Runnable,
  Sleeping,
  Dead,
}

/** The part of a process that is scheduled. The layers below kernel/ know no more of a process. */
export class Task {
  state: TaskState = TaskState.Runnable;
  /** The channels whose wake-up will make it runnable. */
  readonly channels: WaitChannel[] = [];
  sleepTimer: SleepTimer | null = null;
  /** Its memory is known to be at least this large. */
  userSize: u64 = 0;
  /** Nanoseconds run, not counting the present slice. */
  cpuTime: i64 = 0;
  /** A signal has stopped it. Whatever its state, it does not run until it is continued. */
  stopped: bool = false;
  /** A signal's handler is waiting to run, so it may not sleep. */
  interrupted: bool = false;
  /** Its calls come from its program, and not from the host acting for it. */
  inProgram: bool = false;
  nice: i32 = 0;
  /** The largest file that it may write. */
  fileSizeLimit: i64 = FILE_SIZE_MAX;
  queued: bool = false;
  nextInQueue: Task | null = null;

  constructor(
    readonly pid: i32 = 0,
    readonly isHostTask: bool = true,
  ) {}
}

/** The task on whose behalf the kernel is working. */
export let curtask: Task = new Task();

export function switchTo(task: Task): void {
  curtask = task;
}

let queueHead: Task | null = null;
let queueTail: Task | null = null;

/** Puts a task at the back of the run queue, unless it is already there. */
export function enqueue(task: Task): void {
  if (task.queued) return;
  task.queued = true;
  const tail = queueTail;
  if (tail) tail.nextInQueue = task;
  else queueHead = task;
  queueTail = task;
}

export function someoneIsWaiting(): bool {
  return queueHead != null;
}

function dequeue(): Task | null {
  const task = queueHead;
  if (!task) return null;
  queueHead = task.nextInQueue;
  if (!queueHead) queueTail = null;
  task.nextInQueue = null;
  task.queued = false;
  return task;
}

/** What a system call counts as, and what a program does between two calls of sched_tick. */
export const CALL_WORK = 4 << 10;
export const TICK_WORK = 256 << 10;
const VIRTUAL_WORK_PER_NANOSECOND = 2;
/** A seeded slice is up to 2ⁿ system calls long, for a random n below this: some are very short. */
const SLICE_MAGNITUDES = 12;

/** Work done since the clock was read, and how much there may be before it is read again. */
let work: i64 = 0;
let workAllowed: i64 = 0;
let sliceOwner: Task | null = null;
let sliceStart: i64 = 0;

/** Ends the present time slice, and starts one for the task that has waited longest. */
export function pickNext(now: i64): Task | null {
  const previous = sliceOwner;
  if (previous) previous.cpuTime += now - sliceStart;

  // A task that died, stopped or went back to sleep while queued is dropped here, not searched for then.
  let task = dequeue();
  while (task && (task.state != TaskState.Runnable || task.stopped)) task = dequeue();
  sliceOwner = task;
  sliceStart = now;
  work = 0;
  workAllowed = isSeeded && task && !task.isHostTask ? randomSlice() : TICK_WORK;
  return task;
}

function randomSlice(): i64 {
  const longest = u64(CALL_WORK) << (1 + (forScheduler.next() % SLICE_MAGNITUDES));
  return i64(forScheduler.next() % longest);
}

export function cpuTimeOf(task: Task): i64 {
  return task.cpuTime + (task == sliceOwner ? monotonic() - sliceStart : 0);
}

/** Sends the current task to the back of the queue. */
export function yieldProcessor(): Errno {
  enqueue(curtask);
  return Errno.WouldSleep;
}

/** Counts work done, in bytes copied or their equivalent. */
export function chargeWork(amount: i32): void {
  if (!curtask.inProgram) return;
  work += amount;
  if (isSeeded) passVirtualTime(amount / VIRTUAL_WORK_PER_NANOSECOND);
}

export function preemptionIsDue(): bool {
  if (work < workAllowed) return false;
  if (isSeeded) return true;
  work = 0;
  // The nicest process gets a twentieth of a slice. None gets more than a whole one, for the host's sake.
  const NICE_STEPS = NICE_MAX + 1;
  return monotonic() - sliceStart >= (TIME_SLICE / NICE_STEPS) * (NICE_STEPS - max(0, curtask.nice));
}

// Pausing. A program cannot be stopped where it is, so it is held at its next system call. The run
// queue and its time slice are left as they were, so a seeded machine goes on in the same order.

/** No program may make a system call. Host tasks still run. */
export let paused = false;
let pausesAfterCall = false;
/** The task that was held, and that has the rest of its slice to come. */
let held: Task | null = null;

export function setPace(isPaused: bool, forOneCall: bool): void {
  paused = isPaused;
  pausesAfterCall = forOneCall;
}

/** A program is starting a system call. */
export function noteSyscall(): void {
  if (pausesAfterCall) setPace(true, false);
}

export function holdCurrentTask(): Errno {
  curtask.cpuTime = cpuTimeOf(curtask);
  sliceOwner = null;
  held = curtask;
  return Errno.WouldSleep;
}

/** The task that was held, if it can still run. The pause is not charged to it. */
export function releaseHeldTask(now: i64): Task | null {
  const task = held;
  held = null;
  if (!task || task.state != TaskState.Runnable || task.stopped) return null;
  task.cpuTime -= now - sliceStart;
  return (sliceOwner = task);
}

/** Takes the first host task out of the run queue, ahead of its turn. */
export function pickHostTask(): Task | null {
  let previous: Task | null = null;
  let task = queueHead;
  while (task && !(task.isHostTask && task.state == TaskState.Runnable)) {
    previous = task;
    task = task.nextInQueue;
  }
  if (!task || !previous) return task ? dequeue() : null;
  previous.nextInQueue = task.nextInQueue;
  if (queueTail == task) queueTail = previous;
  task.nextInQueue = null;
  task.queued = false;
  return task;
}
