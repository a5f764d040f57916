/** What the inspector's panels ask of the machine. Nothing here runs unless one of them is showing. */
import type { Machine, Snapshot, Trace, TraceEvent, TraceOptions } from "../../index.js";
import { explaining } from "./explain.js";

/** More than this wait in the machine's own buffer, which drops what it has no room for. */
const BATCH_EVENTS_MAX = 4000;

/** The events that the page has not yet taken. */
class Recording {
  readonly #trace: Trace;
  #events: TraceEvent[] = [];
  #onTaken: (() => void) | undefined;

  constructor(machine: Machine, options: TraceOptions) {
    this.#trace = machine.trace((event) => this.#add(event), { ...options, bufferSize: BATCH_EVENTS_MAX });
  }

  take(): TraceEvent[] {
    this.#onTaken?.();
    return this.#events.splice(0);
  }

  stop(): void {
    this.#trace.stop();
  }

  #add(event: TraceEvent): Promise<void> | undefined {
    if (this.#events.push(event) < BATCH_EVENTS_MAX) return undefined;
    return new Promise((resolve) => (this.#onTaken = resolve));
  }
}

export class Inspection {
  readonly #recordings = new Map<string, Recording>();

  constructor(private readonly machine: Machine) {}

  snapshot(): Snapshot {
    return this.machine.inspect();
  }

  setPaused(paused: boolean): void {
    if (paused) this.machine.pause();
    else this.machine.resume();
  }

  step(): Promise<TraceEvent[]> {
    return this.machine.step();
  }

  startRecording(name: string, options: TraceOptions): void {
    this.stopRecording(name);
    this.#recordings.set(name, new Recording(this.machine, options));
  }

  takeEvents(name: string): TraceEvent[] {
    return this.#recordings.get(name)?.take() ?? [];
  }

  stopRecording(name: string): void {
    this.#recordings.get(name)?.stop();
    this.#recordings.delete(name);
  }

  /** Reads a directory as the host, and returns the first getdents call that this took. */
  async readDirectory(path: string): Promise<TraceEvent | undefined> {
    let first: TraceEvent | undefined;
    const options: TraceOptions = { layers: ["syscall"], syscalls: ["getdents"], host: true };
    const trace = this.machine.trace((event) => void (first ??= event), options);
    await explaining(path, () => this.machine.fs.readdir(path)).finally(() => trace.stop());
    return first;
  }
}
