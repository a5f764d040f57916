/** The process tree, with states and wait channels. */
import type { ProcessInfo, Snapshot } from "../../index.js";
import { formatSize } from "../names.js";
import { h, printable } from "../page/dom.js";
import { type Column, glossary, table } from "./table.js";

/** A chain of forks can be far deeper than the panel is wide. */
const INDENT_MAX = 8;
const COMMAND_LENGTH_MAX = 200;

const WAIT_CHANNELS: Record<string, string> = {
  tty: "waits for the terminal",
  wait: "waits for a child to end or stop",
  piperd: "waits for data in a pipe",
  pipewr: "waits for room in a pipe",
  lockf: "waits for a lock on a file",
  pause: "waits for a signal",
  sleep: "waits for a timer",
};

interface Row extends Pick<ProcessInfo, "pid" | "ppid" | "state" | "waitChannel" | "memoryBytes"> {
  readonly command: string;
  readonly depth: number;
}

const COLUMNS: Column<Row>[] = [
  { title: "PID", style: "number", cell: ({ pid }) => String(pid) },
  { title: "PPID", style: "number quiet", cell: ({ ppid }) => String(ppid) },
  { title: "Command", style: "wide", cell: commandCell },
  { title: "Memory", style: "number quiet spare", cell: ({ memoryBytes }) => formatSize(memoryBytes) },
  { title: "State", cell: ({ state }) => h("span", { class: `state ${state}` }, state) },
  { title: "Waits on", style: "code", cell: ({ waitChannel }) => waitChannel },
];

/** Each process is followed by its descendants. */
export function processRows({ processes }: Snapshot): Row[] {
  const pids = new Set(processes.map(({ pid }) => pid));
  const withDescendants = (process: ProcessInfo, depth: number): Row[] => {
    const { pid, ppid, state, waitChannel, memoryBytes } = process;
    const command = (process.args.join(" ") || process.command).slice(0, COMMAND_LENGTH_MAX);
    const children = processes.filter((child) => child.ppid === pid);
    const row = { pid, ppid, state, waitChannel, memoryBytes, command, depth };
    return [row, ...children.flatMap((child) => withDescendants(child, depth + 1))];
  };
  return processes.filter(({ ppid }) => !pids.has(ppid)).flatMap((root) => withDescendants(root, 0));
}

export function drawProcesses(rows: Row[]): Node {
  const channels = rows.map(({ waitChannel }) => waitChannel);
  return h("div", {}, table("Processes", COLUMNS, rows), glossary(WAIT_CHANNELS, channels));
}

function commandCell({ command, depth }: Row): Node {
  const text = printable(command);
  const style = `--depth: ${Math.min(depth, INDENT_MAX)}`;
  return h("span", { class: depth > 0 ? "command child" : "command", style, title: text }, text);
}
