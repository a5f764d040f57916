/** What an engine needs of the process that it runs a program in, and what it gives that process to run. */
import type { Calls } from "../binding/calls.js";
import type { Routine } from "../binding/routine.js";

/** A program or a routine, ready to run in a process. */
export interface Runner {
  /** Runs until the process sleeps, is preempted or ends. */
  run(): Promise<void> | undefined;
  /** It will never be run again. May be called from inside one of its own system calls. */
  abandon(): void;
  /** Called from inside its own fork. Returns what will run in `child`. Absent if it cannot be copied. */
  fork?(child: EngineProcess): Runner;
  /** The same for a clone of the machine, and called while it is suspended. */
  copy?(into: EngineProcess): Runner;
}

export interface EngineProcess {
  readonly pid: number;
  readonly calls: Calls;
  readonly settings: EngineSettings;
  readonly hasEnded: boolean;
  /** Makes `routine` what runs in the process, in place of the program. */
  schedule(routine: Routine): void;
  /** The same, and starts it now. */
  takeOver(routine: Routine): void;
  /** Asks the scheduler for a turn. */
  ready(): void;
  /** For a program that is keeping the host's timers from firing: ends the whole command if its time is up. */
  enforceTimeLimit(): void;
  /** There is not the memory to go on. This ends the whole command. */
  outOfMemory(): void;
  /** The kernel has gone wrong. This ends the whole machine. */
  failMachine(error: unknown): void;
}

/** These are the same for every process of a machine. */
export interface EngineSettings {
  readonly seeded: boolean;
  /** How many suspended processes keep their Wasm instances before some are swapped out. */
  readonly residentsMax: number;
  /** Resolves once the event loop has had a turn. */
  nextTurn(): Promise<void>;
}
