import type { TraceEvent } from "./events.js";

const PID_WIDTH = 6;
const COMMAND_WIDTH = 8;

/** The line that `kwasi --trace` and kdump print for an event, without its newline. */
export function formatTraceEvent({ pid, command, depth, text }: TraceEvent): string {
  return `${String(pid).padStart(PID_WIDTH)} ${command.padEnd(COMMAND_WIDTH)} ${"  ".repeat(depth)}${text}`;
}
