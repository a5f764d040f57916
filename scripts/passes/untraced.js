/**
 * Trace points are cheap, but a small read passes a dozen, which cost it a tenth of its time. So each function
 * that can reach one gets an untraced copy, and a system call chooses between the two once, as it starts:
 *
 *     export fd_read = tracing | paused ? fd_read(...) : untraced/fd_read(...)
 *
 * A copy has 0 wherever the original reads a switch, and calls other copies. The optimizer does the rest.
 * A call through the table still goes to an original, which is slower but as correct.
 */
import binaryen from "binaryen";
import { callGraph, withTheirCallers } from "./call-graph.js";
import { rewrite } from "./expressions.js";
import { fullName, functionsOf, globalsOf } from "./symbols.js";

const THIS_PASS = "scripts/passes/untraced.js";

/** The kernel's globals that a system call tests as it starts. They may be declared in any file. */
const TESTED_SWITCHES = ["tracing", "paused"];
/** If those are 0 then, these all stay 0 until the call ends, unless it is the call below. */
const SWITCHES = [...TESTED_SWITCHES, "actorLayers"];
const TURNS_TRACING_ON = "fktrace";

/** These take the trace points, which can now never be reached, out of the copies. */
export const PRUNING_PASSES = [
  "precompute",
  "optimize-instructions",
  "vacuum",
  "remove-unused-module-elements",
  "inlining-optimizing",
];

/**
 * @param {binaryen.Module} module  It must still have its names, and is yet to go through PRUNING_PASSES.
 * @param {string[]} syscalls  The names of the exports that are system calls.
 */
export function addUntracedCopies(module, syscalls) {
  const globals = globalsOf(module);
  const find = (name) => fullName(globals, name, THIS_PASS);
  const switches = SWITCHES.map(find);
  const functions = functionsOf(module);
  const traced = withTheirCallers(callGraph(functions), ({ globalsRead }) =>
    switches.some((name) => globalsRead.has(name)),
  );

  for (const original of functions)
    if (traced.has(original.name)) addCopy(module, original, switches, traced);
  const tested = TESTED_SWITCHES.map(find);
  for (const syscall of syscalls)
    if (syscall !== TURNS_TRACING_ON) exportChooser(module, syscall, tested, traced);
}

/** @param {string} name */
const copyOf = (name) => `untraced/${name}`;

/**
 * @param {binaryen.Module} module
 * @param {binaryen.FunctionInfo} original
 * @param {string[]} switches
 * @param {Set<string>} traced  The functions that get a copy.
 */
function addCopy(module, { name, params, results, vars, body }, switches, traced) {
  const { Call, GlobalGet } = binaryen;
  const untracedBody = rewrite(module.copyExpression(body), (expression, kind) => {
    if (kind === "GlobalGet" && switches.includes(GlobalGet.getName(expression))) return module.i32.const(0);
    if (kind === "Call" && traced.has(Call.getTarget(expression)))
      Call.setTarget(expression, copyOf(Call.getTarget(expression)));
    return expression;
  });
  module.addFunction(copyOf(name), params, results, vars, untracedBody);
}

/**
 * @param {binaryen.Module} module
 * @param {string} syscall
 * @param {string[]} tested  The switches that decide.
 * @param {Set<string>} traced
 */
function exportChooser(module, syscall, tested, traced) {
  const exported = module.getExport(syscall);
  if (!exported) throw new Error(`${THIS_PASS} assumes that the kernel exports ${syscall}, but it does not`);
  const original = binaryen.getExportInfo(exported).value;
  if (!traced.has(original)) return;

  const { params, results } = binaryen.getFunctionInfo(module.getFunction(original));
  const parameters = () => binaryen.expandType(params).map((type, i) => module.local.get(i, type));
  const call = (name) => module.call(name, parameters(), results);
  const anyIsOn = tested
    .map((name) => module.global.get(name, binaryen.i32))
    .reduce((a, b) => module.i32.or(a, b));
  const body = module.if(module.i32.eqz(anyIsOn), call(copyOf(original)), call(original));
  module.addFunction(`choose/${syscall}`, params, results, [], body);
  module.removeExport(syscall);
  module.addFunctionExport(`choose/${syscall}`, syscall);
}
