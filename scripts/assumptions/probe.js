/** Compiles and runs the probes: tiny modules that are built as the kernel and the userland are. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import binaryen from "binaryen";
import { dropNeedlessFrames } from "../passes/shadow-stack.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * @typedef {object} Running  One instance of a probe.
 * @property {Record<string, any>} exports
 * @property {() => number} heapEnd  As the module tells it to the host.
 * @property {number[]} stackPointers  What `look` has seen.
 *
 * @typedef {{ start: () => Running, settings: Record<string, any> }} Probe  `settings` is its target in asconfig.json.
 */

/** What a probe's `abort` import throws. */
export class Aborted extends Error {
  /** @param {number[]} args */
  constructor(args) {
    super("the probe aborted");
    this.args = args;
  }
}

/** @param {"kernel" | "userland"} target @returns {Promise<Probe>} */
export async function buildProbe(target) {
  const compiled = await compile(target);
  const module = new WebAssembly.Module(target === "userland" ? withoutNeedlessFrames(compiled) : compiled);
  const settings = JSON.parse(readFileSync(`${ROOT}asconfig.json`, "utf8")).targets[target];
  return { start: () => start(module), settings };
}

/** @param {string} target @returns {Promise<Uint8Array>} */
async function compile(target) {
  const entry = `scripts/assumptions/probe/${target}.as.ts`;
  const flags = ["--target", target, "--optimizeLevel", "0", "--debug", "--outFile", "probe.wasm"];
  let wasm;
  const { error, stderr } = await asc.main([entry, "--baseDir", ROOT, ...flags], {
    writeFile: (_name, contents) => void (wasm = contents),
  });
  if (error) throw new Error(`${entry} does not compile: ${error.message}\n${stderr}`);
  return wasm;
}

/** @param {Uint8Array} wasm */
function withoutNeedlessFrames(wasm) {
  const module = binaryen.readBinary(wasm);
  dropNeedlessFrames(module);
  const result = module.emitBinary();
  module.dispose();
  return result;
}

/** @param {WebAssembly.Module} module @returns {Running} */
function start(module) {
  let reached = 0;
  const stackPointers = [];
  const { exports } = new WebAssembly.Instance(module, {
    env: {
      abort: (...args) => {
        throw new Aborted(args);
      },
    },
    engine: { heap_reaches: (end) => (reached = end) },
    "userland.as": { look: () => stackPointers.push(exports.stack_pointer()) },
  });
  exports.initialize?.();
  return { exports, heapEnd: exports.heap_end ?? (() => reached), stackPointers };
}
