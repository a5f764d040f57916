import { readFileSync } from "node:fs";
import { WASI as NodeWasi } from "node:wasi";
import { expect, test } from "vitest";
import { SYSCALLS } from "#dist/host/generated/syscalls.js";
import { referencePage } from "../../scripts/generate/generate.js";

test("the table has every function that node:wasi has", () => {
  const ours = SYSCALLS.filter(({ module }) => module === "wasi_snapshot_preview1").map(({ name }) => name);
  expect(ours.sort()).toEqual(Object.keys(new NodeWasi({ version: "preview1" }).wasiImport).sort());
});

test("the reference page is up to date (npm run docs)", () => {
  expect(readFileSync(new URL("../../docs/system-calls.md", import.meta.url), "utf8")).toBe(referencePage());
});
