/**
 * What binaryen does to a module after asc has compiled it.
 * This folder imports nothing but binaryen, so that it also runs in a browser.
 */
import binaryen from "binaryen";
import { addCounting } from "./counting.js";
import { addGlobalAccessors } from "./globals.js";
import { dropNeedlessFrames } from "./shadow-stack.js";
import { addUntracedCopies, PRUNING_PASSES } from "./untraced.js";

const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
const FEATURES = BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128;

/** The sizes, in instructions, up to which binaryen inlines any function, one that calls none, and one with a single caller. */
const KERNEL_INLINING = [40, 100, 300];
const USERLAND_INLINING = [8, 25, 200];
const SPARING_INLINING = [2, 20, 200];
const TIDYING_PASSES = [
  "remove-unused-names",
  "dce",
  "precompute",
  "optimize-instructions",
  "remove-unused-brs",
  "simplify-locals",
  "vacuum",
  "merge-blocks",
  "coalesce-locals",
  "duplicate-function-elimination",
];

/**
 * @param {Uint8Array} wasm  It still has its names.
 * @param {object} options
 * @param {boolean} options.isUserland  Otherwise it is the kernel.
 * @param {boolean} options.quick  A quick build keeps its names, and is not optimized.
 * @param {string[]} [options.syscalls]  For the kernel: the names of its system calls.
 * @returns {Uint8Array}
 */
export function postprocess(wasm, { isUserland, quick, syscalls }) {
  if (!isUserland && !syscalls) throw new Error("postprocess needs the names of the kernel's system calls");
  const module = binaryen.readBinary(wasm);
  try {
    module.setFeatures(FEATURES);
    configure(isUserland, quick);
    if (isUserland) finishUserland(module, quick);
    else finishKernel(module, syscalls);
    addGlobalAccessors(module);
    if (!module.validate()) throw new Error("binaryen has made an invalid module");
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/**
 * binaryen's settings are global, and asc leaves its own behind. The result must not depend on what ran before.
 * @param {boolean} isUserland @param {boolean} quick
 */
function configure(isUserland, quick) {
  binaryen.clearPassArguments();
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(quick);
  binaryen.setFastMath(false);
  binaryen.setZeroFilledMemory(false);
  binaryen.setClosedWorld(true);
  binaryen.setGenerateStackIR(true);
  binaryen.setOptimizeStackIR(true);
  // The userland's first bytes hold Asyncify's state. The kernel's hold nothing.
  binaryen.setLowMemoryUnused(!isUserland);
  binaryen.setAllowInliningFunctionsWithLoops(!isUserland);
}

/**
 * Without its trace points, many an untraced copy is small enough to inline, which Node 20 would not do for itself.
 * @param {binaryen.Module} module @param {string[]} syscalls
 */
function finishKernel(module, syscalls) {
  addUntracedCopies(module, syscalls);
  setInlining(3, KERNEL_INLINING);
  // The functions that are called most get the shortest numbers.
  module.runPasses([...PRUNING_PASSES, "reorder-functions"]);
}

/**
 * asc leaves the userland unoptimized, since little can be inlined until the frames are gone. Asyncify makes
 * functions too large for that, so it comes next. A whole -O3 at this point takes three times as long, for no gain.
 * @param {binaryen.Module} module @param {boolean} quick
 */
function finishUserland(module, quick) {
  if (!quick) dropNeedlessFrames(module);
  setInlining(3, USERLAND_INLINING);
  if (!quick) module.runPasses(["simplify-globals", ...TIDYING_PASSES, "inlining"]);
  setInlining(2, SPARING_INLINING);
  if (!quick) module.runPasses(TIDYING_PASSES);
  // Before Asyncify, so that rewinding a stack counts nothing, and a pause does not change a seeded run.
  addCounting(module);
  // Nearly every function can reach env.abort, which must not make them all pay for Asyncify.
  binaryen.setPassArgument("asyncify-imports", "wasi_snapshot_preview1.*,kwasi_v1.*");
  module.runPasses(["asyncify"]);
  if (!quick) module.optimize();
}

/** @param {number} optimizeLevel @param {number[]} sizes */
function setInlining(optimizeLevel, [always, flexible, oneCaller]) {
  binaryen.setOptimizeLevel(optimizeLevel);
  binaryen.setAlwaysInlineMaxSize(always);
  binaryen.setFlexibleInlineMaxSize(flexible);
  binaryen.setOneCallerInlineMaxSize(oneCaller);
}
