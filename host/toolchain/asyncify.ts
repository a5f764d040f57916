/**
 * What binaryen does to a program that forks. This runs on binaryen's thread, where a browser loads it by
 * itself, so it imports nothing.
 */
import type Binaryen from "binaryen";

/** An export whose name starts with this is one of the module's mutable globals. */
export const GLOBAL_EXPORT = "kwasi:global:";

/**
 * Makes the module able to unwind and rewind its stack, and exports its globals so that fork can copy them.
 * No function is inlined or renamed, so a backtrace shows the program as it was written.
 * @internal
 */
export function asyncify(binaryen: typeof Binaryen, bytes: Uint8Array): Uint8Array {
  // From version 132 on, readBinary takes the features itself.
  const module = (binaryen.readBinaryWithFeatures ?? binaryen.readBinary)(bytes, featuresOf(binaryen));
  try {
    exportGlobals(binaryen, module);
    binaryen.setDebugInfo(true);
    binaryen.setOptimizeLevel(0);
    binaryen.setShrinkLevel(0);
    // Any more optimization takes five times as long, and the engine does much the same anyway.
    module.runPasses(["asyncify", "coalesce-locals"]);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/** Binaryen may use whatever is enabled, so this leaves out what only the newest engines have. */
function featuresOf({ Features }: typeof Binaryen): number {
  return (
    Features.Atomics |
    Features.BulkMemory |
    Features.BulkMemoryOpt |
    Features.CallIndirectOverlong |
    Features.ExceptionHandling |
    Features.ExtendedConst |
    Features.Multivalue |
    Features.MutableGlobals |
    Features.NontrappingFPToInt |
    Features.ReferenceTypes |
    Features.SignExt |
    Features.SIMD128
  );
}

function exportGlobals(binaryen: typeof Binaryen, module: Binaryen.Module): void {
  const numbers = [binaryen.i32, binaryen.i64, binaryen.f32, binaryen.f64];
  for (let index = 0; index < module.getNumGlobals(); index++) {
    const { name, type, mutable } = binaryen.getGlobalInfo(module.getGlobalByIndex(index));
    if (!mutable) continue;
    if (!numbers.includes(type)) throw new Error("it has a global that is not a number");
    module.addGlobalExport(name, GLOBAL_EXPORT + index);
  }
}
