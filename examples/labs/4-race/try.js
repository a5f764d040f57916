/** Runs counter.c with many seeds, or shows the calls of one run: `node examples/labs/4-race/try.js [SEED]`. */
import { readFileSync } from "node:fs";
import { build, SEEDS, starter, TWO_WORKERS } from "./lab.js";

async function showTotals(run) {
  for (const seed of SEEDS) {
    const total = (await run(TWO_WORKERS, { seed })).stdout.trim();
    console.log(`seed ${seed}: ${total}${total === "6" ? "" : "   <- wrong"}`);
  }
}

async function showCalls(run, seed) {
  const { calls, stdout } = await run(TWO_WORKERS, { seed, trace: ["pread", "pwrite", "fcntl", "flock"] });
  for (const { pid, command, text } of calls)
    if (command === "counter") console.log(`process ${pid}: ${text}`);
  console.log(`total: ${stdout.trim()}`);
}

try {
  const [seed] = process.argv.slice(2);
  if (seed !== undefined && !/^\d+$/.test(seed))
    throw new Error("usage: node examples/labs/4-race/try.js [SEED]");
  const run = await build(readFileSync(starter));
  await (seed === undefined ? showTotals(run) : showCalls(run, Number(seed)));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
