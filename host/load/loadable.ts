/** What the loader can start: an engine's program, or one that is code of the host's and so needs more of its machine. */
import type { RawStat } from "../binding/stat.js";
import type { Program } from "../engines/engine.js";
import type { Runner } from "../engines/process.js";
import type { Jobs } from "../run/jobs.js";
import type { Process } from "../run/process.js";
import type { ProcessTable } from "../run/table.js";

export interface Loadable extends Omit<Program, "instantiate"> {
  /** A machine shares its programs with its clones, so this is told which one it is in. */
  instantiate(process: Process, surroundings: Surroundings): Runner | Promise<Runner>;
}

export interface Surroundings {
  readonly processes: ProcessTable;
  readonly jobs: Jobs;
  readonly loader: ProgramRegistry;
}

/** How the host tells a loader of the programs that it supplies itself. */
export interface ProgramRegistry {
  /** Says what a file is for as long as it does not change, so that no exec need read it to find out. */
  pin(file: RawStat, program: Loadable): void;
  /** Prepares a module, once for all machines. */
  prepareShared(bytes: Uint8Array<ArrayBuffer>): Promise<Program>;
}
