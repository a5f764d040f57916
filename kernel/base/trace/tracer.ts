/**
 * Tracers, and the handing out of events to them.
 *
 * A tracer of the host's sees every process. One that fktrace has made belongs to a single process.
 * Events are handed out when the kernel is about to return to the host: no vnode is locked then, so a
 * tracer may write to a file.
 */
import { Layer, LAYER_NAMES } from "../../../abi/trace";
import { addressOf, Bytes, textToBytes } from "../bytes";
import { showErrno } from "../generated/names";
import * as host from "../host";
import { Task } from "../sched/scheduler";
import { escapeBytes } from "./show";
import { removeFrom } from "../sched/sleep";
import {
  event as latest,
  forgetEvents,
  gathered,
  overflow,
  setActor,
  setTracing,
  Trace,
  TraceEvent,
  tracing,
} from "./points";
import { commandName } from "../../procfs/reports";
import { Process } from "../../process/process";
import { caller } from "../../syscalls/entry";
import { json } from "../../trace/json";

/** How often events have been handed out. */
let flushes: i64 = 0;

export abstract class Tracer {
  /** It gets nothing of the call that makes it, which has events only if somebody else is tracing. */
  private readonly firstFlush: i64 = caller ? flushes + 1 : flushes;

  constructor(
    public layers: i32,
    /** It sees what the host does, too. */
    readonly seesHost: bool,
  ) {}

  /** The layers that it wants of what `task` does, or of what the host does as `task`. */
  layersOf(_task: Task, byHost: bool): i32 {
    return byHost && !this.seesHost ? 0 : this.layers;
  }

  wants(event: TraceEvent): bool {
    return flushes >= this.firstFlush && (this.layersOf(event.task, event.byHost) & event.layer) != 0;
  }

  /** `depth` counts the calls around `event` that it has been given. */
  abstract deliver(event: TraceEvent, depth: i32): void;

  /** It has had all the events for now, and will get no more if it has been retired. */
  settle(_isRetired: bool): void {}
}

const hostTracers = new Array<HostTracer>();
let processTracers = 0;
/** The process's tracer that was last given an event, until it has settled. */
let unsettled: Tracer | null = null;
const retiring = new Array<Process>();

/** Trace points are about to be passed on behalf of `proc`. */
export function traceAs(proc: Process, byHost: bool, syscall: string | null): void {
  const own = proc.tracer;
  let layers = own ? own.layersOf(proc, byHost) : 0;
  for (let i = 0; i < hostTracers.length; i++) layers |= hostTracers[i].layersOf(proc, byHost);
  setActor(proc, layers, byHost, syscall);
}

/** The guest that ran last. The turns that host tasks take in between are not counted as switches from it. */
let lastPid = 0;

/** The scheduler has picked `task`, or has found nobody to run. */
export function noteSwitch(task: Task | null): void {
  if (task && task.pid != lastPid && Trace.noteAbout(task, Layer.Switch, "switch")) {
    if (lastPid) latest.number("from", lastPid);
    latest.number("to", task.pid);
  }
  if (task && !task.isHostTask) lastPid = task.pid;
  if (tracing) flushTrace();
}

/** Hands out all that has gathered. What the tracers do with it is not itself traced. */
export function flushTrace(): void {
  setActor(null, 0, false, null);
  setTracing(false);
  for (let i = 0; i < gathered.length; i++) handOut(gathered[i]);
  if (overflow > 0) handOut(overflowEvent());
  forgetEvents();
  flushes++;
  turnTo(null);
  while (retiring.length > 0) replaceTracer(retiring.pop(), null);
  setTracing(hostTracers.length + processTracers > 0);
}

function handOut(event: TraceEvent): void {
  const own = (event.task as Process).tracer;
  if (own && own.wants(event)) {
    turnTo(own);
    offer(own, event);
  }
  for (let i = 0; i < hostTracers.length; i++) offer(hostTracers[i], event);
}

function offer(tracer: Tracer, event: TraceEvent): void {
  if (!tracer.wants(event)) return;
  let depth = 0;
  for (let call = event.parent; call; call = call!.parent) if (tracer.wants(call)) depth++;
  tracer.deliver(event, depth);
}

/** Two tracers may share a file, so one must have written its events before the other starts. */
function turnTo(tracer: Tracer | null): void {
  if (unsettled && unsettled != tracer) unsettled!.settle(false);
  unsettled = tracer;
}

/** Every tracer wants this layer, because it has all the bits. */
const DROPPED = -1;

function overflowEvent(): TraceEvent {
  return new TraceEvent(DROPPED, "dropped", gathered[0].task, gathered[0].byHost).number("count", overflow);
}

/** Takes effect with the next system call. */
export function replaceTracer(proc: Process, tracer: Tracer | null): void {
  const previous = proc.tracer;
  if (previous) previous.settle(true);
  processTracers += (tracer ? 1 : 0) - (previous ? 1 : 0);
  proc.tracer = tracer;
  if (tracer) setTracing(true);
}

/** The tracer of `proc` is to go, once it has had the events that have gathered. */
export function retireTracer(proc: Process): void {
  if (proc.tracer) retiring.push(proc);
}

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
  if (event.task.isHostTask) return "(host)";
  const proc = event.task as Process;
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

/** See host/api/trace/events.ts. */
class HostTracer extends Tracer {
  constructor(
    readonly id: i32,
    layers: i32,
    seesHost: bool,
  ) {
    super(layers, seesHost);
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
      .number("pid", event.task.pid)
      .text("command", commandOf(event))
      .number("time", event.time)
      .text("text", textOf(event))
      .endObject();
    host.trace_event(this.id, json.address, json.length, event.dirents, event.direntsLength);
  }
}

/** Starts a tracer that the host knows as `id`. */
export function trace_start(id: i32, layers: i32, seesHost: bool): void {
  hostTracers.push(new HostTracer(id, layers, seesHost));
  setTracing(true);
}

/** An `id` of 0 stops them all. */
export function trace_stop(id: i32): void {
  for (let i = hostTracers.length - 1; i >= 0; i--) {
    if (id == 0 || hostTracers[i].id == id) removeFrom(hostTracers, hostTracers[i]);
  }
  flushTrace();
}
