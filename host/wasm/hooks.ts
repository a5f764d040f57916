/** The small functions that the code of the preemption pass calls, and that the loader appends to a module for it. */
import { SIGNALS_PENDING } from "../../abi/signal.js";
import { Op, TypeCode } from "../../abi/wasm.js";
import { MINUS_ONE, signed, sized, unsigned } from "./binary.js";

/** Counts between ticks: between 0.1 and 1 ms of work, for a tick that costs 0.1 µs. */
export const QUANTUM = 100_000;
/** A bulk instruction costs one count for every 2⁴ bytes or elements. */
const BULK_SHIFT = 4;

/** The indexes of what has been appended to the module for the pass. */
export interface Hooks {
  readonly counter: number;
  /** Holds HOOK_CALLS. A table, because importing a function would renumber all the others. */
  readonly table: number;
  /** The types of those two calls. */
  readonly tickType: number;
  readonly reserveType: number;
  /** The functions whose bodies are `tickBody`, `chargeBody` and `reserveBody`. */
  readonly tick: number;
  readonly charge: number;
  readonly reserve: number;
  /** The one whose body is `hideBody`, if there are pages to hide. */
  readonly hide: number | undefined;
}

/** `() -> ()`: refills the counter, and calls sched_tick. If a signal is then due, it calls `interrupt`. */
export function tickBody({ counter, table, tickType }: Hooks, interrupt: number | undefined): number[] {
  // prettier-ignore
  const useResult = interrupt === undefined ? [Op.Drop] : [
    Op.I32Const, ...signed(SIGNALS_PENDING), Op.I32And,
    Op.If, TypeCode.EmptyBlock, Op.Call, ...unsigned(interrupt), Op.End,
  ];
  // prettier-ignore
  return sized([
    0,
    Op.I32Const, ...signed(QUANTUM), Op.GlobalSet, ...unsigned(counter),
    Op.I32Const, 0, Op.CallIndirect, ...unsigned(tickType), ...unsigned(table), ...useResult,
    Op.End,
  ]);
}

/** `(length) -> length`: counts a bulk instruction, leaving its operand where it was. */
export function chargeBody({ counter, tick }: Hooks): number[] {
  const [read, write] = [Op.GlobalGet, Op.GlobalSet].map((opcode) => [opcode, ...unsigned(counter)]);
  // prettier-ignore
  return sized([
    0,
    ...read, Op.LocalGet, 0, Op.I32Const, BULK_SHIFT, Op.I32ShrU, Op.I32Sub, ...write,
    ...read, Op.I32Const, 0, Op.I32LtS, Op.If, TypeCode.EmptyBlock, Op.Call, ...unsigned(tick), Op.End,
    Op.LocalGet, 0,
    Op.End,
  ]);
}

/** `(pages) -> pages`: what to grow by. If the kernel refuses, it is -1, which is too much for any memory. */
export function reserveBody({ table, reserveType, tick }: Hooks, tablePages: number): number[] {
  // prettier-ignore
  return sized([
    0,
    // Growing may set off a garbage collection, even when it fails.
    Op.Call, ...unsigned(tick),
    Op.I32Const, MINUS_ONE, Op.LocalGet, 0,
    Op.MemorySize, 0, Op.I32Const, ...signed(tablePages), Op.I32Add, Op.LocalGet, 0,
    Op.I32Const, 1, Op.CallIndirect, ...unsigned(reserveType), ...unsigned(table),
    Op.I32Const, ...signed(SIGNALS_PENDING - 1), Op.I32And, Op.Select,
    Op.End,
  ]);
}

/** `(size) -> size`: takes the hidden pages off the result of memory.size or memory.grow, unless that is -1. */
export function hideBody(pages: number): number[] {
  // prettier-ignore
  return sized([
    0,
    Op.I32Const, MINUS_ONE,
    Op.LocalGet, 0, Op.I32Const, ...signed(pages), Op.I32Sub,
    Op.LocalGet, 0, Op.I32Const, 0, Op.I32LtS, Op.Select,
    Op.End,
  ]);
}
