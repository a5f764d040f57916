import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { runOnHost, testWith, withinOneDay } from "../support/reference";

const ncalTest = testWith(spawnSync("ncal", ["2000"]).status === 0);

for (const line of [
  "cal",
  ...commandLines(
    "cal",
    `2 2024; feb 1900; 2 1700; 1 1; 12 9999; 2024; 1752; 1500; -y; -3 1 2024; -3 5 2024; -j 2 2024; -j 1752; -m 3 2024; -A 1 -B 2 6 2024
    -A 4 11 2024; -A 3 2024; -1 5 2024; -A 1 1 2024; -A 2 2 2024; -A 5 10 2024; -j -A 1 1 2024`,
  ),
]) {
  ncalTest(`${line} prints what BSD's does`, () =>
    withinOneDay(async () => {
      expect(await (await bootWithCommands()).output(line)).toBe(runOnHost(line.split(" "), ".").stdout);
    }),
  );
}

test.each(["cal 13 2024", "cal 0", "cal 10000", "cal smarch 2024", "cal 1 2 3"])(
  "%s is refused",
  async (line) => {
    expect(await (await bootWithCommands()).run(line)).toMatchObject({ exitCode: 1, stdout: "" });
  },
);
