/** Runs scripts both in kwasi's shell and in one of the host's, which is the oracle. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect } from "vitest";
import { bootForTest, hostDirectory } from "./machines";
import { ENVIRONMENT, runOnHost, testWith } from "./reference";
import { spawnSync } from "./spawn";

export async function runScript(script, bootOptions = {}, options = {}) {
  const machine = await bootForTest({ cwd: "/tmp/work", env: ENVIRONMENT, ...bootOptions });
  return machine.exec(script, { timeoutMs: 60_000, ...options });
}

/** In a file of cases, a line "### behaviour" starts each script. */
function readCases(url) {
  const [, ...cases] = readFileSync(url, "utf8").split(/^### /m);
  return cases.map((text) => /^(.*)\n([^]*?)\n*$/.exec(text).slice(1));
}

/** One test for each script in `folder`. Output and status must be equal, and both or neither must complain. */
export function sameAsShell(shell, folder) {
  const shellTest = testWith(spawnSync(shell[0], ["-c", ":"]).status === 0);
  for (const file of readdirSync(folder)) {
    describe(file.replace(".cases", ""), () => {
      for (const [behaviour, script] of readCases(new URL(file, folder))) {
        shellTest(behaviour, async () => {
          const { status, stdout, stderr } = runOnHost([...shell, "-c", script], hostDirectory());
          const ours = await runScript(script);
          const actual = [
            ours.exitCode,
            Buffer.from(ours.stdoutBytes).toString("latin1"),
            ours.stderr !== "",
          ];
          expect(actual, `${script}\n${ours.stderr}${stderr}`).toEqual([status, stdout, stderr !== ""]);
        });
      }
    });
  }
}
