import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "sleep 0",
  "sleep .01s 1e-3 0d",
  "sleep",
  "sleep 1x",
  "sleep 1000 nan",
  "sleep -- -1",
  ["sleep", ""],
]);

test("sleep waits for at least the sum of its operands", async () => {
  const machine = await bootForTest();
  const start = performance.now();
  await machine.run(["sleep", "0.05", "0.001m"]);
  expect(performance.now() - start).toBeGreaterThan(109);
});
