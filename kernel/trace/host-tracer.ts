/** The tracers behind `machine.trace`. */
import { showErrno } from "../base/generated/names";
import * as host from "../base/host";
import { setTracing, TraceEvent } from "../base/trace/points";
import { flushTrace, machineTracers, Tracer } from "../base/trace/tracer";
import { commandOf, layerName, textOf } from "./format";
import { json } from "./json";

/** See host/api/trace/events.ts. */
class HostTracer extends Tracer {
  constructor(
    readonly id: i32,
    layers: i32,
    seesHost: bool,
  ) {
    super(layers, seesHost, false);
  }

  deliver(event: TraceEvent, depth: i32): void {
    json.restart().text("layer", layerName(event)).text("name", event.name).object("args");
    for (let i = 0; i < event.args.length; i += 2) json.text(event.args[i], event.args[i + 1]);
    json
      .endObject()
      .text("result", event.result)
      .text("error", event.error > 0 ? showErrno(event.error) : null)
      .text("fileSystem", event.fileSystem)
      .id("vnode", event.vnodeId)
      .text("syscall", event.syscall)
      .number("depth", depth)
      .number("pid", event.proc.pid)
      .text("command", commandOf(event))
      .number("time", event.time)
      .text("text", textOf(event))
      .endObject();
    host.trace_event(this.id, json.address, json.length, event.dirents, event.direntsLength);
  }
}

/** Starts a tracer that the host knows as `id`. */
export function trace_start(id: i32, layers: i32, seesHost: bool): void {
  machineTracers.push(new HostTracer(id, layers, seesHost));
  setTracing(true);
}

/** An `id` of 0 stops them all. */
export function trace_stop(id: i32): void {
  for (let i = machineTracers.length - 1; i >= 0; i--) {
    if (id == 0 || (machineTracers[i] as HostTracer).id == id) machineTracers.splice(i, 1);
  }
  flushTrace();
}
