/** A module's functions and globals. asc names each by its file and its own name: `kernel/base/trace/tracing`. */
import binaryen from "binaryen";

/** @param {binaryen.Module} module @returns {binaryen.FunctionInfo[]} */
export function functionsOf(module) {
  return Array.from({ length: module.getNumFunctions() }, (_, i) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(i)),
  );
}

/** @param {binaryen.Module} module @returns {binaryen.GlobalInfo[]} */
export function globalsOf(module) {
  return Array.from({ length: module.getNumGlobals() }, (_, i) =>
    binaryen.getGlobalInfo(module.getGlobalByIndex(i)),
  );
}

/**
 * The full name of the one symbol that is called `ownName`, in whatever file it is.
 * @param {{ name: string }[]} symbols
 * @param {string} ownName
 * @param {string} pass  The file that needs it, for the error.
 */
export function fullName(symbols, ownName, pass) {
  const matches = symbols.map(({ name }) => name).filter((name) => name.split("/").at(-1) === ownName);
  if (matches.length === 1) return matches[0];
  const found = matches.length === 0 ? "none" : matches.join(" and ");
  throw new Error(
    `${pass} assumes that exactly one symbol is called ${ownName}, but the module has ${found}`,
  );
}
