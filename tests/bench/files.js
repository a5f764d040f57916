/** fsbench.c on kwasi, on other WASI runtimes, and natively. */
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { compileC } from "../support/compile.js";
import {
  ENGINES,
  geometricMean,
  inScratchDirectory,
  mapValues,
  medians,
  printTable,
  ROUNDS,
  rowsOf,
  runOn,
  times,
  workload,
} from "./measure.js";

/** Nothing, if the host has no C compiler. */
function native() {
  const program = fileURLToPath(new URL("../../build/fsbench", import.meta.url));
  if (spawnSync("cc", ["-O2", "-o", program, fileURLToPath(workload("fsbench.c"))]).status !== 0) return {};
  return {
    native: () =>
      rowsOf(inScratchDirectory((directory) => execFileSync(program, [directory], { encoding: "utf8" }))),
  };
}

export async function files() {
  const program = await compileC(workload("fsbench.c"));
  const on =
    (runtime, scale = 1) =>
    () =>
      runOn(runtime, program, ["/work", String(scale)]);
  const quick = {
    "kwasi WASI class": on("kwasi-class"),
    ...Object.fromEntries(ENGINES.map((engine) => [`kwasi process (${engine})`, on(`kwasi-${engine}`)])),
    "node:wasi": on("node:wasi"),
    ...native(),
  };
  // The last one's cost per write grows with the file, so it gets a smaller one.
  const slow = {
    "kwasi WASI class, hostfs": on("kwasi-class-hostfs"),
    "@wasmer/wasi": on("@wasmer/wasi"),
    "@wasmer/sdk": on("@wasmer/sdk"),
    "browser_wasi_shim, scale 0.2": on("browser_wasi_shim", 0.2),
  };
  const results = { ...medians(quick, ROUNDS), ...medians(slow, 1) };
  const summary = (row) => {
    const speeds = Object.keys(row).map((name) => results["node:wasi"][name] / row[name]);
    return { speed: times(geometricMean(speeds)), "worst row": times(Math.min(...speeds)) };
  };
  printTable(
    "fsbench.c: nanoseconds per operation, and speed against node:wasi (geometric mean)",
    mapValues(results, (row) => ({ ...row, ...summary(row) })),
  );
}
