/** One listener's share of a trace: its filters, and the bounded buffer between the kernel and it. */
import { LAYER_NAMES } from "../../../abi/trace.js";
import { checkKeys } from "../../base/checks.js";
import { SYSCALLS } from "../../generated/syscalls.js";
import type { TraceEvent, TraceListener, TraceOptions } from "./events.js";

const DEFAULT_BUFFER_SIZE = 65536;
const LAYERS = LAYER_NAMES.split(",");

export function layerBits(layers: readonly string[]): number {
  const unknown = layers.find((layer) => !LAYERS.includes(layer));
  if (unknown !== undefined)
    throw new TypeError(`unknown trace layer "${unknown}"; there are ${LAYERS.join(", ")}`);
  return layers.reduce((bits, layer) => bits | (1 << LAYERS.indexOf(layer)), 0);
}

export class Subscription {
  dropped = 0;
  readonly #options: TraceOptions;
  /** The events from `#next` on have yet to reach the listener. */
  #waiting: TraceEvent[] = [];
  #next = 0;
  #draining = false;
  #hasThrown = false;
  /** The kernel's depths for the calls around the last event, leaving out those that were filtered. */
  readonly #keptDepths: number[] = [];

  constructor(
    private readonly listener: TraceListener,
    options: TraceOptions,
  ) {
    if (typeof listener !== "function") throw new TypeError("the listener must be a function");
    checkOptions(options);
    this.#options = structuredClone(options);
  }

  /** This is called from inside the kernel, and the listener must not be. */
  offer(event: TraceEvent): void {
    const { bufferSize = DEFAULT_BUFFER_SIZE } = this.#options;
    if (event.layer === "dropped") this.#drop(event, Number(event.args.count));
    else if (!this.#admit(event)) return;
    else if (this.#waiting.length - this.#next >= bufferSize) this.#drop(event, 1);
    else this.#waiting.push(event);
    if (!this.#draining) void this.#drain();
  }

  stop(): void {
    // They are taken out first, because it may be the listener that is calling.
    for (const event of this.#waiting.splice(this.#next)) {
      try {
        Promise.resolve(this.listener(event)).catch((error: unknown) => this.#report(error));
      } catch (error) {
        this.#report(error);
      }
    }
  }

  /** Also corrects the depth of an event that passes. */
  #admit(event: TraceEvent): boolean {
    const { pids, syscalls } = this.#options;
    const depths = this.#keptDepths;
    while (depths.length > 0 && depths.at(-1)! >= event.depth) depths.pop();
    if (pids?.includes(event.pid) === false || syscalls?.includes(event.syscall!) === false) return false;
    event.depth = depths.push(event.depth) - 1;
    return true;
  }

  /** A run of lost events gets one marker, which may take the buffer one past its size. */
  #drop({ pid, command, time }: TraceEvent, lost: number): void {
    this.dropped += lost;
    const extendsRun = this.#next < this.#waiting.length && this.#waiting.at(-1)!.layer === "dropped";
    const count = String(lost + (extendsRun ? Number(this.#waiting.pop()!.args.count) : 0));
    const blanks = { result: null, error: null, fileSystem: null, vnode: null, syscall: null, depth: 0 };
    const text = `dropped(count=${count})`;
    this.#waiting.push({
      layer: "dropped",
      name: "dropped",
      args: { count },
      ...blanks,
      pid,
      command,
      time,
      text,
    });
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    await undefined;
    while (this.#next < this.#waiting.length) {
      try {
        const outcome = this.listener(this.#take());
        if (outcome instanceof Promise) await outcome;
      } catch (error) {
        this.#report(error);
      }
    }
    this.#draining = false;
  }

  /** The trace goes on. A listener that throws for one event is likely to do so for thousands. */
  #report(error: unknown): void {
    if (!this.#hasThrown)
      console.error("kwasi: a trace listener has thrown; its later errors are not shown.", error);
    this.#hasThrown = true;
  }

  #take(): TraceEvent {
    const event = this.#waiting[this.#next++];
    if (2 * this.#next >= this.#waiting.length) {
      this.#waiting = this.#waiting.slice(this.#next);
      this.#next = 0;
    }
    return event;
  }
}

function checkOptions(options: TraceOptions): void {
  checkKeys("trace option", options, ["layers", "pids", "syscalls", "host", "bufferSize"]);
  for (const name of ["layers", "pids", "syscalls"] as const) {
    if (!Array.isArray(options[name] ?? [])) throw new TypeError(`the trace option ${name} must be an array`);
  }
  const { pids, syscalls, bufferSize = 1 } = options;
  if (pids?.some((pid) => !Number.isInteger(pid))) throw new TypeError("each of the pids must be an integer");
  const unknown = syscalls?.find((wanted) => !SYSCALLS.some(({ name }) => name === wanted));
  if (unknown !== undefined) throw new TypeError(`unknown system call "${unknown}"`);
  if (typeof bufferSize !== "number" || !(bufferSize >= 1))
    throw new RangeError(`bufferSize must be a number of at least 1, not ${String(bufferSize)}`);
}
