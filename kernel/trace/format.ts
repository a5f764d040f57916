/** Events as text, for tracers of both kinds. */
import { LAYER_NAMES } from "../../abi/trace";
import { addressOf, Bytes, textToBytes } from "../base/bytes";
import { TraceEvent } from "../base/trace/points";
import { escapeBytes } from "../base/trace/show";
import { DROPPED } from "../base/trace/tracer";
import { Process } from "../process/process";
import { commandName } from "../procfs/reports";

export function layerName(event: TraceEvent): string {
  return event.layer == DROPPED ? event.name : layerNames()[ctz(event.layer)];
}

let knownLayerNames: string[] | null = null;

function layerNames(): string[] {
  if (!knownLayerNames) knownLayerNames = LAYER_NAMES.split(",");
  return knownLayerNames!;
}

/** Most events come from the same process as the one before. */
let lastArgs: Bytes | null = null;
let lastCommand = "";

/** The name of the event's process, made safe to print. */
export function commandOf(event: TraceEvent): string {
  if (event.proc.isHostTask) return "(host)";
  const proc = event.proc as Process;
  if (proc.args !== lastArgs) {
    const name = textToBytes(commandName(proc));
    lastCommand = escapeBytes(addressOf(name), name.length);
    lastArgs = proc.args;
  }
  return lastCommand;
}

/** Like `read(fd=3, size=512) = 6`. */
export function textOf(event: TraceEvent): string {
  const args = event.args;
  const parts = [event.name, "("];
  for (let i = 0; i < args.length; i++) {
    if (i > 0) parts.push(i % 2 == 1 ? "=" : ", ");
    parts.push(args[i]);
  }
  parts.push(event.result === null ? ")" : ") = " + event.result!);
  return parts.join("");
}
