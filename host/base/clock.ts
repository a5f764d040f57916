/** The source of time, for the host and the kernel. */

/** setTimeout overflows beyond this. */
export const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** In Node, reading the global costs as much as reading the clock. */
const timer = performance;

const CHECK_INTERVAL_MS = 1000;
const TOLERATED_DRIFT_MS = 20;
let epoch = timer.timeOrigin;
let lastCheck = -Infinity;

export function now(): number {
  return timer.now();
}

/**
 * Milliseconds since 1970. Date.now() is too coarse for file times, so real time is counted on the
 * monotonic clock, and set again when the two part, as they do when a laptop sleeps.
 */
export function realtime(): number {
  const elapsed = timer.now();
  if (elapsed - lastCheck > CHECK_INTERVAL_MS) {
    lastCheck = elapsed;
    if (Math.abs(Date.now() - (epoch + elapsed)) > TOLERATED_DRIFT_MS) epoch = Date.now() - elapsed;
  }
  return epoch + elapsed;
}
