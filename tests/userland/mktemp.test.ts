import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "mktemp",
    "aXX; XXX XXX; missing/XXX; -q missing/XXX; XXX/a; --suffix=a XXXb; -t a/XXX; -p . /XXX",
  ),
);

test.each([
  ["mktemp", /^\/tmp\/tmp\.\w{10}$/, 0o100600],
  ["mktemp -d", /^\/tmp\/tmp\.\w{10}$/, 0o40700],
  ["mktemp a.XXXX.txt", /^a\.\w{4}\.txt$/, 0o100600],
  ["mktemp --suffix=.c -p . XXX", /^\.\/\w{3}\.c$/, 0o100600],
  ["mktemp -t aXXX", /^\/tmp\/a\w{3}$/, 0o100600],
  ["mktemp -d --tmpdir aXXX", /^\/tmp\/a\w{3}$/, 0o40700],
])("%s makes something private, and names it", async (line, pattern, mode) => {
  const { fs, output } = await bootWithCommands();
  const path = (await output(line)).trimEnd();
  expect(path).toMatch(pattern);
  expect((await fs.stat(path)).mode).toBe(mode);
});

test("-u makes nothing, TMPDIR says where, and no two names are alike", async () => {
  const { fs, output } = await bootWithCommands({ env: { TMPDIR: "/home/user" } });
  const name = await output("mktemp -u");
  expect(name).toMatch(/^\/home\/user\/tmp\./);
  expect(await output("mktemp -u")).not.toBe(name);
  expect(await fs.readdir(".")).toEqual([]);
});
