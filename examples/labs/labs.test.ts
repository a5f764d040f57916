/** One lab, as a student runs it. labs.long.test.ts grades them all. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

test("the command prints a line for each check and a total, and fails if any check does", () => {
  const command = fileURLToPath(new URL("check.js", import.meta.url));
  const { stdout, status } = spawnSync(process.execPath, [command, "1"], { encoding: "utf8" });
  expect(stdout).toMatch(/^FAIL {2}it lists.*^ok {4}a directory that cannot.*\n1 of 7 checks passed\n$/ms);
  expect(status).toBe(1);
});
