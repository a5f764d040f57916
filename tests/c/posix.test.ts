/** The C library, against the same program built with the host's gcc and run on Linux. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { boot } from "kwasi";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { bootForTest, hostDirectory } from "../support/machines";
import { runOnHost, testWith } from "../support/reference";

skipOptimizingTier();

const FOLDER = fileURLToPath(new URL("cases", import.meta.url));
const sources = readdirSync(FOLDER).filter((name) => name.endsWith(".c"));
const hasGcc = process.platform === "linux" && spawnSync("gcc", ["--version"]).status === 0;
const gccTest = testWith(hasGcc);

const onHost = mkdtempSync(`${tmpdir()}/kwasi-test-`);
let program;

beforeAll(async () => {
  if (!hasGcc) return;
  execFileSync("gcc", ["-w", ...sources, "-o", `${onHost}/cases`], { cwd: FOLDER });
  const machine = await boot({
    toolchain: true,
    cwd: "/src",
    mounts: { "/src": { type: "host", path: FOLDER } },
  });
  const built = await machine.exec("cc -Wall -Wextra -Wno-deprecated-non-prototype *.c -o /tmp/cases");
  expect(built).toMatchObject({ stderr: "", exitCode: 0 });
  program = await machine.fs.readFile("/tmp/cases");
  await machine.close();
});
afterAll(() => rmSync(onHost, { recursive: true }));

for (const source of sources) {
  const cases = [...readFileSync(`${FOLDER}/${source}`, "utf8").matchAll(/^CASE\((\w+)\)/gm)];
  if (cases.length === 0) continue;
  describe(source, () => {
    for (const [, name] of cases) {
      gccTest(name.replaceAll("_", " "), async () => {
        const expected = runOnHost([`${onHost}/cases`, name], hostDirectory());
        expect(expected.stdout, expected.stderr).toMatch(/done\n$/);
        const machine = await bootForTest({ cwd: "/work", files: { "/tmp/cases": program } });
        const actual = await machine.run(["/tmp/cases", name], { timeoutMs: 60_000 });
        expect([actual.stdout, actual.exitCode], actual.stderr).toEqual([expected.stdout, 0]);
      });
    }
  });
}
