/** Runs counter.c with many seeds, or shows the calls of one run: `node examples/labs/4-race/try.js [SEED]`. */
import { readFileSync } from "node:fs";
import { build, SEEDS, starter, TOTAL, TWO_WORKERS } from "./lab.js";

async function totals(run) {
  const lines = [];
  for (const seed of SEEDS) {
    const { stdout } = await run(TWO_WORKERS, { seed });
    lines.push(`seed ${seed}: ${stdout.trim()}${stdout === TOTAL ? "" : "   <- wrong"}`);
  }
  return lines;
}

async function callsOf(run, seed) {
  const { calls, stdout } = await run(TWO_WORKERS, { seed, trace: ["pread", "pwrite", "fcntl", "flock"] });
  const own = calls.filter(({ command }) => command === "counter");
  return [...own.map(({ pid, text }) => `process ${pid}: ${text}`), `total: ${stdout.trim()}`];
}

try {
  const [seed] = process.argv.slice(2);
  if (seed !== undefined && !/^\d+$/.test(seed))
    throw new Error("usage: node examples/labs/4-race/try.js [SEED]");
  const run = await build(readFileSync(starter));
  const lines = await (seed === undefined ? totals(run) : callsOf(run, Number(seed)));
  console.log(lines.join("\n"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
