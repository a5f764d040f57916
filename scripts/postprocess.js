/** What binaryen does to a module after asc has compiled it. */
import binaryen from "binaryen";
import { dropNeedlessFrames } from "./shadow-stack.js";
import { addUntracedTwins, TWIN_PASSES } from "./untraced.js";

const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
const FEATURES = BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128;
/** Each global gets this many bytes when saved. The kernel and the engine both leave room for this many. */
const SLOT_SIZE = 8;
const SLOTS_MAX = 1000;

/** The sizes, in instructions, up to which binaryen inlines any function, one that calls none, and one with a single caller. */
const KERNEL_INLINING = [20, 70, 200];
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
 * @param {{ isUserland: boolean, quick: boolean }} options  A quick build keeps its names, and is not optimized.
 * @returns {Uint8Array}
 */
export function postprocess(wasm, { isUserland, quick }) {
  let module = binaryen.readBinary(wasm);
  if (isUserland && !quick) module = dropNeedlessFrames(module);
  if (!isUserland) module = addUntracedTwins(module);
  module.setFeatures(FEATURES);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(quick);
  if (isUserland) finishUserland(module, quick);
  else finishKernel(module);
  addGlobalAccessors(module);
  if (!module.validate()) throw new Error("binaryen has made an invalid module");
  return module.emitBinary();
}

/** Without its trace points, many a twin is small enough to inline, which Node 20 would not do for itself. */
function finishKernel(module) {
  setInlining(3, KERNEL_INLINING);
  module.runPasses(TWIN_PASSES);
}

/**
 * asc leaves the userland unoptimized, since little can be inlined until the frames are gone. Asyncify makes
 * functions too large for that, so it comes next. A whole -O3 at this point takes three times as long, for no gain.
 */
function finishUserland(module, quick) {
  setInlining(3, USERLAND_INLINING);
  if (!quick) module.runPasses(["simplify-globals", ...TIDYING_PASSES, "inlining"]);
  setInlining(2, SPARING_INLINING);
  if (!quick) module.runPasses(TIDYING_PASSES);
  // Nearly every function can reach env.abort, which must not make them all pay for Asyncify.
  binaryen.setPassArgument("asyncify-imports", "wasi_snapshot_preview1.*,kwasi_v1.*");
  module.runPasses(["asyncify"]);
  if (!quick) module.optimize();
}

function setInlining(optimizeLevel, [always, flexible, oneCaller]) {
  binaryen.setOptimizeLevel(optimizeLevel);
  binaryen.setAlwaysInlineMaxSize(always);
  binaryen.setFlexibleInlineMaxSize(flexible);
  binaryen.setOneCallerInlineMaxSize(oneCaller);
}

/** With its globals in its memory, that memory is the whole state of an instance, for fork and clone to copy. */
function addGlobalAccessors(module) {
  const globals = Array.from({ length: module.getNumGlobals() }, (_, i) =>
    binaryen.getGlobalInfo(module.getGlobalByIndex(i)),
  ).filter(({ mutable }) => mutable);
  if (globals.length > SLOTS_MAX) throw new Error(`the module has more than ${SLOTS_MAX} mutable globals`);
  const operations = {
    [binaryen.i32]: module.i32,
    [binaryen.i64]: module.i64,
    [binaryen.f32]: module.f32,
    [binaryen.f64]: module.f64,
  };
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
