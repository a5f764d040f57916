/**
 * Sharing the processor. A bundled program is preempted only inside a system call, so a loop that
 * input can make long, and that makes no call, should pass a yield point. One that does not keeps the
 * others waiting, but its time limit still holds.
 */
import * as sys from "../../../generated/kwasi_v1";
import { check_time_limit } from "../crt/engine";

const STEPS_PER_TICK = 1024;
let steps = 0;

/** Cheap enough for every step of an interpreter. It is also where signal handlers get to run. */
export function yieldPoint(): void {
  if (++steps < STEPS_PER_TICK) return;
  steps = 0;
  sys.sched_tick();
}

/** The build has every loop call this now and then: see scripts/passes/counting.js. It must make no system call. */
export function quantum_used(): void {
  steps = STEPS_PER_TICK;
  check_time_limit();
}
