/**
 * The preemption pass: makes a program come back to the scheduler, however it loops.
 *
 * A counter runs down at the head of each loop and on entry to each function that calls another.
 * No code can run for long without passing one of those, except a bulk instruction, which is
 * charged by its length. When the counter runs out, the program calls sched_tick.
 *
 * The same pass has the program ask the kernel before it grows its memory.
 */
import { SIGNALS_PENDING } from "../../abi/signal.js";
import { Reader, signed, sized, TypeCode, unsigned, type Writer } from "./binary.js";
import { Effect, Op, skipInstruction } from "./opcodes.js";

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
}

export class PreemptionPass {
  readonly #count: Uint8Array;
  /** What goes before an instruction, by its effect. */
  readonly #before: Partial<Record<Effect, Uint8Array>>;

  constructor(private readonly hooks: Hooks) {
    this.#count = Uint8Array.from(this.#countDown([Op.I32Const, 1]));
    this.#before = {
      [Effect.Bulk]: Uint8Array.of(Op.Call, ...unsigned(hooks.charge)),
      [Effect.GrowsMemory]: Uint8Array.of(Op.Call, ...unsigned(hooks.reserve)),
      // With no threads, a wait could never end. It traps, as it does on a memory that is not shared.
      [Effect.Waits]: Uint8Array.of(Op.Unreachable),
    };
  }

  /** `() -> ()`: refills the counter, and calls sched_tick. */
  tickBody(): number[] {
    const { counter, table, tickType } = this.hooks;
    // prettier-ignore
    return sized([
      0,
      Op.I32Const, ...signed(QUANTUM), Op.GlobalSet, ...unsigned(counter),
      Op.I32Const, 0, Op.CallIndirect, ...unsigned(tickType), ...unsigned(table), Op.Drop,
      Op.End,
    ]);
  }

  /** `(length) -> length`: counts a bulk instruction, leaving its operand where it was. */
  chargeBody(): number[] {
    const cost = [Op.LocalGet, 0, Op.I32Const, BULK_SHIFT, Op.I32ShrU];
    return sized([0, ...this.#countDown(cost), Op.LocalGet, 0, Op.End]);
  }

  /** `(pages) -> pages`: what to grow by. If the kernel refuses, it is -1, which is too much for any memory. */
  reserveBody(tablePages: number): number[] {
    const { table, reserveType, tick } = this.hooks;
    const MINUS_ONE = 0x7f;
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

  /** Writes one function's body, with its size, and with the checks put in. */
  instrument(body: Uint8Array, output: Writer): void {
    const code = new Reader(body);
    code.vector(() => [code.number(), code.type()]);
    const entry = code.position;
    const insertions: [position: number, bytes: Uint8Array][] = [];
    let calls = false;
    while (!code.done) {
      const start = code.position;
      const effect = skipInstruction(code);
      if (effect === Effect.None) continue;
      if (effect === Effect.Calls) calls = true;
      else if (effect === Effect.StartsLoop) insertions.push([code.position, this.#count]);
      else insertions.push([start, this.#before[effect]!]);
    }
    if (calls) insertions.unshift([entry, this.#count]);

    const finish = output.startSized();
    let copied = 0;
    for (const [position, bytes] of insertions) {
      output.write(body.subarray(copied, position));
      output.write(bytes);
      copied = position;
    }
    output.write(body.subarray(copied));
    finish();
  }

  /** `counter -= amount; if (counter < 0) tick()` */
  #countDown(amount: readonly number[]): number[] {
    const counter = unsigned(this.hooks.counter);
    // prettier-ignore
    return [
      Op.GlobalGet, ...counter, ...amount, Op.I32Sub, Op.GlobalSet, ...counter,
      Op.GlobalGet, ...counter, Op.I32Const, 0, Op.I32LtS,
      Op.If, TypeCode.EmptyBlock, Op.Call, ...unsigned(this.hooks.tick), Op.End,
    ];
  }
}
