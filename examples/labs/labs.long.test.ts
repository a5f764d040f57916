import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { grade, LABS, loadLab } from "./grader.js";

/** From each check's name to why it failed, for those that did. */
async function failuresOf(lab, source) {
  const failures = {};
  for await (const { check, failure } of grade(lab, source)) if (failure) failures[check] = failure;
  return failures;
}

const solutionOf = (lab) =>
  readFileSync(new URL(lab.starter.href.replace(/\w+(?=\.\w+$)/, "solution")), "utf8");

/** What each starter already gets right. Every other check must fail it. */
const PASSED_BY_STARTER = {
  "1-ls": ["a directory that cannot be opened is an error"],
  "2-shell": ["a single command runs"],
  "3-offsets": [],
  "4-race": ["a single worker counts correctly", "the workers run at the same time"],
  "5-filesystem": ["it mounts, and cannot be written to", "any other name is ENOENT"],
};

describe.each(LABS)("%s", (name) => {
  test("the checker passes the solution", async () => {
    const lab = await loadLab(name);
    expect(await failuresOf(lab, solutionOf(lab))).toEqual({});
  });

  test("the checker fails the starter", async () => {
    const lab = await loadLab(name);
    const failures = await failuresOf(lab, readFileSync(lab.starter));
    expect(Object.keys(lab.checks).filter((check) => !failures[check])).toEqual(PASSED_BY_STARTER[name]);
    expect(failures).not.toEqual({});
  });
});

test("a shell that leaves a pipe open is told that it did not finish", async () => {
  const lab = await loadLab("2-shell");
  const failures = await failuresOf(lab, solutionOf(lab).replace("close_if_open(ends[1]);", ""));
  expect(failures["two commands make a pipeline"]).toMatch("It did not finish");
});

test("work that calls what the lab forbids, or does not compile, is refused with the reason", async () => {
  const lab = await loadLab("1-ls");
  await expect(lab.build("#include <dirent.h>\nint main(void) { return !readdir(0); }")).rejects.toThrow(
    /^ls.c calls readdir/,
  );
  await expect(lab.build("int main(void) { return x; }")).rejects.toThrow(/^ls.c:1:25: error:/);
});
