/**
 * An engine knows one thing: how to run a program until it sleeps, is preempted or ends.
 * The three differ in where the program's stack waits meanwhile.
 */
import { WASM_PAGE_SIZE } from "../../abi/host.js";
import type { Syscalls } from "../generated/syscalls.js";
import type { PathStyle, PreparedModule } from "../wasm/prepare.js";
import type { EngineProcess, Runner } from "./process.js";

export interface Program {
  readonly paths: PathStyle;
  /** The memory that it needs to start. */
  readonly initialBytes: number;
  /** Gets its code, if that is kept apart from its file and shared by all machines. Undefined if it is at hand. */
  fetch?(): Promise<void> | undefined;
  instantiate(process: EngineProcess): Runner | Promise<Runner>;
}

/** An engine for stock programs. */
export interface Engine {
  /** Whether the program's memory must be marked as shared. */
  readonly sharedMemory: boolean;
  /** A module is being prepared. The engine may use the time to get ready for it. */
  expectProgram?(): void;
  program(module: PreparedModule): Program;
}

/** The Program of a stock module, given the way that an engine starts one. */
export function stockProgram(
  module: PreparedModule,
  create: (process: EngineProcess, module: PreparedModule) => Runner | Promise<Runner>,
): Program {
  const initialBytes = (module.memory.initial + module.tablePages) * WASM_PAGE_SIZE;
  return { paths: module.paths, initialBytes, instantiate: (process) => create(process, module) };
}

export type Argument = number | bigint;

/** Any system call. None has more than nine arguments, and naming them spares an array on each call. */
export type AnyCall = (
  a: Argument,
  b: Argument,
  c: Argument,
  d: Argument,
  e: Argument,
  f: Argument,
  g: Argument,
  h: Argument,
  i: Argument,
) => number;

export function callByName(syscalls: Syscalls, name: keyof Syscalls): AnyCall {
  return syscalls[name] as unknown as AnyCall;
}
