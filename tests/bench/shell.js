/** Shell scripts, on kwasi's own shell and utilities, on the host's dash and GNU tools, and on just-bash. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { boot } from "kwasi";
import {
  geometricMean,
  inScratchDirectory,
  mapValues,
  median,
  printTable,
  ROUNDS,
  timed,
  times,
  workload,
} from "./measure.js";

const SCRIPTS = ["loop", "spawn", "text", "tree"];
/** Those that the scripts would reach. */
const JUST_BASH_LIMITS = [
  "maxCommandCount",
  "maxLoopIterations",
  "maxAwkIterations",
  "maxSedIterations",
  "maxWorkUnits",
];

/** Each takes a script and returns its output. */
const SHELLS = {
  async kwasi(script) {
    const machine = await boot();
    const { stdout } = await machine.exec(script);
    await machine.close();
    return stdout;
  },
  dash(script) {
    const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8" };
    return inScratchDirectory((cwd) => execFileSync("dash", ["-c", script], { cwd, env, encoding: "utf8" }));
  },
  async "just-bash"(script) {
    const { Bash } = await import("just-bash");
    const executionLimits = Object.fromEntries(JUST_BASH_LIMITS.map((name) => [name, 2 ** 30]));
    return (await new Bash({ executionLimits }).exec(script)).stdout;
  },
};

export async function shell() {
  const samples = mapValues(SHELLS, () => Object.fromEntries(SCRIPTS.map((name) => [name, []])));
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of SCRIPTS) {
      const [script, expected] = ["sh", "out"].map((suffix) =>
        readFileSync(workload(`${name}.${suffix}`), "utf8"),
      );
      for (const [label, run] of Object.entries(SHELLS)) {
        // It takes a minute or so.
        if (label === "just-bash" && round < ROUNDS - 1) continue;
        const [milliseconds, output] = await timed(() => run(script));
        if (output !== expected) throw new Error(`${name}.sh printed something else on ${label}`);
        samples[label][name].push(milliseconds);
      }
    }
  }
  const { kwasi, dash, "just-bash": justBash } = mapValues(samples, (rows) => mapValues(rows, median));
  const withRatios = (row) => {
    const ratios = SCRIPTS.map((name) => row[name] / dash[name]);
    return { ...row, time: times(geometricMean(ratios)), "worst row": times(Math.max(...ratios)) };
  };
  const firstRound = mapValues(samples.kwasi, ([first]) => first);
  printTable(
    "Shell scripts: milliseconds, and time against dash (geometric mean)",
    mapValues(
      { kwasi, "kwasi, first round": firstRound, "dash and GNU": dash, "just-bash": justBash },
      withRatios,
    ),
  );
}
