import { expect, test } from "vitest";
import { bootForTest, readUntil } from "../support/machines";

test.each([
  [[], "y\n"],
  [["two", "words"], "two words\n"],
  [[""], "\n"],
])("yes %j repeats its line until it is stopped", async (args, line) => {
  const child = (await bootForTest()).spawn(["yes", ...args]);
  const expected = line.repeat(100_000);
  expect((await readUntil(child.stdout, expected)).startsWith(expected)).toBe(true);
  child.kill("SIGINT");
  expect((await child.wait()).signal).toBe("SIGINT");
});

test("yes | head -n 4 ends at once, and in silence", async () => {
  const result = await (await bootForTest()).run(["sh", "-c", "yes | head -n 4"], { timeoutMs: 10_000 });
  expect(result).toMatchObject({ exitCode: 0, stdout: "y\ny\ny\ny\n", stderr: "" });
});
