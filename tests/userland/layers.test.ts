/** The linter's rule on what may import what in the userland. */
import { Linter } from "eslint";
import { expect, test } from "vitest";
import { userlandRules } from "../../scripts/lint/userland.js";

function complaints(file, imported) {
  const config = [{ files: ["**/*.ts"] }, ...userlandRules];
  const messages = new Linter().verify(`import { x } from "${imported}";`, config, `userland/${file}`);
  return messages.map(({ message }) => message);
}

test.each([
  ["bin/ls/main.ts", "./item"],
  ["bin/cat.ts", "../lib/libutil/text/dump"],
  ["lib/libz/gzip.ts", "../libmd/crc"],
])("%s may import %s", (file, imported) => {
  expect(complaints(file, imported)).toEqual([]);
});

test.each([
  ["bin/cmp.ts", "./cat", /cat is a program/],
  ["bin/ls/item.ts", "../sort/key", /sort is a program/],
  ["lib/libutil/text/dump.ts", "../../../bin/cat", /cat is a program/],
  ["lib/libc/sys/files.ts", "../../libutil/text/dump", /only those before it/],
  ["bin/cat.ts", "../lib/libnew/thing", /Give libnew its place/],
])("%s may not import %s", (file, imported, complaint) => {
  expect(complaints(file, imported)).toEqual([expect.stringMatching(complaint)]);
});
