/** A vitest fixture: one machine is prepared for the file, and each test gets a clone of it. */
import { boot, type Machine } from "kwasi";
import { test as base } from "vitest";

/** The script under test. */
const ROTATE = `#!/bin/sh
set -e
for log in logs/*.log; do
  gzip "$log"
  : > "$log"
done
`;

async function prepare(): Promise<Machine> {
  const machine = await boot({ seed: 1, files: { rotate: ROTATE }, limits: { timeoutMs: 10_000 } });
  const { exitCode, stderr } = await machine.exec(
    "mkdir logs && seq 1000 | split -l 100 --additional-suffix=.log - logs/",
  );
  if (exitCode !== 0) throw new Error(stderr);
  return machine;
}

export const test = base.extend<{ prepared: Machine; machine: Machine }>({
  prepared: [
    // eslint-disable-next-line no-empty-pattern -- vitest reads the pattern to learn what a fixture needs
    async ({}, use) => {
      const machine = await prepare();
      await use(machine);
      await machine.close();
    },
    { scope: "file" },
  ],
  machine: async ({ prepared }, use) => {
    const machine = await prepared.clone();
    await use(machine);
    await machine.close();
  },
});
