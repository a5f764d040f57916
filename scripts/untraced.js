/**
 * Trace points are cheap, but a small read passes a dozen, which cost it a tenth of its time. So each
 * function that can reach one gets a twin with none, and a system call chooses between the two once, as it starts.
 */
import binaryen from "binaryen";
import { CALL, nameOf, partsOf, withTheirCallers } from "./call-graph.js";
import { readSyscallTable } from "./syscall-table.js";

const TRACING = "(global.get $kernel/base/trace/tracing)";
const PAUSED = "(global.get $kernel/base/sched/scheduler/paused)";
/** If the first two are 0 as a call starts, all three stay 0 until it ends, unless it is the call below. */
const SWITCHES = [TRACING, PAUSED, "(global.get $kernel/base/trace/actorLayers)"];
const TURNS_TRACING_ON = "fktrace";
/** These take the trace points, which can now never be reached, out of the twins. */
export const TWIN_PASSES = [
  "precompute",
  "optimize-instructions",
  "vacuum",
  "remove-unused-module-elements",
  "inlining-optimizing",
];

/** `module` must still have its names. Returns a new module, which is yet to go through TWIN_PASSES. */
export function addUntracedTwins(module) {
  const parts = partsOf(module);
  // The last part ends with the bracket that closes the module.
  parts.push(parts.pop().replace(/\)\s*(;;.*\s*)*$/, ""), ")");
  if (!SWITCHES.every((read) => parts.some((part) => part.includes(read))))
    throw new Error("the globals that switch tracing on were not found");
  const traced = withTheirCallers(parts, (part) => SWITCHES.some((read) => part.includes(read)));
  const rename = (name) => (traced.has(name) ? twinName(name) : name);
  const twinOf = (part) =>
    SWITCHES.reduce((text, read) => text.replaceAll(read, "(i32.const 0)"), part)
      .replace(nameOf(part), rename)
      .replace(CALL, rename);

  const result = binaryen.parseText(
    parts.map((part) => (traced.has(nameOf(part)) ? part + twinOf(part) : part)).join(""),
  );
  for (const { name } of readSyscallTable()) if (name !== TURNS_TRACING_ON) exportChooser(result, name);
  return result;
}

function twinName(name) {
  return name.replace(/^\$"?/, "$&untraced/");
}

function exportChooser(module, syscall) {
  const original = binaryen.getExportInfo(module.getExport(syscall)).value;
  const { params, results } = binaryen.getFunctionInfo(module.getFunction(original));
  const call = (name) =>
    module.call(
      name,
      binaryen.expandType(params).map((type, i) => module.local.get(i, type)),
      results,
    );
  const [tracing, paused] = [TRACING, PAUSED].map((read) =>
    module.global.get(/\$(.*)\)/.exec(read)[1], binaryen.i32),
  );
  const body = module.if(
    module.i32.eqz(module.i32.or(tracing, paused)),
    call(`untraced/${original}`),
    call(original),
  );
  module.addFunction(`choose/${syscall}`, params, results, [], body);
  module.removeExport(syscall);
  module.addFunctionExport(`choose/${syscall}`, syscall);
}
