/** What the preemption pass costs a program that only computes. */
import { compileC } from "../support/compile.js";
import {
  ENGINES,
  geometricMean,
  mapValues,
  medians,
  printTable,
  ROUNDS,
  runOn,
  times,
  workload,
} from "./measure.js";

export async function preemption() {
  const program = await compileC(workload("cpubench.c"));
  const checksums = new Set();
  const on = (runtime) => () => {
    const rows = runOn(runtime, program, []);
    if (checksums.add(rows.map((row) => row[2]).join()).size > 1)
      throw new Error(`${runtime} computed a different result`);
    return rows;
  };
  const processes = ENGINES.map((engine) => [`kwasi process (${engine})`, on(`kwasi-${engine}`)]);
  const results = medians({ "bare engine": on("node:wasi"), ...Object.fromEntries(processes) }, ROUNDS);
  const cost = (row) =>
    geometricMean(Object.keys(row).map((name) => row[name] / results["bare engine"][name]));
  printTable(
    "cpubench.c: milliseconds, and time against the bare engine (geometric mean)",
    mapValues(results, (row) => ({ ...row, time: times(cost(row)) })),
  );
}
