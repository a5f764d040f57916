/** Keeping a part of the page up to date with the machine, for only as long as it can be seen. */
import { isShowing } from "./dom.js";

export interface View {
  refresh(): Promise<void>;
  /** It has come into sight. */
  start?(): void;
  stop?(): void;
}

/** Output comes in bursts, and one refresh will do for each. */
const NUDGE_DELAY_MS = 60;

const listeners = new Set<() => void>();
let pendingNudge: ReturnType<typeof setTimeout> | undefined;

/** Something has probably changed, so views should not wait for their next turn. */
export function nudge(): void {
  pendingNudge ??= setTimeout(() => {
    pendingNudge = undefined;
    for (const listener of listeners) listener();
  }, NUDGE_DELAY_MS);
}

export function onNudge(listener: () => void): void {
  listeners.add(listener);
}

export function follow(element: HTMLElement, intervalMs: number, view: View): void {
  let timer: ReturnType<typeof setInterval> | undefined;
  let isRefreshing = false;

  const refresh = (): void => {
    if (timer === undefined || isRefreshing) return;
    isRefreshing = true;
    // The terminal is the one to report a machine that has stopped.
    const done = (): unknown => (isRefreshing = false);
    view.refresh().then(done, done);
  };
  const checkSight = (): void => {
    const isSeen = isShowing(element) && !document.hidden;
    if (isSeen && timer === undefined) {
      timer = setInterval(refresh, intervalMs);
      view.start?.();
      refresh();
    } else if (!isSeen && timer !== undefined) {
      clearInterval(timer);
      timer = undefined;
      view.stop?.();
    }
  };
  new ResizeObserver(checkSight).observe(element);
  document.addEventListener("visibilitychange", checkSight);
  onNudge(refresh);
}

/** Returns a function that calls `draw` only with data that is new, so that a selection or a hover survives. */
export function whenChanged<T>(draw: (data: T) => void): (data: T) => void {
  let last: string | undefined;
  return (data) => {
    const text = JSON.stringify(data);
    if (text !== last) draw(data);
    last = text;
  };
}
