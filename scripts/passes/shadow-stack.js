/**
 * AssemblyScript gives nearly every function a frame on a shadow stack, where the collector finds its
 * roots. A function that cannot reach the collector needs none, and without one most accessors inline.
 *
 * The upkeep of a frame is made of four kinds of statement:
 *
 *     __stack_pointer -= 8                 on entry, and += on each way out
 *     ~stack_check()                       aborts if the stack has overflowed
 *     memory.fill(__stack_pointer, 0, 8)   clears the frame; a small one is cleared by stores
 *     store(__stack_pointer + 4, object)   puts a root in it
 */
import binaryen from "binaryen";
import { callGraph, withTheirCallers } from "./call-graph.js";
import { isReadOf, kindOf, rewrite, walk } from "./expressions.js";
import { fullName, functionsOf, globalsOf } from "./symbols.js";

const THIS_PASS = "scripts/passes/shadow-stack.js";

const { Binary, Call, GlobalSet, MemoryFill, Store } = binaryen;

/** @typedef {{ pointer: string, check: string }} Stack  The full names of its global and of its overflow check. */

/** @param {binaryen.Module} module  It must still have its names, and not be optimized yet. */
export function dropNeedlessFrames(module) {
  const functions = functionsOf(module);
  const stack = {
    pointer: fullName(globalsOf(module), "__stack_pointer", THIS_PASS),
    check: fullName(functions, "~stack_check", THIS_PASS),
  };
  // Whatever the collector's own functions are called, a collection has to visit the globals.
  const collector = fullName(functions, "__visit_globals", THIS_PASS);
  const graph = callGraph(functions);
  const mayCollect = withTheirCallers(graph, (uses, name) => uses.callsIndirectly || name === collector);

  const needless = functions.filter(
    ({ name }) => graph.get(name).callees.has(stack.check) && !mayCollect.has(name),
  );
  for (const { name, body } of needless) {
    const bare = rewrite(module.copyExpression(body), (expression, kind) =>
      withoutUpkeep(module, expression, kind, stack),
    );
    // Half a frame would be a disaster, so a function that uses the pointer in any other way stays as it is.
    if (!usesGlobal(bare, stack.pointer)) binaryen.Function.setBody(module.getFunction(name), bare);
  }
}

/**
 * What is left of an expression once it does nothing for the frame.
 * @param {binaryen.Module} module
 * @param {binaryen.ExpressionRef} expression
 * @param {string} kind
 * @param {Stack} stack
 */
function withoutUpkeep(module, expression, kind, { pointer, check }) {
  switch (kind) {
    case "GlobalSet":
      return movesPointer(expression, pointer) ? module.nop() : expression;
    case "Call":
      return Call.getTarget(expression) === check ? module.nop() : expression;
    case "MemoryFill":
      return clearsFrame(expression, pointer) ? module.nop() : expression;
    case "Store":
      // The root may be the result of a call, or be assigned to a local on its way.
      return isReadOf(Store.getPtr(expression), pointer)
        ? module.drop(Store.getValue(expression))
        : expression;
    default:
      return expression;
  }
}

/** @param {binaryen.ExpressionRef} expression */
const isConstant = (expression) => kindOf(expression) === "Const";

/** @param {binaryen.ExpressionRef} assignment @param {string} pointer */
function movesPointer(assignment, pointer) {
  const value = GlobalSet.getValue(assignment);
  return (
    GlobalSet.getName(assignment) === pointer &&
    kindOf(value) === "Binary" &&
    [binaryen.AddInt32, binaryen.SubInt32].includes(Binary.getOp(value)) &&
    isReadOf(Binary.getLeft(value), pointer) &&
    isConstant(Binary.getRight(value))
  );
}

/** @param {binaryen.ExpressionRef} fill @param {string} pointer */
function clearsFrame(fill, pointer) {
  return (
    isReadOf(MemoryFill.getDest(fill), pointer) &&
    isConstant(MemoryFill.getValue(fill)) &&
    isConstant(MemoryFill.getSize(fill))
  );
}

/** @param {binaryen.ExpressionRef} body @param {string} global */
function usesGlobal(body, global) {
  let isUsed = false;
  walk(body, (expression, kind) => {
    if (kind === "GlobalGet" || kind === "GlobalSet")
      isUsed ||= binaryen[kind].getName(expression) === global;
  });
  return isUsed;
}
