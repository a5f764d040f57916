/** Who calls whom in a module, and who reads which global. */
import binaryen from "binaryen";
import { walk } from "./expressions.js";

/**
 * @typedef {object} Uses  What one function does itself.
 * @property {Set<string>} callees
 * @property {boolean} callsIndirectly  Through the table, so that the callee could be any function.
 * @property {Set<string>} globalsRead
 *
 * @typedef {Map<string, Uses>} CallGraph  By the function's name.
 */

/** @param {binaryen.FunctionInfo[]} functions @returns {CallGraph} */
export function callGraph(functions) {
  return new Map(functions.map(({ name, body }) => [name, usesOf(body)]));
}

/** @param {binaryen.ExpressionRef} body @returns {Uses} */
function usesOf(body) {
  const uses = { callees: new Set(), callsIndirectly: false, globalsRead: new Set() };
  walk(body, (expression, kind) => {
    if (kind === "Call") uses.callees.add(binaryen.Call.getTarget(expression));
    else if (kind === "CallIndirect") uses.callsIndirectly = true;
    else if (kind === "GlobalGet") uses.globalsRead.add(binaryen.GlobalGet.getName(expression));
  });
  return uses;
}

/**
 * The names of the functions that pass `test`, and of all that can reach one of them by direct calls.
 * @param {CallGraph} graph
 * @param {(uses: Uses, name: string) => boolean} test
 * @returns {Set<string>}
 */
export function withTheirCallers(graph, test) {
  const callers = new Map([...graph.keys()].map((name) => [name, []]));
  const found = new Set();
  for (const [name, uses] of graph) {
    for (const callee of uses.callees) callers.get(callee).push(name);
    if (test(uses, name)) found.add(name);
  }
  // A loop over a Set also meets what is added on the way.
  for (const name of found) for (const caller of callers.get(name)) found.add(caller);
  return found;
}
