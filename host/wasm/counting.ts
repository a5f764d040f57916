/**
 * The code that counts a function's loops and calls.
 *
 * A count is `if (--counter < 0) tick()`, on a global. A tight loop, which calls nothing, counts in a
 * local instead, so that the engine can keep it and the loop's own variables in registers:
 *
 *     left = BATCH
 *     block
 *       ...
 *       loop $again
 *         if (left == 0) { left = BATCH; counter -= BATCH; if (counter < 0) tick() }
 *         loop
 *           if (--left == 0) br $again
 *           ...
 *     end
 *     counter -= BATCH - left                and likewise before each return
 */
import { signed, TypeCode, unsigned } from "./binary.js";
import type { FunctionShape } from "./module.js";
import { Op } from "./opcodes.js";
import type { Hooks } from "./preempt.js";
import type { Loop, Plan } from "./survey.js";

const BATCH = [Op.I32Const, ...signed(1024)];
const ONE = [Op.I32Const, 1];
/** A bulk instruction of up to this length is no slower than some ordinary ones, and is not worth a call. */
const FREE_LENGTH = [Op.I32Const, ...signed(256)];
/** The most that engines allow in a function. */
const LOCALS_MAX = 50_000;
/** One is `left`, and one holds the counter or a length for a moment. */
const NEW_LOCALS = 2;

/** The pieces that depend on where a function's own locals end. */
type LocalCode = Readonly<
  Record<"count" | "charge" | "begin" | "refill" | "step" | "settle", readonly number[]>
>;

export class Counting {
  readonly #counter: number[];
  readonly #tickIfNegative: number[];
  readonly #charge: number[];
  readonly #byLocal = new Map<number, LocalCode>();

  constructor({ counter, tick, charge }: Hooks) {
    this.#charge = [Op.Call, ...unsigned(charge)];
    this.#counter = unsigned(counter);
    this.#tickIfNegative = [
      Op.I32Const,
      0,
      Op.I32LtS,
      Op.If,
      TypeCode.EmptyBlock,
      Op.Call,
      ...unsigned(tick),
      Op.End,
    ];
  }

  /** `counter -= amount; if (counter < 0) tick()`. With a `spare` local, the counter is read only once. */
  countDown(amount: readonly number[], spare?: readonly number[]): number[] {
    const [read, write] = [Op.GlobalGet, Op.GlobalSet].map((opcode) => [opcode, ...this.#counter]);
    const store = spare ? [Op.LocalTee, ...spare, ...write, Op.LocalGet, ...spare] : [...write, ...read];
    return [...read, ...amount, Op.I32Sub, ...store, ...this.#tickIfNegative];
  }

  /** Fills in the edits that make a function count. */
  apply(plan: Plan, { parameters, blockType }: FunctionShape): void {
    if (plan.loops.length + plan.bulk.length === 0 && !plan.callsOutsideLoops) return;
    const firstLocal = parameters + plan.locals;
    const code = firstLocal + NEW_LOCALS <= LOCALS_MAX ? this.#codeFor(firstLocal) : undefined;
    const count = code?.count ?? this.countDown(ONE);
    for (const loop of plan.loops) loop.head.bytes = count;
    for (const edit of plan.bulk) edit.bytes = code?.charge ?? this.#charge;
    if (plan.callsOutsideLoops) plan.entry.bytes = count;
    if (!code) return;

    plan.declarationCount.bytes = unsigned(plan.declarations + 1);
    plan.declarationsEnd.bytes = [NEW_LOCALS, TypeCode.I32];
    const tightLoops = plan.loops.filter((loop) => loop.end);
    if (tightLoops.length === 0 || blockType === undefined) return;
    // The block takes the function's place as the outermost label, so a branch to that settles too.
    plan.entry.bytes = [...(plan.callsOutsideLoops ? count : []), ...code.begin, Op.Block, blockType];
    plan.exit.bytes = [Op.End, ...code.settle];
    for (const exit of plan.returns) exit.bytes = code.settle;
    for (const loop of tightLoops) wrap(loop, code);
  }

  #codeFor(firstLocal: number): LocalCode {
    const known = this.#byLocal.get(firstLocal);
    if (known) return known;
    const [left, spare] = [unsigned(firstLocal), unsigned(firstLocal + 1)];
    const begin = [...BATCH, Op.LocalSet, ...left];
    // prettier-ignore
    const code = {
      begin,
      count: this.countDown(ONE, spare),
      charge: [
        Op.LocalTee, ...spare, ...FREE_LENGTH, Op.I32GtU,
        Op.If, TypeCode.EmptyBlock, Op.LocalGet, ...spare, ...this.#charge, Op.Drop, Op.End,
        Op.LocalGet, ...spare,
      ],
      refill: [Op.LocalGet, ...left, Op.I32Eqz, Op.If, TypeCode.EmptyBlock, ...this.countDown(BATCH), ...begin, Op.End],
      step: [Op.LocalGet, ...left, ...ONE, Op.I32Sub, Op.LocalTee, ...left, Op.I32Eqz, Op.BrIf, 1],
      settle: [Op.GlobalGet, ...this.#counter, Op.LocalGet, ...left, Op.I32Add, ...BATCH, Op.I32Sub, Op.GlobalSet, ...this.#counter],
    };
    this.#byLocal.set(firstLocal, code);
    return code;
  }
}

/** Puts a tight loop inside another, which makes every label outside it one further away. */
function wrap({ type, start, head, end, exits }: Loop, { refill, step }: LocalCode): void {
  start.bytes = [Op.Loop, type, ...refill];
  head.bytes = step;
  end!.bytes = [Op.End];
  for (const label of exits) label.edit.bytes = unsigned(++label.depth);
}
