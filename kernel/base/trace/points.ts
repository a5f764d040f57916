/**
 * Trace points: how any layer of the kernel says what it is doing.
 *
 *     if (Trace.enter(Layer.File, "vn_read")) event.transfer(uio);
 *     ...
 *     return Trace.leave(Layer.File, error);
 *
 * With nobody tracing, neither line is run: see scripts/passes/untraced.js. The kernel never waits, so a
 * call always returns before the host is heard from again. Events therefore only gather here, each
 * to get its result, and tracer.ts hands them out afterwards. A trace point must change nothing:
 * in a seeded machine, even reading the real time would.
 */
import { Errno } from "../../../abi/errno";
import { Layer } from "../../../abi/trace";
import { monotonic } from "../clock";
import { showErrno } from "../generated/names";
import { Uio } from "../io/uio";
import { TRACE_EVENTS_MAX } from "../limits";
import { ProcessBase } from "../sched/thread";

export class TraceEvent {
  readonly time: i64 = monotonic();
  /** The call that it happened in. */
  readonly parent: TraceEvent | null = innermost;
  readonly syscall: string | null = actorSyscall;
  /** Names and decoded values, in turn. */
  readonly args: string[] = [];
  result: string | null = null;
  error: Errno = Errno.OK;
  /** Of a vnode operation. */
  fileSystem: string | null = null;
  vnodeId: i64 = 0;
  /** Where a system call has put directory entries, in the memory of its process. */
  dirents: usize = 0;
  direntsLength: u32 = 0;
  private uio: Uio | null = null;
  private wanted: i32 = 0;

  constructor(
    readonly layer: Layer,
    readonly name: string,
    readonly proc: ProcessBase,
    /** It is the host's doing, and not a program's. */
    readonly byHost: bool,
  ) {}

  arg(name: string, value: string): TraceEvent {
    this.args.push(name);
    this.args.push(value);
    return this;
  }

  number(name: string, value: i64): TraceEvent {
    return this.arg(name, value.toString());
  }

  /** Shows the uio, and makes the count of bytes moved the result. */
  transfer(uio: Uio, withOffset: bool = true): TraceEvent {
    this.uio = uio;
    this.wanted = uio.resid;
    if (withOffset) this.number("offset", uio.offset);
    return this.number("resid", uio.resid);
  }

  /** What `error` means as its result. */
  private describe(error: Errno): string {
    const uio = this.uio;
    const moved = uio ? this.wanted - uio.resid : 0;
    const outcome = error == Errno.WouldSleep ? "sleeps" : showErrno(error);
    if (!uio || (error && moved == 0)) return outcome;
    return (moved == 1 ? "1 byte" : moved.toString() + " bytes") + (error ? ", then " + outcome : "");
  }

  /** A `result` of "" means that there is none, and null that `error` is to speak for itself. */
  finish(error: Errno, result: string | null): void {
    this.error = error;
    this.result = result === null ? this.describe(error) : result == "" ? null : result;
    // The event outlives the stack that the uio is on.
    this.uio = null;
  }
}

/** Somebody is tracing something. */
export let tracing = false;

/** Whom the kernel is working for, in what call, and which layers of that work anybody wants. */
let actor: ProcessBase | null = null;
let actorIsHost = false;
let actorSyscall: string | null = null;
let actorLayers = 0;

/** Events not yet handed out, in the order they began; and the count of those that found no room. */
export const gathered = new Array<TraceEvent>();
export let overflow = 0;
/** The event just begun, for its trace point to describe. */
export let event: TraceEvent = changetype<TraceEvent>(0);
/** The calls that have yet to return: the last with an event, and how many inside that have none. */
export let innermost: TraceEvent | null = null;
let droppedCalls = 0;

export class Trace {
  /** A call begins. If this is true, it has an `event`. Either way, it must end with a leave. */
  @inline
  static enter(layer: Layer, name: string): bool {
    return (actorLayers & layer) != 0 && beginCall(layer, name);
  }

  @inline
  static leave(layer: Layer, error: Errno): Errno {
    if (actorLayers & layer) endCall(error, null);
    return error;
  }

  /** A call whose result is no errno ends with `if (Trace.wants(layer)) Trace.leaveWith(result)`. */
  @inline
  static wants(layer: Layer): bool {
    return (actorLayers & layer) != 0;
  }

  static leaveWith(result: string | null): void {
    endCall(Errno.OK, result ? result : "");
  }

  /** Something happens that contains nothing else. If this is true, it has an `event`. */
  @inline
  static note(layer: Layer, name: string): bool {
    return (actorLayers & layer) != 0 && gather(layer, name, actor!, actorIsHost);
  }

  /** The same, for something that happens to `proc`, whoever has caused it. */
  @inline
  static noteAbout(proc: ProcessBase, layer: Layer, name: string): bool {
    return tracing && gather(layer, name, proc, proc.isHostTask);
  }
}

export function setTracing(isOn: bool): void {
  tracing = isOn;
}

/** The work that follows is done for `proc`. No call may be in progress. */
export function setActor(proc: ProcessBase | null, layers: i32, isHost: bool, syscall: string | null): void {
  assert(!innermost && droppedCalls == 0, "a traced call was not left");
  actor = proc;
  actorLayers = layers;
  actorIsHost = isHost;
  actorSyscall = syscall;
}

export function forgetEvents(): void {
  gathered.length = overflow = 0;
}

function gather(layer: Layer, name: string, proc: ProcessBase, byHost: bool): bool {
  if (gathered.length == TRACE_EVENTS_MAX) {
    overflow++;
    return false;
  }
  gathered.push((event = new TraceEvent(layer, name, proc, byHost)));
  return true;
}

function beginCall(layer: Layer, name: string): bool {
  const hasEvent = gather(layer, name, actor!, actorIsHost);
  if (hasEvent) innermost = event;
  else droppedCalls++;
  return hasEvent;
}

function endCall(error: Errno, result: string | null): void {
  if (droppedCalls > 0) {
    droppedCalls--;
    return;
  }
  const call = innermost!;
  call.finish(error, result);
  innermost = call.parent;
}
