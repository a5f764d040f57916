/**
 * The preemption pass: makes a program come back to the scheduler, however it loops.
 *
 * A counter runs down at the head of each loop, and on entry to each function that calls outside its loops.
 * No code can run for long without passing one of those, except a bulk instruction, which is
 * charged by its length. When the counter runs out, the program calls sched_tick. counting.ts has that code.
 *
 * The same pass has the program ask the kernel before it grows its memory, and can hide the last pages of
 * that memory from it.
 */
import { SIGNALS_PENDING } from "../../abi/signal.js";
import { signed, sized, TypeCode, unsigned, type Writer } from "./binary.js";
import { Counting } from "./counting.js";
import type { FunctionShape } from "./module.js";
import { Effect, Op } from "./opcodes.js";
import { type Insertions, surveyBody } from "./survey.js";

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

/** As a signed LEB128 number. */
const MINUS_ONE = 0x7f;

export class PreemptionPass {
  readonly #counting: Counting;
  /** What goes before an instruction and what goes after, by its effect. */
  readonly #before: Insertions;
  readonly #after: Insertions;

  constructor(private readonly hooks: Hooks) {
    this.#counting = new Counting(hooks);
    this.#before = {
      [Effect.GrowsMemory]: Uint8Array.of(Op.Call, ...unsigned(hooks.reserve)),
      // With no threads, a wait could never end. It traps, as it does on a memory that is not shared.
      [Effect.Waits]: Uint8Array.of(Op.Unreachable),
    };
    const hide = hooks.hide === undefined ? undefined : Uint8Array.of(Op.Call, ...unsigned(hooks.hide));
    this.#after = {
      [Effect.MeasuresMemory]: hide,
      [Effect.GrowsMemory]: hide,
    };
  }

  /** `() -> ()`: refills the counter, and calls sched_tick. If a signal is then due, it calls `interrupt`. */
  tickBody(interrupt: number | undefined): number[] {
    const { counter, table, tickType } = this.hooks;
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
  chargeBody(): number[] {
    const cost = [Op.LocalGet, 0, Op.I32Const, BULK_SHIFT, Op.I32ShrU];
    return sized([0, ...this.#counting.countDown(cost), Op.LocalGet, 0, Op.End]);
  }

  /** `(pages) -> pages`: what to grow by. If the kernel refuses, it is -1, which is too much for any memory. */
  reserveBody(tablePages: number): number[] {
    const { table, reserveType, tick } = this.hooks;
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
  hideBody(pages: number): number[] {
    // prettier-ignore
    return sized([
      0,
      Op.I32Const, MINUS_ONE,
      Op.LocalGet, 0, Op.I32Const, ...signed(pages), Op.I32Sub,
      Op.LocalGet, 0, Op.I32Const, 0, Op.I32LtS, Op.Select,
      Op.End,
    ]);
  }

  /** Writes one function's body, with its size, and with the checks put in. */
  instrument(body: Uint8Array, shape: FunctionShape, output: Writer): void {
    const plan = surveyBody(body, this.#before, this.#after);
    this.#counting.apply(plan, shape);

    const finish = output.startSized();
    let copied = 0;
    for (const { at, replaces, bytes } of plan.edits) {
      if (!bytes) continue;
      output.write(body.subarray(copied, at));
      output.write(bytes);
      copied = at + replaces;
    }
    output.write(body.subarray(copied));
    finish();
  }
}
