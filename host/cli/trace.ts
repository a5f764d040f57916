/** `--trace`. */
import type { Machine } from "../api/machine.js";
import type { TraceLayer, TraceOptions } from "../api/trace/events.js";
import { formatTraceEvent } from "../api/trace/format.js";
import { layerBits } from "../api/trace/subscription.js";

/** From what follows `--trace=`. Nothing there means the usual layers. */
export function parseTraceOption(text: string): TraceOptions {
  if (text === "") return {};
  const layers = text.split(",");
  // An unknown one is refused here, before the machine boots.
  layerBits(layers);
  return { layers: layers as TraceLayer[] };
}

/** Prints the trace on standard error, for as long as anybody reads that. */
export function printTrace(machine: Machine, options: TraceOptions): void {
  const trace = machine.trace((event) => void process.stderr.write(`${formatTraceEvent(event)}\n`), {
    ...options,
    bufferSize: Infinity,
  });
  process.stderr.on("error", () => trace.stop());
}
