/** Timers on the monotonic clock, kept in a binary heap with the earliest first. */

const NOT_PENDING = -1;
export const NEVER: i64 = i64.MAX_VALUE;

const heap = new Array<Timer>();

export abstract class Timer {
  deadline: i64 = NEVER;
  heapIndex: i32 = NOT_PENDING;

  abstract fire(): void;

  start(deadline: i64): void {
    this.cancel();
    this.deadline = deadline;
    heap.push(this);
    settle(this, heap.length - 1);
  }

  cancel(): void {
    if (this.heapIndex == NOT_PENDING) return;
    const last = heap.pop();
    if (last != this) settle(last, this.heapIndex);
    this.heapIndex = NOT_PENDING;
    this.deadline = NEVER;
  }
}

export function pendingTimers(): i32 {
  return heap.length;
}

export function nextDeadline(): i64 {
  return heap.length > 0 ? heap[0].deadline : NEVER;
}

export function fireTimers(now: i64): void {
  while (nextDeadline() <= now) {
    const timer = heap[0];
    timer.cancel();
    timer.fire();
  }
}

/** Fills the hole at `index` with `timer`, after moving the hole up or down to where it belongs. */
function settle(timer: Timer, index: i32): void {
  while (index > 0 && heap[(index - 1) >> 1].deadline > timer.deadline) {
    place(heap[(index - 1) >> 1], index);
    index = (index - 1) >> 1;
  }
  for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
    if (child + 1 < heap.length && heap[child + 1].deadline < heap[child].deadline) child++;
    if (heap[child].deadline >= timer.deadline) break;
    place(heap[child], index);
    index = child;
  }
  place(timer, index);
}

function place(timer: Timer, index: i32): void {
  heap[index] = timer;
  timer.heapIndex = index;
}
