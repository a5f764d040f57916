import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";

test.each([
  ["lines go down and then across", ["-c", "12"], "a\nbb\nccc\nd\ne\n", "a   ccc e\nbb  d\n"],
  ["a line wider than the page gets one column", ["-c", "3"], "long line\nx", "long line\nx\n"],
  ["characters count by their width", ["-c", "10"], "é\n日本\nx\ny\n", "é    x\n日本 y\n"],
  [
    "the page is 65 wide by default",
    [],
    "123456789012\n".repeat(6),
    `${"123456789012 ".repeat(2)}123456789012\n`.repeat(2),
  ],
  ["no input gives no output", [], "", ""],
])("%s", async (_, args, stdin, stdout) => {
  expect(await (await bootForTest()).run(["cols", ...args], { stdin })).toMatchObject({
    exitCode: 0,
    stdout,
  });
});

test("a bad width or a missing file is an error", async () => {
  const machine = await bootForTest({ files: { a: "x\n" } });
  expect((await machine.run(["cols", "-c", "0"])).stderr).toContain("invalid width");
  expect(await machine.run(["cols", "missing", "a"])).toMatchObject({ exitCode: 1, stdout: "x\n" });
});
