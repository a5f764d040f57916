/**
 * Makes a bundled program count its work, so that no loop in it can outlast a time limit.
 *
 * Code can run for long only by looping, by recursion, or by bulk instructions. So a counter runs down at the head of
 * each loop, on entry to one function of each circle of calls, and by the length of each copy or fill. When it
 * runs out, libc's `quantum_used` is called. That never suspends, so the pass gives Asyncify no more to do.
 */
import binaryen from "binaryen";
import { callGraph } from "./call-graph.js";
import { rewrite, walk } from "./expressions.js";
import { fullName, functionsOf } from "./symbols.js";

/** Counts between two calls of `quantum_used`: about a millisecond of work. */
const QUANTUM = 200_000;
/** A bulk instruction costs one count for every 2⁵ bytes. */
const BULK_SHIFT = 5;

const [COUNTER, REFILL, CHARGE] = ["~counter", "~refill", "~charge"];
const { i32, none } = binaryen;

/** @param {binaryen.Module} module  It must still have its names. */
export function addCounting(module) {
  const functions = functionsOf(module);
  const recursive = breakingEveryCircle(callGraph(functions));
  const code = new CountingCode(module);
  for (const { name, body, results } of functions.filter(({ body }) => body)) {
    let counted = rewrite(body, (expression, kind) => code.counted(expression, kind));
    if (recursive.has(name)) counted = module.block(null, [code.count(), counted], results);
    binaryen.Function.setBody(module.getFunction(name), counted);
  }
  code.addHelpers(fullName(functions, "quantum_used", "scripts/passes/counting.js"));
}

/**
 * Some functions, such that every circle of calls passes through one of them.
 * @param {import("./call-graph.js").CallGraph} graph
 * @returns {Set<string>}
 */
function breakingEveryCircle(graph) {
  const [found, seen, active] = [new Set(), new Set(), new Set()];
  const visit = (name) => {
    if (active.has(name)) found.add(name);
    if (seen.has(name)) return;
    seen.add(name);
    active.add(name);
    const { callees, callsIndirectly } = graph.get(name);
    if (callsIndirectly) found.add(name);
    callees.forEach(visit);
    active.delete(name);
  };
  for (const name of graph.keys()) visit(name);
  return found;
}

/** Builds the expressions that count. */
class CountingCode {
  #labels = 0;

  /** @param {binaryen.Module} module */
  constructor(module) {
    this.module = module;
  }

  /** @param {binaryen.ExpressionRef} expression @param {string} kind */
  counted(expression, kind) {
    if (kind === "Loop") return this.#loop(expression);
    if (kind !== "MemoryCopy" && kind !== "MemoryFill") return expression;
    const size = binaryen[kind].getSize(expression);
    const isShort =
      binaryen.getExpressionId(size) === binaryen.ConstId &&
      binaryen.Const.getValueI32(size) >>> BULK_SHIFT < 16;
    if (!isShort) binaryen[kind].setSize(expression, this.module.call(CHARGE, [size], i32));
    return expression;
  }

  /** `if (--counter < 0) refill()` */
  count() {
    return this.module.block(null, [this.#subtract(this.module.i32.const(1)), this.#refillIfDue()]);
  }

  /** @param {string} listener  The full name of `quantum_used`. */
  addHelpers(listener) {
    const { module } = this;
    const size = () => module.local.get(0, i32);
    const refill = [module.global.set(COUNTER, module.i32.const(QUANTUM)), module.call(listener, [], none)];
    const charge = [
      this.#subtract(module.i32.shr_u(size(), module.i32.const(BULK_SHIFT))),
      this.#refillIfDue(),
      size(),
    ];
    module.addGlobal(COUNTER, i32, true, module.i32.const(QUANTUM));
    module.addFunction(REFILL, none, none, [], module.block(null, refill));
    module.addFunction(CHARGE, i32, i32, [], module.block(null, charge, i32));
  }

  /**
   * A loop that calls nothing must not begin to, or its variables could no longer stay in registers:
   *
   *     loop $again { if (counter < 0) refill(); loop { if (--counter < 0) br $again; ... } }
   *
   * @param {binaryen.ExpressionRef} loop
   */
  #loop(loop) {
    const { module } = this;
    const body = binaryen.Loop.getBody(loop);
    const type = binaryen.getExpressionType(loop);
    if (makesCalls(body)) {
      binaryen.Loop.setBody(loop, module.block(null, [this.count(), body], type));
      return loop;
    }
    const again = `~again${this.#labels++}`;
    const head = [this.#subtract(module.i32.const(1)), module.br(again, this.#isDue())];
    binaryen.Loop.setBody(loop, module.block(null, [...head, body], type));
    return module.loop(again, module.block(null, [this.#refillIfDue(), loop], type));
  }

  /** @param {binaryen.ExpressionRef} amount */
  #subtract(amount) {
    const { module } = this;
    return module.global.set(COUNTER, module.i32.sub(module.global.get(COUNTER, i32), amount));
  }

  #isDue() {
    return this.module.i32.lt_s(this.module.global.get(COUNTER, i32), this.module.i32.const(0));
  }

  #refillIfDue() {
    return this.module.if(this.#isDue(), this.module.call(REFILL, [], none));
  }
}

/** @param {binaryen.ExpressionRef} body */
function makesCalls(body) {
  let found = false;
  walk(body, (_, kind) => (found ||= kind === "Call" || kind === "CallIndirect"));
  return found;
}
