/** Runs the same random operations on the kernel and on the host's real file system. */
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { describeEach, FILE_SYSTEMS, WORK } from "../support/file-systems";
import { hostDirectory } from "../support/machines";
import { expectedOf, operation, play } from "../support/operations";
import { TestProcess } from "../support/process";

describeEach(FILE_SYSTEMS, (fileSystem) => {
  test.runIf(process.platform === "linux")(
    "random operations give the results and errnos that Linux gives",
    async () => {
      const hostRoot = hostDirectory();
      const machine = await fileSystem.boot();
      const baseline = machine.usage();
      let round = 0;
      const property = fc.asyncProperty(
        fc.array(operation, { minLength: 1, maxLength: 120, size: "max" }),
        async (steps) => {
          const directory = `round-${round++}`;
          fs.mkdirSync(`${hostRoot}/${directory}`);
          await machine.fs.mkdir(directory);
          const p = new TestProcess(machine);
          p.chdir(`${WORK}/${directory}`);
          const actual = play(p, steps);
          p.exit();
          await machine.sync();
          if (round % 20 === 0) fileSystem.check?.(machine);
          await machine.fs.rm(directory, { recursive: true });
          await machine.sync();
          expect(actual).toEqual(expectedOf(actual, `${hostRoot}/${directory}`, steps));
          expect(machine.usage()).toEqual(baseline);
        },
      );
      await fc.assert(property, { seed: 20261220, numRuns: fileSystem.native ? 400 : 100 });
      await machine.close();
      fileSystem.check?.(machine);
    },
  );
});
