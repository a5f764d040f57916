/** The project's own lint rules. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ESLint } from "eslint";
import typescript from "typescript-eslint";
import { describe, expect, test } from "vitest";
import { importOrder, noImportCycles } from "../../scripts/lint/imports.js";
import { noDroppedRoutines } from "../../scripts/lint/routines.js";
import { hostDirectory } from "../support/machines";

/** Lints a project that has `files`, and returns its complaints as "file:line: message". */
async function lint(config, files) {
  const cwd = hostDirectory();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const root = { languageOptions: { parserOptions: { tsconfigRootDir: cwd } } };
  const overrideConfig = [typescript.configs.base, root, config];
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles(".");
  return results
    .flatMap(({ filePath, messages }) =>
      messages.map(({ line, message }) => `${filePath.slice(cwd.length + 1)}:${line}: ${message}`),
    )
    .sort();
}

const WAYS_TO_IMPORT = [
  'import { x } from "PATH.js";',
  'import { x } from "PATH";',
  'import type { X } from "PATH.js";',
  'import "PATH.js";',
  'export * from "PATH.js";',
  'export const later = () => import("PATH.js");',
  'export type X = import("PATH.js").X;',
];

describe("the order of layers", () => {
  const config = importOrder(["**/*.ts"], ["high/inner", "low", ["left", "right"], "high"]);

  test.each(WAYS_TO_IMPORT)("an upward import is reported: %s", async (line) => {
    const files = { "low/a.ts": `\n${line.replace("PATH", "../high/b")}`, "high/b.ts": "" };
    expect(await lint(config, files)).toEqual([
      "low/a.ts:2: low may not import from high, which lies above it.",
    ]);
  });

  test("a file may import from its own layer, from below, and from outside the layers", async () => {
    const files = {
      "high/a.ts":
        'import "./b"; import "../low/c"; import "../left/d"; import "../other/e.js"; import "pkg";',
      "high/b.ts": "",
      "low/c.ts": 'import "../high/inner/f";',
    };
    expect(await lint(config, files)).toEqual([]);
  });

  test("layers that stand side by side may not import one another", async () => {
    expect(await lint(config, { "right/a.ts": 'import "../left/b";' })).toEqual([
      "right/a.ts:1: right may not import from left, which lies beside it.",
    ]);
  });

  test("a file in no layer is reported", async () => {
    expect(await lint(config, { "lower/a.ts": "" })).toEqual([expect.stringContaining("in no layer")]);
  });
});

describe("import cycles", () => {
  const config = noImportCycles(["**/*.ts"]);

  test.each(WAYS_TO_IMPORT)("each file on a cycle is reported, and no other: %s", async (line) => {
    const files = {
      "a.ts": 'import "./b.js";',
      "b.ts": 'import "./leaf.js";\nimport "./c.js";',
      "c.ts": line.replace("PATH", "./a"),
      "leaf.ts": "",
      "user.ts": 'import "./a.js";',
    };
    expect(await lint(config, files)).toEqual([
      "a.ts:1: An import cycle: a.ts -> b.ts -> c.ts -> a.ts",
      "b.ts:2: An import cycle: b.ts -> c.ts -> a.ts -> b.ts",
      "c.ts:1: An import cycle: c.ts -> a.ts -> b.ts -> c.ts",
    ]);
  });

  test("two ways to one file are no cycle", async () => {
    const files = { "a.ts": 'import "./b"; import "./c";', "b.ts": 'import "./c";', "c.ts": "" };
    expect(await lint(config, files)).toEqual([]);
  });
});

test("a routine that is called and then dropped is reported", async () => {
  const source = `function* job(): Generator<undefined, void> {}
    export function* kept() { yield* job(); return [1].map(() => job()); }
    job();
    void job();
    Math.random() > 0.5 && job();
    [1].forEach(() => job());`;
  const files = { "tsconfig.json": '{ "compilerOptions": { "lib": ["ES2022"] } }', "a.ts": source };
  const complaints = await lint(noDroppedRoutines(["*.ts"]), files);
  expect(complaints.map((complaint) => complaint.split(": ")[0])).toEqual(
    [3, 4, 5, 6].map((n) => `a.ts:${n}`),
  );
});
