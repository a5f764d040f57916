/** Shell scripts, on kwasi's own shell and utilities, and on the host's dash and GNU tools. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { boot } from "kwasi";
import {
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
};

export async function shell() {
  const samples = mapValues(SHELLS, () => Object.fromEntries(SCRIPTS.map((name) => [name, []])));
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of SCRIPTS) {
      const [script, expected] = ["sh", "out"].map((suffix) =>
        readFileSync(workload(`${name}.${suffix}`), "utf8"),
      );
      for (const [label, run] of Object.entries(SHELLS)) {
        const [milliseconds, output] = await timed(() => run(script));
        if (output !== expected) throw new Error(`${name}.sh printed something else on ${label}`);
        samples[label][name].push(milliseconds);
      }
    }
  }
  const { kwasi, dash } = mapValues(samples, (rows) => mapValues(rows, median));
  const against = (rows) => mapValues(rows, (figure, name) => times(figure / dash[name]));
  printTable("Shell scripts: milliseconds, and kwasi's time over dash's", {
    kwasi,
    "dash and GNU": dash,
    ratio: against(kwasi),
    "ratio in the first round": against(mapValues(samples.kwasi, ([first]) => first)),
  });
}
