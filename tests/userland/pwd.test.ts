import { expect, test } from "vitest";
import { runScript } from "../support/shell";

test("pwd resolves links, unless -L is given and $PWD is right", async () => {
  const { stdout } = await runScript("mkdir d; ln -s d l; cd l; /bin/pwd; /bin/pwd -L; PWD=/ /bin/pwd -L");
  expect(stdout).toBe("/tmp/work/d\n/tmp/work/l\n/tmp/work/d\n");
});

test("pwd fails in a directory that has been removed", async () => {
  const { exitCode, stderr } = await runScript("mkdir d; cd d; rmdir ../d; /bin/pwd");
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("No such file or directory")]);
});
