/** A module's functions in the text format, and who calls whom. */

export const CALL = /(?<=\((?:return_)?call )(\$"[^"]*"|[^\s)]+)/g;

/** The text, cut before each function. The first part is all that comes before them. */
export function partsOf(module) {
  // Locals lose their names, since one that is named by a number may clash with one that has only its number.
  module.runPasses(["strip-debug"]);
  return module.emitText().split(/^(?= \(func )/m);
}

export const nameOf = (part) => /^ \(func (\$"[^"]*"|\S+)/.exec(part)?.[1];

/** The names of the functions that pass `test`, and of all that can reach one of them by direct calls. */
export function withTheirCallers(parts, test) {
  const callers = new Map();
  for (const part of parts) {
    for (const callee of part.match(CALL) ?? []) {
      if (!callers.has(callee)) callers.set(callee, new Set());
      callers.get(callee).add(nameOf(part));
    }
  }
  const found = new Set(parts.filter(test).map(nameOf));
  for (const name of found) for (const caller of callers.get(name) ?? []) found.add(caller);
  return found;
}
