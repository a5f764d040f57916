/** Traces, as something to assert on. */
import { bootForTest } from "./machines";

/** The events from now on, as an array that grows. */
export function record(machine, options = {}) {
  const events = [];
  machine.trace((event) => void events.push(event), options);
  return events;
}

/** What the kernel does for `script`, in a seeded machine that has the file `notes`. */
export async function traceOf(script, options = {}, bootOptions = {}) {
  const machine = await bootForTest({ seed: 1, files: { notes: "hello\n" }, ...bootOptions });
  const events = record(machine, options);
  await machine.exec(script);
  return events;
}

/** The last event whose text matches `pattern`, and all that happened inside it. */
export function subtree(events, pattern) {
  const start = events.findLastIndex(({ text }) => pattern.test(text));
  if (start < 0) throw new Error(`no event matches ${pattern}`);
  const end = events.findIndex((event, i) => i > start && event.depth <= events[start].depth);
  return events.slice(start, end < 0 ? undefined : end);
}

/** Each event's name, indented by its depth. */
export const outline = (events) => events.map(({ depth, name }) => " ".repeat(depth) + name);
export const texts = (events) => events.map(({ text }) => text);
