import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";

const read = (name) => readFileSync(new URL(`../bench/workloads/${name}`, import.meta.url), "utf8");

test.each(["loop", "spawn", "text", "tree"])("%s.sh prints what dash and GNU's tools print", async (name) => {
  const machine = await bootForTest();
  const result = await machine.exec(read(`${name}.sh`));
  expect(result).toMatchObject({ exitCode: 0, stdout: read(`${name}.out`), stderr: "" });
});
