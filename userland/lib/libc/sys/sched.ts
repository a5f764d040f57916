/**
 * Sharing the processor. A bundled program is preempted only inside a system call, so a loop that
 * input can make long, and that makes no call, must pass a yield point.
 */
import * as sys from "../../../generated/kwasi_v1";

const STEPS_PER_TICK = 1024;
let steps = 0;

/** Cheap enough for every step of an interpreter. It is also where signal handlers get to run. */
export function yieldPoint(): void {
  if (++steps < STEPS_PER_TICK) return;
  steps = 0;
  sys.sched_tick();
}
