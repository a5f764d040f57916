/** Checking calls, once every function is known, and learning from them which variables are arrays. */
import { code } from "../../lib/libc/string/bytes";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Builtin, parameterOf, parametersOf } from "./builtins";
import { dieAt } from "./fault";
import { Kind, Node, Script } from "./tree";

export function link(script: Script): void {
  const calls = script.calls;
  for (let i = 0; i < calls.length; i++) check(calls[i], script);
  // An array must exist before it is passed, or the caller would not see what the function puts in it.
  for (let hasLearnt = true; hasLearnt; yieldPoint()) {
    hasLearnt = false;
    for (let i = 0; i < calls.length; i++) if (markArrays(calls[i], script)) hasLearnt = true;
  }
}

function check(call: Node, script: Script): void {
  let least = 0;
  let most: i32;
  if (script.functions.has(call.name)) {
    call.operator = Builtin.None;
    most = script.functions.get(call.name).parameters.length;
  } else {
    if (call.operator == Builtin.None) dieAt(call.line, `function ${call.name} is not defined`);
    const parameters = parametersOf(call.operator);
    while (parameters.charCodeAt(least) >= code("a")) least++;
    most = parameters.endsWith("*") ? i32.MAX_VALUE : parameters.length;
  }
  const count = call.children.length;
  if (count < least || count > most)
    dieAt(call.line, `too ${count < least ? "few" : "many"} arguments for ${call.name}`);
}

/** Returns whether it found any that were not known. */
function markArrays(call: Node, script: Script): bool {
  let hasLearnt = false;
  for (let i = 0; i < call.children.length; i++) {
    const isArray =
      call.operator == Builtin.None
        ? script.functions.get(call.name).parameters[i].isArray
        : parameterOf(call.operator, i) == "a";
    if (!isArray) continue;
    const argument = call.children[i];
    if (argument.kind != Kind.Variable)
      dieAt(call.line, `argument ${i + 1} of ${call.name} must be an array`);
    if (!argument.variable!.isArray) hasLearnt = true;
    argument.variable!.isArray = true;
  }
  return hasLearnt;
}
