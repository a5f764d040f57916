/**
 * Tracers, and the handing out of events to them.
 *
 * A tracer of the host's sees every process. One that fktrace has made belongs to a single process.
 * Events are handed out when the kernel is about to return to the host: no vnode is locked then, so a
 * tracer may write to a file.
 */
import { Layer } from "../../../abi/trace";
import { ProcessBase, Thread } from "../sched/thread";
import {
  event,
  forgetEvents,
  gathered,
  overflow,
  setActor,
  setTracing,
  Trace,
  TraceEvent,
  tracing,
} from "./points";

/** How often events have been handed out. */
let flushes: i64 = 0;

export abstract class Tracer {
  /** It gets nothing of the call that makes it, which has events only if somebody else is tracing. */
  private readonly firstFlush: i64;

  constructor(
    public layers: i32,
    /** It sees what the host does, too. */
    readonly seesHost: bool,
    isMadeInCall: bool,
  ) {
    this.firstFlush = isMadeInCall ? flushes + 1 : flushes;
  }

  /** The layers that it wants of what `proc` does, or of what the host does as `proc`. */
  layersOf(_proc: ProcessBase, byHost: bool): i32 {
    return byHost && !this.seesHost ? 0 : this.layers;
  }

  wants(event: TraceEvent): bool {
    return flushes >= this.firstFlush && (this.layersOf(event.proc, event.byHost) & event.layer) != 0;
  }

  /** `depth` counts the calls around `event` that it has been given. */
  abstract deliver(event: TraceEvent, depth: i32): void;

  /** It has had all the events for now, and will get no more if it has been retired. */
  settle(_isRetired: bool): void {}
}

/** A tracer that belongs to one process. */
export abstract class ProcessTracer extends Tracer {
  constructor(
    layers: i32,
    /** Root has asked for it, so only root may change it, and it lasts through a set-id program. */
    readonly isPrivileged: bool,
  ) {
    super(layers, false, true);
  }

  /** The tracer that `child` gets at a fork, if it gets one. */
  abstract inheritedBy(child: ProcessBase): ProcessTracer | null;
}

/** Those that see every process. */
export const machineTracers = new Array<Tracer>();
const processTracers = new Map<ProcessBase, ProcessTracer>();
/** The process's tracer that was last given an event, until it has settled. */
let unsettled: Tracer | null = null;
const retiring = new Array<ProcessBase>();

export function tracerOf(proc: ProcessBase): ProcessTracer | null {
  return processTracers.has(proc) ? processTracers.get(proc) : null;
}

/** Trace points are about to be passed on behalf of `proc`. */
export function traceAs(proc: ProcessBase, byHost: bool, syscall: string | null): void {
  const own = tracerOf(proc);
  let layers = own ? own.layersOf(proc, byHost) : 0;
  for (let i = 0; i < machineTracers.length; i++) layers |= machineTracers[i].layersOf(proc, byHost);
  setActor(proc, layers, byHost, syscall);
}

/** The guest that ran last. The turns that host tasks take in between are not counted as switches from it. */
let lastPid = 0;

/** The scheduler has picked `thread`, or has found nobody to run. */
export function noteSwitch(thread: Thread | null): void {
  if (thread) {
    const proc = thread.proc;
    if (proc.pid != lastPid && Trace.noteAbout(proc, Layer.Switch, "switch")) {
      if (lastPid) event.number("from", lastPid);
      event.number("to", proc.pid);
    }
    if (!proc.isHostTask) lastPid = proc.pid;
  }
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
  setTracing(machineTracers.length + processTracers.size > 0);
}

function handOut(event: TraceEvent): void {
  const own = tracerOf(event.proc);
  if (own && own.wants(event)) {
    turnTo(own);
    offer(own, event);
  }
  for (let i = 0; i < machineTracers.length; i++) offer(machineTracers[i], event);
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
export const DROPPED = -1;

function overflowEvent(): TraceEvent {
  return new TraceEvent(DROPPED, "dropped", gathered[0].proc, gathered[0].byHost).number("count", overflow);
}

/** Takes effect with the next system call. */
export function replaceTracer(proc: ProcessBase, tracer: ProcessTracer | null): void {
  const previous = tracerOf(proc);
  if (previous) previous.settle(true);
  if (tracer) processTracers.set(proc, tracer);
  else processTracers.delete(proc);
  if (tracer) setTracing(true);
}

/** The tracer of `proc` is to go, once it has had the events that have gathered. */
export function retireTracer(proc: ProcessBase): void {
  if (tracerOf(proc)) retiring.push(proc);
}

/** For fork. */
export function inheritTracer(child: ProcessBase, parent: ProcessBase): void {
  const model = tracerOf(parent);
  if (model) replaceTracer(child, model.inheritedBy(child));
}

/** For exec: a set-id program has given `proc` rights that whoever traces it may not have. */
export function retireUnprivilegedTracer(proc: ProcessBase): void {
  const tracer = tracerOf(proc);
  if (tracer && !tracer.isPrivileged) retireTracer(proc);
}
