import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`printf 'abc\n\nnaïve 日本 😀\r\n' > a`;

sameAsHosts(commandLines("rev", `a | a a | missing a`), { setup });

test("bytes that are not UTF-8 are reversed one by one, and a missing newline stays missing", async () => {
  const { stdoutBytes } = await (
    await bootForTest()
  ).run(["rev"], { stdin: Buffer.from("caf\xe9\0\xff", "latin1") });
  expect(Buffer.from(stdoutBytes).toString("latin1")).toBe("\xff\0\xe9fac");
});
