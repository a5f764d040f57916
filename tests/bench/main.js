/** `npm run bench [-- NAME...]`: kwasi beside its peers, in one run. docs/performance.md explains the tables. */
import { cpus } from "node:os";
import { compileC } from "../support/compile.js";
import { disk } from "./disk.js";
import { machines } from "./machines.js";
import {
  geometricMean,
  mapValues,
  medians,
  printTable,
  RAM_DISK,
  ROUNDS,
  runOn,
  times,
  workload,
} from "./measure.js";
import { shell } from "./shell.js";

const ENGINE = "Suspending" in WebAssembly ? "JSPI" : "worker";

async function files() {
  const program = await compileC(workload("fsbench.c"));
  const on =
    (runtime, scale = 1) =>
    () =>
      runOn(runtime, program, ["/work", String(scale)]);
  const results = {
    ...medians(
      {
        "kwasi WASI class": on("kwasi-class"),
        "node:wasi": on("node:wasi"),
        [`kwasi process (${ENGINE})`]: on("kwasi-process"),
      },
      ROUNDS,
    ),
    // These take long. The last one's cost per write grows with the file, so it gets a smaller one.
    ...medians(
      {
        "kwasi WASI class, hostfs": on("kwasi-class-hostfs"),
        "@wasmer/wasi": on("@wasmer/wasi"),
        "browser_wasi_shim, scale 0.2": on("browser_wasi_shim", 0.2),
      },
      1,
    ),
  };
  const speed = (row) =>
    geometricMean(Object.keys(row).map((name) => results["node:wasi"][name] / row[name]));
  printTable(
    "fsbench.c: nanoseconds per operation, and speed against node:wasi (geometric mean)",
    mapValues(results, (row) => ({ ...row, speed: times(speed(row)) })),
  );
}

async function scale() {
  const program = await compileC(workload("fsbench.c"));
  const at = (factor) => () => runOn("kwasi-class", program, ["/work", factor]);
  const results = medians({ "scale 1": at("1"), "scale 10": at("10") }, ROUNDS);
  const growth = mapValues(results["scale 10"], (figure, name) => times(figure / results["scale 1"][name]));
  printTable("fsbench.c under the WASI class: nanoseconds per operation at ten times the scale", {
    ...results,
    growth,
  });
}

async function preemption() {
  const program = await compileC(workload("cpubench.c"));
  const checksums = new Set();
  const on = (runtime) => () => {
    const rows = runOn(runtime, program, []);
    if (checksums.add(rows.map((row) => row[2]).join()).size > 1)
      throw new Error(`${runtime} computed a different result`);
    return rows;
  };
  const { bare, preempted } = medians({ bare: on("node:wasi"), preempted: on("kwasi-process") }, 3);
  const cost = mapValues(preempted, (figure, name) => figure / bare[name]);
  printTable(
    `cpubench.c: milliseconds; preemption costs ${times(geometricMean(Object.values(cost)))} (geometric mean)`,
    {
      "bare engine": bare,
      [`kwasi process (${ENGINE})`]: preempted,
      cost: mapValues(cost, times),
    },
  );
}

// `machines` goes first, before anything else has left free memory for it to reuse.
const BENCHMARKS = { machines, shell, files, disk, scale, preemption };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!chosen.every((name) => name in BENCHMARKS)) {
  console.error(`usage: npm run bench [-- ${Object.keys(BENCHMARKS).join("|")}...]`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
if (!RAM_DISK) console.log("There is no /dev/shm, so the host's files are on an ordinary disk.");
for (const name of chosen) await BENCHMARKS[name]();
