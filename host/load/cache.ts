/** The programs that a machine has prepared lately, so that a second exec reads and compiles nothing. */
import type { Loadable } from "./loadable.js";

const PROGRAMS_MAX = 32;
const BYTES_MAX = 512 << 20;

interface Entry {
  /** A promise while it is being prepared. */
  program: Loadable | Promise<Loadable>;
  /** That of its file. */
  readonly size: number;
}

export class ProgramCache {
  /** `entries` has the least recently used first. */
  constructor(private readonly entries = new Map<string, Entry>()) {}

  /** It leaves out what is still being prepared, which may yet fail, or be called off. */
  copy(): ProgramCache {
    const ready = [...this.entries].filter(([, { program }]) => !(program instanceof Promise));
    return new ProgramCache(new Map(ready));
  }

  get(key: string): Loadable | Promise<Loadable> | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.program;
  }

  /** Returns `program`. One that fails is forgotten. */
  add(key: string, size: number, program: Loadable | Promise<Loadable>): Loadable | Promise<Loadable> {
    const entry = { program, size };
    this.entries.set(key, entry);
    if (program instanceof Promise) {
      program.then(
        (ready) => (entry.program = ready),
        () => this.entries.delete(key),
      );
    }
    this.#trim();
    return program;
  }

  #trim(): void {
    let bytes = [...this.entries.values()].reduce((total, { size }) => total + size, 0);
    for (const [oldest, { size }] of this.entries) {
      if (this.entries.size <= PROGRAMS_MAX && bytes <= BYTES_MAX) break;
      this.entries.delete(oldest);
      bytes -= size;
    }
  }
}
