import { setFlagsFromString } from "node:v8";

/**
 * For a short-lived process that runs clang. V8 would optimize clang's code on other threads, which takes
 * longer than the few compilations that stand to gain by it.
 */
export function skipOptimizingTier() {
  setFlagsFromString("--no-wasm-dynamic-tiering");
  setFlagsFromString("--no-wasm-tier-up");
}
