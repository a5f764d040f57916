import { expect } from "vitest";
import { test } from "./fixture";

test("rotating empties every log", async ({ machine }) => {
  await machine.exec("./rotate");
  expect((await machine.exec("cat logs/*.log | wc -l")).stdout).toBe("0\n");
});

test("rotating loses no line", async ({ machine }) => {
  await machine.exec("./rotate");
  expect((await machine.exec("zcat logs/*.gz | wc -l")).stdout).toBe("1000\n");
});

test("a log that cannot be read is left alone", async ({ machine }) => {
  await machine.fs.chmod("logs/aa.log", 0o200);
  expect((await machine.exec("./rotate")).exitCode).not.toBe(0);
  expect((await machine.fs.stat("logs/aa.log")).size).toBeGreaterThan(0);
});
