/** With its globals in its memory, that memory is the whole state of an instance, for fork and clone to copy. */
import binaryen from "binaryen";
import { globalsOf } from "./symbols.js";

const SLOT_SIZE = 8;
/** The most that `save_globals` may write. Its callers leave this much room, by the constant in abi/runtime.ts. */
export const GLOBALS_SIZE = 8000;

/**
 * Adds the exports `save_globals(address)` and `restore_globals(address)`.
 * @param {binaryen.Module} module
 */
export function addGlobalAccessors(module) {
  const globals = globalsOf(module).filter(({ mutable }) => mutable);
  if (globals.length * SLOT_SIZE > GLOBALS_SIZE)
    throw new Error(`the module's ${globals.length} mutable globals do not fit in GLOBALS_SIZE`);
  const operations = {
    [binaryen.i32]: module.i32,
    [binaryen.i64]: module.i64,
    [binaryen.f32]: module.f32,
    [binaryen.f64]: module.f64,
  };
  const tooWide = globals.find(({ type }) => !operations[type]);
  if (tooWide) throw new Error(`the global ${tooWide.name} cannot be saved: it is not a plain number`);

  const base = () => module.local.get(0, binaryen.i32);
  const bodies = {
    save_globals: globals.map(({ name, type }, i) =>
      operations[type].store(i * SLOT_SIZE, 0, base(), module.global.get(name, type)),
    ),
    restore_globals: globals.map(({ name, type }, i) =>
      module.global.set(name, operations[type].load(i * SLOT_SIZE, 0, base())),
    ),
  };
  for (const [name, body] of Object.entries(bodies)) {
    module.addFunction(name, binaryen.i32, binaryen.none, [], module.block(null, body));
    module.addFunctionExport(name, name);
  }
}
