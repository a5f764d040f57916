/** A machine's traces, its snapshots, and its pause button. */
import { DEFAULT_LAYERS } from "../../../abi/trace.js";
import { toText } from "../../base/bytes.js";
import type { KernelExports } from "../../binding/kernel.js";
import type { Observer, Scheduler } from "../../run/scheduler.js";
import { dissectDirents } from "./dirents.js";
import type { Trace, TraceEvent, TraceListener, TraceOptions } from "./events.js";
import type { Snapshot } from "./snapshot.js";
import { layerBits, Subscription } from "./subscription.js";

const NANOSECONDS_PER_MILLISECOND = 1e6;
const VOP_PREFIX = "VOP_";

export class Tracing implements Observer {
  paused = false;
  /** The step in progress. Once its system call has been made, the kernel has paused again by itself. */
  #step: { hasCalled: boolean; finish(): void } | undefined;
  #lastStep = Promise.resolve<TraceEvent[]>([]);
  #lastId = 0;
  #closed = false;

  constructor(private readonly scheduler: Scheduler) {
    scheduler.observer = this;
  }

  get holdsPrograms(): boolean {
    return this.paused && (this.#step?.hasCalled ?? true);
  }

  start(listener: TraceListener, options: TraceOptions): Trace {
    const subscription = new Subscription(listener, options);
    const layers = options.layers ? layerBits(options.layers) : DEFAULT_LAYERS;
    const unwatch = this.#watch(layers, options.host ?? false, (event) => subscription.offer(event));
    return {
      stop() {
        unwatch();
        subscription.stop();
      },
      get dropped() {
        return subscription.dropped;
      },
    };
  }

  inspect(): Snapshot {
    if (this.scheduler.failure) throw this.scheduler.failure;
    const snapshot = JSON.parse(this.scheduler.kernel.inspect(), (key, value: number) =>
      key === "time" || key === "cpuTime" ? value / NANOSECONDS_PER_MILLISECOND : value,
    ) as Snapshot;
    return { ...snapshot, paused: this.paused };
  }

  setPaused(paused: boolean): void {
    this.#step?.finish();
    this.paused = paused;
    this.#kernel?.pause(paused);
    this.scheduler.wake();
  }

  /** Steps that are asked for together are taken in turn. */
  step(): Promise<TraceEvent[]> {
    if (!this.paused) this.setPaused(true);
    return (this.#lastStep = this.#lastStep.then(() => this.scheduler.waitFor(this.#takeStep())));
  }

  /** Every process is asleep, and no timer is pending. One whose program is being loaded will soon run. */
  noteIdle(): void {
    if (this.#step && !this.inspect().processes.some(({ state }) => state === "running")) this.#step.finish();
  }

  close(): void {
    this.#closed = true;
    this.#step?.finish();
  }

  /** Undefined once it must not be called. */
  get #kernel(): KernelExports | undefined {
    return this.#closed ? undefined : this.scheduler.kernel.exports;
  }

  #takeStep(): Promise<TraceEvent[]> {
    if (!this.paused || this.#closed) return Promise.resolve([]);
    return new Promise((resolve) => {
      const events: TraceEvent[] = [];
      const step = {
        hasCalled: false,
        finish: (): void => {
          if (this.#step !== step) return;
          this.#step = undefined;
          unwatch();
          this.#kernel?.pause(true);
          resolve(events);
        },
      };
      const unwatch = this.#watch(DEFAULT_LAYERS, false, (event) => {
        if (event.layer === "syscall") queueMicrotask(step.finish);
        step.hasCalled ||= event.layer === "syscall";
        if (step.hasCalled) events.push(event);
      });
      this.#step = step;
      this.#kernel!.step();
    });
  }

  /** `receive` is called from inside the kernel. Returns the function that puts an end to that. */
  #watch(layers: number, seesHost: boolean, receive: (event: TraceEvent) => void): () => void {
    const id = ++this.#lastId;
    const { tracers } = this.scheduler.kernel;
    tracers.set(id, (json, dirents) => receive(readEvent(json, dirents)));
    this.#kernel?.trace_start(id, layers, seesHost);
    return () => {
      this.#kernel?.trace_stop(id);
      tracers.delete(id);
    };
  }
}

function readEvent(json: Uint8Array, dirents: Uint8Array | undefined): TraceEvent {
  const event = JSON.parse(toText(json)) as TraceEvent;
  event.time /= NANOSECONDS_PER_MILLISECOND;
  if (event.name.startsWith(VOP_PREFIX)) event.name = event.name.slice(VOP_PREFIX.length).toLowerCase();
  if (dirents) event.dirents = dissectDirents(event.name, new Uint8Array(dirents));
  return event;
}
